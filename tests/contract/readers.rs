//! Readers who sign in through the proxy, audiences, previews and single grants.

use crate::support::login::*;
use crate::support::replay::*;
use crate::support::*;

const PAGE: &str = "/works/w/pages/1/default.jpg";

fn with_book(rule: &str) -> Site {
    let mut site = Site::new();
    site.with_login().shelve(&Book::new("w", rule, 2), "w");
    site
}

#[test]
fn a_member_signs_in_and_reads_from_home_until_they_sign_out_on_any_server() {
    let mut site = with_book("Domain");
    site.set("login.logout_url", "/Shibboleth.sso/Logout");
    let server = site.serve();
    let other_server = site.launch();
    let offer = "/login?next=%2Fworks%2Fw%2Fread%3Fpage%3D2";
    assert!(server.get("/works/w/read?page=2").text().contains(offer));
    assert!(server.get("/works/w").text().contains("Sign in to open it"));

    let answer = send(as_proxy(
        server.request(PROXY, offer),
        "<i>ö</i>",
        "other;member",
    ));
    assert_eq!(answer.header("location"), "/works/w/read?page=2");
    assert!(
        answer
            .header("set-cookie")
            .contains("HttpOnly; SameSite=Lax")
    );
    let cookie = answer.cookie();
    let reader = server.get_with(&cookie, "/works/w/read");
    assert!(reader.text().contains("secret") && !reader.text().contains("<i>"));
    assert_eq!(other_server.get_with(&cookie, PAGE).status, 200);
    let into_viewer = server.get_with(&cookie, "/works/w/view?page=2");
    assert_eq!(into_viewer.header("location"), "/works/w/read?page=2");

    let other_cookie = server.sign_in("<i>ö</i>", "member");
    assert_eq!(server.get_with(&cookie, "/logout").status, 405);
    assert_eq!(
        server.sign_out(&cookie).header("location"),
        "/Shibboleth.sso/Logout"
    );
    other_server.catch_up();
    for server in [&server, &other_server] {
        assert_eq!(server.get_with(&cookie, PAGE).status, 403);
        assert_eq!(server.get_with(&other_cookie, PAGE).status, 200);
    }
}

#[test]
fn nobody_is_signed_in_but_by_the_proxy_on_the_one_route() {
    let site = with_book("Domain");
    let server = site.serve();
    let by_proxy = |route| as_proxy(server.request(PROXY, route), "reader", "member");
    let with_secret = |secret| {
        server
            .request(PROXY, "/login")
            .header("x-metsgate-login", secret)
    };
    for (request, status) in [
        (
            as_proxy(server.request(HOME, "/login"), "reader", "member"),
            403,
        ),
        (with_secret("wrong").header("remote-user", "reader"), 403),
        (with_secret("").header("remote-user", "reader"), 403),
        (with_secret(PROXY_SECRET), 403),
        (
            with_secret(PROXY_SECRET).header("remote-user", "(null)"),
            403,
        ),
        (by_proxy("/login").header("remote-user", "other"), 403),
        (by_proxy("/login").header("remote-groups", "staff"), 403),
        (
            by_proxy("/login").header("x-metsgate-login", PROXY_SECRET),
            403,
        ),
        (by_proxy("/login/"), 404),
        (by_proxy("/%6cogin"), 404),
        (by_proxy("/login?next=//elsewhere.example/"), 400),
        (by_proxy("/login?next=https://elsewhere.example/"), 400),
        (by_proxy(PAGE), 403),
    ] {
        let answer = send(request);
        assert_eq!((answer.status, answer.header("set-cookie")), (status, ""));
    }
    assert!(!server.log().contains(PROXY_SECRET));
    for groups in ["", "members", "Member", r"other\;member", "fellow"] {
        let cookie = server.sign_in("reader", groups);
        let refusal = server.get_with(&cookie, PAGE);
        assert_eq!(refusal.status, 403, "{groups}");
        assert!(!refusal.text().contains("Sign in"));
    }
}

