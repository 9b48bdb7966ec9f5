//! The staff's desk.

use reqwest::blocking::RequestBuilder;
use serde_json::Value;

use crate::support::login::*;
use crate::support::*;

/// A member of staff who has signed in.
struct Archivist<'a> {
    server: &'a Server,
    cookie: String,
    token: String,
}

impl<'a> Archivist<'a> {
    fn with_cookie(server: &'a Server, cookie: String) -> Self {
        let page = send(server.request_at_desk(HOME, "/").header("cookie", &cookie));
        Self {
            server,
            cookie,
            token: page.field("token"),
        }
    }

    fn by_proxy(server: &'a Server) -> Self {
        let answer = send(as_proxy(
            server.request_at_desk(PROXY, "/login"),
            "archivist",
            "staff",
        ));
        Self::with_cookie(server, answer.cookie())
    }

    fn get(&self, route: &str) -> Answer {
        send(
            self.server
                .request_at_desk(HOME, route)
                .header("cookie", &self.cookie),
        )
    }

    fn post(&self, route: &str, fields: &[(&str, &str)]) -> Answer {
        let fields = [fields, &[("token", &self.token)]].concat();
        let request = form(self.server, route, &fields).header("host", "desk.example");
        send(request.header("cookie", &self.cookie))
    }

    /// Looks at what a change will do, and confirms it.
    #[track_caller]
    fn change(&self, route: &str, fields: &[(&str, &str)]) -> String {
        let shown = self.post(route, fields).field("shown");
        let made = self
            .post(route, &[fields, &[("shown", &shown)]].concat())
            .text();
        assert!(made.contains("The change is made"), "{made}");
        made
    }
}

fn form(server: &Server, route: &str, fields: &[(&str, &str)]) -> RequestBuilder {
    let body = url::form_urlencoded::Serializer::new(String::new())
        .extend_pairs(fields)
        .finish();
    client(HOME)
        .post(format!("{}{route}", server.staff))
        .body(body)
}

fn serving(book: &Book) -> (Site, Server) {
    let mut site = Site::new();
    site.with_login().shelve(book, "w");
    let server = site.serve();
    (site, server)
}

const CHANGES: &str = "/works/w/changes";
const OPENING: [(&str, &str); 3] = [("action", "set"), ("rule", "Free"), ("reason", "<heir>")];

#[test]
fn anyone_may_look_and_sees_why_a_package_is_withheld_or_failed_but_no_form_and_no_content() {
    let (site, server) = serving(&Book::titled("w", "&lt;b>=Poems", "ask the heirs", 1));
    site.write("archive/torn/mets.xml", "<mets><dmdSec");
    site.run(&["sync"]);
    let list = server.staff("/works?state=withheld&q=poems");
    assert!(
        list.contains("not understood") && !list.contains("/works/torn") && !list.contains("<b>")
    );
    assert!(server.staff("/works?state=failed").contains("/works/torn"));
    assert!(server.staff("/").contains("One package cannot be read"));
    assert!(server.staff("/works/torn").contains("mets.xml"));
    assert_eq!(server.staff("/works.csv").lines().count(), 3);

    let page = send(server.request_at_desk(HOME, "/works/w?lang=de"));
    let text = page.text();
    assert!(text.contains("ask the heirs") && text.contains("wird nicht verstanden"));
    assert!(!text.contains("method=\"post\"") && !text.contains("secret"));
    assert_eq!(page.header("access-control-allow-origin"), "");
    assert_eq!(
        send(server.request_at_desk(HOME, "/works/w/pages/1/default.jpg")).status,
        404
    );
}

#[test]
fn the_history_of_a_volume_names_the_whole_that_was_blocked() {
    let (site, server) = serving(&Book::new("w", "Free", 1).volume_of("series"));
    site.shelve(&Book::anchor("series", "Free", &["w"]), "series");
    site.ok(&["sync"]);
    site.ok(&["block", "series"]);
    let page = Archivist::by_proxy(&server).get("/works/w").text();
    assert!(page.contains("Change of state (series, Block)"), "{page}");
}