#[test]
fn a_cookie_counts_only_as_it_was_signed_and_under_the_same_settings() {
    let mut site = with_book("Domain");
    site.set("server.base_url", "https://gateway.example/net");
    let server = site.serve();
    let answer = send(as_proxy(
        server.request(PROXY, "/net/login"),
        "reader",
        "member",
    ));
    let set = answer.header("set-cookie");
    assert!(
        set.starts_with("__Host-metsgate-login=") && set.contains("Secure; Path=/; Max-Age=28800"),
        "{set}"
    );
    let cookie = answer.cookie();
    let (payload, _) = cookie.split_once('.').unwrap();
    let of_outsider = server.sign_in("reader", "");
    let (_, signature) = of_outsider.split_once('.').unwrap();
    assert_eq!(server.get_with(&cookie, PAGE).status, 200);
    for forged in [
        format!("{payload}.{signature}"),
        cookie.replace("__Host-", ""),
    ] {
        assert_eq!(server.get_with(&forged, PAGE).status, 403);
    }
    drop(server);
    assert_eq!(site.serve().get_with(&cookie, PAGE).status, 200);
    for (key, value) in [
        ("login.proxy_secret", "another secret altogether"),
        ("access.campus_logins", "others"),
    ] {
        site.set(key, value);
        assert_eq!(site.serve().get_with(&cookie, PAGE).status, 403);
        site.settings.pop();
    }
}

#[test]
fn without_a_secret_there_is_no_login() {
    let (_site, server) = Site::serving(&Book::new("w", "Domain", 1));
    let request = server
        .request(PROXY, "/login")
        .header("remote-user", "reader");
    assert_eq!(send(request.header("x-metsgate-login", "")).status, 404);
    assert_eq!(server.get("/logout").status, 404);
    assert!(!server.get("/works/w").text().contains("Sign in"));
}

#[test]
fn an_audience_has_its_own_people_for_works_and_parts_and_the_campus_is_not_among_them() {
    let mut site = with_book("Lesesaal");
    site.set("access.terms", "{ Lesesaal = 'reading-room' }")
        .set("access.missing", "reading-room")
        .set("access.parts", "separate");
    site.shelve(&Book::new("silent", "", 1), "silent");
    site.shelve(
        &Book::new("part", "Free", 1).chapter("Letter", "Lesesaal", &[1]),
        "part",
    );
    site.shelve(&Book::new("set", "Free", 1), "set");
    site.ok(&["sync"]);
    site.ok(&["set", "set", "--rule", "Reading-Room"]);
    let server = site.serve();
    assert_eq!(site.status("w")["rule"], "reading-room");
    let fellow = server.sign_in("one", "fellow");
    let member = server.sign_in("other", "member");
    for id in ["w", "silent", "part", "set"] {
        let route = format!("/works/{id}/pages/1/default.jpg");
        let answers = [
            server.get_with(&fellow, &route),
            server.get_at("192.0.2.70", &route),
            server.get_with(&member, &route),
            server.get_from(CAMPUS, &route),
        ];
        assert!(answers[3].text().contains("the group “reading-room”"));
        assert_eq!(
            answers.map(|answer| answer.status),
            [200, 200, 403, 403],
            "{id}"
        );
    }

    let mets_for_viewer = |answer: Answer| {
        let viewer = url::Url::parse(answer.header("location")).unwrap();
        server.get(&viewer.query_pairs().next().unwrap().1).text()
    };
    assert!(mets_for_viewer(server.get_at("192.0.2.70", "/works/w/view")).contains("pages/2/"));
    assert!(!mets_for_viewer(server.get_from(CAMPUS, "/works/w/view")).contains("pages/2/"));

    drop(server);
    site.set("access.audiences", "{}")
        .set("access.terms", "{}")
        .set("access.missing", "blocked");
    assert_eq!(site.states(["w", "set"]), ["withheld", "withheld"]);
}

#[test]
fn wrong_audiences_are_refused_with_the_key() {
    for (key, value, cause) in [
        ("access.audiences", "{ Domain = {} }", "cannot be the name"),
        (
            "access.missing",
            "reading-rom",
            "access.missing: \"reading-rom\" is not a rule",
        ),
        (
            "access.terms",
            "{ reading-room = 'free' }",
            "already closes",
        ),
        ("access.copying", "some", "a share of the pages"),
    ] {
        let mut site = Site::new();
        let ran = site.with_login().set(key, value).run(&["status"]);
        assert!(ran.code == 2 && ran.err.contains(cause), "{}", ran.err);
    }
}

#[test]
fn a_works_host_gets_a_pass_for_that_work_alone_until_the_reader_signs_out() {
    let crawl = || warc::page("http://a.example/", "20100101000000", "secret");
    let mut site = replaying(&[
        crawled("w", "Domain", crawl()),
        crawled("v", "Domain", crawl()),
    ]);
    let server = site.with_login().serve();
    let cookie = server.sign_in("reader", "member");
    let way_in = server.get_with(&cookie, "/works/w/replay/2010id_/http://a.example/");
    let entrance = way_in.header("location");
    let pass = server.on_host(entrance).cookie();
    let status = |id: &str, cookie: &str| {
        let url = format!("{}/2010id_/http://a.example/", server.host_of(id, CAMPUS));
        server.on_host_from(CAMPUS, &url);
        send(server.request_on_host(HOME, &url).header("cookie", cookie)).status
    };
    assert_eq!(
        [status("w", &pass), status("v", &pass), status("w", &cookie)],
        [200, 403, 403]
    );
    let as_login = pass.replace("metsgate-reader", "metsgate-login");
    assert_eq!(
        server
            .get_with(&as_login, &crate::support::crawl("w"))
            .status,
        403
    );
    server.sign_out(&cookie);
    assert_eq!(status("w", &pass), 403);
}

#[test]
fn a_preview_opens_a_withheld_work_but_nothing_private_until_a_later_block() {
    let site = Site::new();
    let book = Book::new("w", "Blocked", 2)
        .volume_of("series")
        .add("d", "<note type='internal'>donor</note>")
        .file("submissionDocumentation", "contract.txt", "donor");
    site.shelve(&book, "w");
    site.shelve(&Book::anchor("series", "Free", &["w"]), "series");
    let server = site.serve();
    let records = server.list("");
    assert_eq!(
        site.run(&["grant", "w", "--preview", "--days", "8"]).code,
        2
    );
    for block in [
        &["block", "w", "--pages", "2"][..],
        &["block", "series"],
        &["block", "w"],
        &["block", "w"],
    ] {
        let link = site.ok(&["grant", "w", "--preview"]);
        server.catch_up();
        let landing = server.get(link.trim());
        assert!(landing.text().contains("This is a preview") && !landing.text().contains("donor"));
        let cookie = landing.cookie();
        let status = |route| server.get_with(&cookie, route).status;
        assert_eq!(
            [PAGE, "/works/w/files/2.png", "/works/w/files/contract.txt"].map(status),
            [200, 200, 404]
        );
        assert_eq!(server.get("/works/w").status, 404);
        assert_eq!(server.list("").len(), records.len());
        site.ok(block);
        server.catch_up();
        assert_eq!(status(PAGE), 404, "{block:?}");
    }
}

#[test]
fn grants_are_numbered_listed_and_cancelled_one_by_one() {
    let (site, server) = Site::serving(&Book::new("w", "on Demand", 1));
    let grant = |reason| site.run(&["grant", "w", "--days", "1", "--reason", reason]);
    let grants = [grant("first"), grant("second")];
    assert!(grants[1].err.starts_with("This is grant 2."));
    site.ok(&["revoke", "w", "--grant", "1", "--dry-run"]);
    site.ok(&["revoke", "w", "--grant", "2"]);
    assert_eq!(site.run(&["revoke", "w", "--grant", "2"]).code, 1);
    server.catch_up();
    let opens = |ran: &Ran| server.get(&ran.out.trim().replace('?', "/read?")).status;
    assert_eq!(grants.each_ref().map(opens), [200, 403]);

    grant("third");
    let listed: Vec<serde_json::Value> =
        serde_json::from_str(&site.ok(&["grants", "w", "--json"])).unwrap();
    let listed = Vec::from_iter(
        listed
            .iter()
            .map(|grant| format!("{} {}", grant["number"], grant["reason"])),
    );
    assert_eq!(listed, ["1 \"first\"", "3 \"third\""]);
}

#[test]
fn signing_in_again_ends_the_browsers_earlier_sign_in() {
    let site = with_book("Domain");
    let server = site.serve();
    let first = server.sign_in("reader", "member");
    let again = as_proxy(server.request(PROXY, "/login"), "reader", "member");
    let second = send(again.header("cookie", &first)).cookie();
    assert_eq!(
        [first, second].map(|cookie| server.get_with(&cookie, PAGE).status),
        [403, 200]
    );
}