#[test]
fn a_change_is_shown_first_and_is_recorded_with_who_made_it() {
    let (site, server) = serving(&Book::new("w", "Blocked", 2));
    let archivist = Archivist::by_proxy(&server);
    let proposal = archivist.post(CHANGES, &OPENING);
    assert!(proposal.text().contains("withheld → open"));
    assert_eq!(server.statuses(["/works/w"]), [404]);

    site.ok(&["set", "w", "--rule", "Domain"]);
    let shown = proposal.field("shown");
    let stale = archivist
        .post(CHANGES, &[&OPENING[..], &[("shown", &shown)]].concat())
        .text();
    assert!(stale.contains("Nothing was done just now") && stale.contains("restricted → open"));
    assert_eq!(server.statuses(["/works/w/read"]), [403]);

    archivist.change(CHANGES, &OPENING);
    assert_eq!(server.get("/works/w/read").status, 200);
    let history: Vec<Value> = serde_json::from_str(&site.ok(&["history", "w", "--json"])).unwrap();
    let last = history.last().unwrap();
    assert_eq!([&last["actor"], &last["reason"]], ["archivist", "<heir>"]);
    let page = archivist.get("/works/w").text();
    assert!(page.contains("restricted → open") && !page.contains("<heir>"));
}

#[test]
fn each_command_has_its_form() {
    let (site, server) = serving(&Book::new("w", "on Demand", 2).with_distinct_images(2));
    let archivist = Archivist::by_proxy(&server);
    let link_in = |page: String| {
        page.split_once("id=\"link\" href=\"")
            .unwrap()
            .1
            .split('"')
            .next()
            .unwrap()
            .replace('?', "/read?")
    };
    let links = ["grant", "preview"]
        .map(|action| link_in(archivist.change(CHANGES, &[("action", action), ("days", "2")])));
    let statuses = || links.each_ref().map(|link| server.get(link).status);
    assert_eq!(statuses(), [200, 200]);
    archivist.change(CHANGES, &[("action", "revoke"), ("grant", "2")]);
    assert_eq!(statuses(), [200, 403]);

    archivist.change(
        "/changes",
        &[("rows", "id\trule\ttitle\r\nw\tFree\tTüren\r\n")],
    );
    assert_eq!(site.status("w")["title"], "Türen");
    let page = "/works/w/pages/2/default.jpg";
    for (fields, status) in [
        (&[("action", "block-part"), ("pages", "2")][..], 403),
        (&[("action", "unblock-part"), ("pages", "2")], 200),
        (&[("action", "block")], 410),
        (&[("action", "unblock")], 200),
        (&[("action", "unset"), ("field", "rule")], 403),
    ] {
        archivist.change(CHANGES, fields);
        assert_eq!(server.get(page).status, status, "{fields:?}");
    }
    for fields in [
        &[("action", "block-part"), ("pages", " ")][..],
        &[("action", "unset")],
        &[("action", "set"), ("rule", "perhaps")],
        &[("action", "set"), ("alias", "/oai")],
        &[("action", "preview"), ("days", "8")],
    ] {
        assert_eq!(archivist.post(CHANGES, fields).status, 400, "{fields:?}");
    }
}

#[test]
fn no_change_is_made_without_the_desks_own_cookie_host_and_token() {
    let (site, server) = serving(&Book::new("w", "Blocked", 1));
    let archivist = Archivist::by_proxy(&server);
    let shown = archivist.post(CHANGES, &OPENING).field("shown");
    let attempt = |host: &str, cookie: &str, token: &str| {
        let fields = [&OPENING[..], &[("shown", &shown), ("token", token)]].concat();
        form(&server, CHANGES, &fields)
            .header("host", host)
            .header("cookie", cookie)
    };
    let Archivist { cookie, token, .. } = &archivist;
    let of_public_site = server
        .sign_in("archivist", "staff")
        .replace("metsgate-login", "metsgate-desk");
    for request in [
        attempt("desk.example", "", token),
        attempt("desk.example", &of_public_site, token),
        attempt("desk.example", cookie, ""),
        attempt("desk.example", cookie, &Archivist::by_proxy(&server).token),
        attempt("rebound.example", cookie, token),
        attempt("desk.example", cookie, token).header("sec-fetch-site", "same-site"),
        as_proxy(server.request_at_desk(PROXY, "/login"), "reader", "member"),
        as_proxy(server.request_at_desk(HOME, "/login"), "archivist", "staff"),
        as_proxy(
            client(PROXY).get(format!("{}/login", server.staff)),
            "archivist",
            "staff",
        ),
    ] {
        let answer = send(request);
        assert_eq!((answer.status, answer.header("set-cookie")), (403, ""));
    }
    assert_eq!(archivist.post("/logout", &[]).status, 303);
    assert_eq!(send(attempt("desk.example", cookie, token)).status, 403);
    assert_eq!(site.status("w")["state"], "withheld");
}

#[test]
fn the_link_of_the_command_works_once_and_names_the_system_user() {
    let mut site = Site::new();
    site.shelve(&Book::new("w", "Free", 1), "w");
    let server = site
        .set("server.admin_url", &format!("{DESK}/staff"))
        .serve();
    let mut command = site.command(&["desk"]);
    let printed = command
        .env("USER", "metsgate")
        .env("SUDO_USER", "archivist")
        .output()
        .unwrap();
    let link = String::from_utf8(printed.stdout).unwrap();
    let answer = send(server.request_at_desk(HOME, link.trim()));
    assert_eq!(answer.header("location"), "/staff/");
    assert_eq!(send(server.request_at_desk(HOME, link.trim())).status, 403);
    let key = link.trim().rsplit('=').next().unwrap();
    assert!(!server.log().contains(key));

    let archivist = Archivist::with_cookie(&server, answer.cookie());
    assert!(
        archivist
            .get("/staff/works/w")
            .text()
            .contains("action=\"/staff/works/w/changes\"")
    );
    archivist.change("/staff/works/w/changes", &[("action", "block")]);
    assert!(site.ok(&["history", "w"]).contains("archivist"));
}

#[test]
fn a_proposal_says_who_gets_in_now_and_afterwards_though_the_state_stays() {
    let (_site, server) = serving(&Book::new("w", "reading-room", 1));
    let archivist = Archivist::by_proxy(&server);
    let fields = [("action", "set"), ("rule", "Domain"), ("copying", "10%")];
    let page = archivist.post(CHANGES, &fields).text();
    let (now, afterwards) = page.split_once("Afterwards").unwrap();
    assert!(
        now.contains("Title w") && now.contains("“reading-room”. Copying: everything"),
        "{page}"
    );
    assert!(
        afterwards.contains("campus only. Copying: 10 % of the pages"),
        "{page}"
    );
    assert!(
        !archivist
            .post(CHANGES, &[("action", "block")])
            .text()
            .contains("is not blocked")
    );

    let refusal = archivist
        .post("/changes", &[("rows", "id;rule\nunknown;Free")])
        .text();
    assert!(refusal.contains("Line 2") && refusal.contains("unknown;Free</textarea>"));
}

#[test]
fn a_works_page_says_that_a_damaged_copy_keeps_it_from_being_served() {
    let book = Book::new("w", "Free", 1);
    let (site, server) = serving(&book);
    site.write("archive/copy/mets.xml", &book.mets[..book.mets.len() - 30]);
    site.run(&["sync"]);
    assert_eq!(server.statuses(["/works/w/pages/1/default.jpg"]), [503]);
    assert!(
        server
            .staff("/works/w")
            .contains("no page or file of the work is served")
    );
}
