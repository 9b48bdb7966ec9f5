//! Who gets which capture.

use crate::support::replay::*;
use crate::support::warc::*;
use crate::support::*;

const CAPTURE: &str = "/2/http://a.example/";
const ROUTES: [&str; 6] = [
    CAPTURE,
    "/2id_/http://a.example/",
    "/2/http://a.example/absent",
    "/timegate/http://a.example/",
    "/timemap/link/http://a.example/",
    "/",
];

fn site_of(id: &str, rule: &str) -> Bag {
    crawled(
        id,
        rule,
        page(
            "http://a.example/",
            "20150101000000",
            format!("secret of {id}"),
        ),
    )
}

fn statuses(server: &Server, from: u8, host: &str) -> [u16; 6] {
    ROUTES.map(|route| server.on_host_from(from, &format!("{host}{route}")).status)
}

const OPEN: [u16; 6] = [200, 200, 404, 302, 200, 302];

#[test]
fn a_works_host_follows_its_rule_and_serves_nothing_else() {
    let site = replaying(&[site_of("free", "Free"), site_of("domain", "Domain")]);
    let server = site.serve();
    let [free, domain] = ["free", "domain"].map(|id| server.host_of(id, CAMPUS));
    assert_eq!(
        [
            statuses(&server, CAMPUS, &domain),
            statuses(&server, HOME, &domain)
        ],
        [OPEN, [403; 6]]
    );
    assert_eq!(
        server
            .on_host_from(CAMPUS, &format!("{domain}{CAPTURE}"))
            .header("cache-control"),
        "private, no-cache"
    );
    assert!(
        server
            .on_host_from(CAMPUS, &format!("{free}{CAPTURE}"))
            .text()
            .starts_with("secret of free")
    );
    for route in [
        "/works/domain",
        &crawl("domain"),
        "/oai?verb=Identify",
        "/static/site.css",
        "/healthz",
    ] {
        assert_eq!(
            server
                .on_host_from(CAMPUS, &format!("{free}{route}"))
                .status,
            404,
            "{route}"
        );
    }
    let on_gateway = server
        .request(HOME, CAPTURE)
        .header("x-forwarded-host", free.trim_start_matches("http://"));
    assert_eq!(send(on_gateway).status, 404);
    assert_eq!(
        send(
            server
                .request_on_host(HOME, &format!("{free}{CAPTURE}"))
                .header("service-worker", "script")
        )
        .status,
        403
    );

    site.ok(&["block", "free"]);
    server.await_status("/works/free", 410);
    assert_eq!(statuses(&server, CAMPUS, &free), [410; 6]);
}

#[test]
fn a_capture_in_memory_is_not_served_from_a_package_that_has_changed() {
    let site = replaying(&[site_of("w", "Free")]);
    let server = site.serve();
    let url = format!("{}{CAPTURE}", server.host_of("w", HOME));
    assert_eq!(server.on_host(&url).status, 200);
    site.put(&site_of("w", "Domain"), "w");
    eventually("the new rule", || {
        let status = server.on_host(&url).status;
        assert_ne!(status, 200);
        (status == 403).then_some(())
    });
}

#[test]
fn under_recent_an_older_crawl_gives_no_capture_no_date_and_no_payload_for_a_revisit() {
    let digest = "WARC-Payload-Digest: sha1:AAAA\r\n";
    let old = [
        page("http://a.example/", "20120101000000", "old"),
        record(
            "response",
            "http://a.example/kept",
            "20120101000000",
            digest,
            b"HTTP/1.1 200\r\n\r\nold",
        ),
    ];
    let new = [
        page("http://a.example/", "20150601000000", "new"),
        record(
            "revisit",
            "http://a.example/kept",
            "20150601000000",
            digest,
            b"",
        ),
    ];
    let bags = [("recent", "Recent"), ("free", "Free")].map(|(id, rule)| {
        crawled(id, rule, new.concat()).dated("crawl", "data/old.warc", "2012-01-01", old.concat())
    });
    let site = replaying(&bags);
    let server = site.serve();
    let seen = |id| {
        let routes = [
            "/2012id_/http://a.example/",
            "/2015id_/http://a.example/kept",
            "/timemap/link/http://a.example/",
            "/timemap/link/http://a.example/kept",
        ];
        let on_host = routes.map(|route| {
            server
                .on_host(&format!("{}{route}", server.host_of(id, HOME)))
                .text()
        });
        let all = [
            &on_host[..],
            &[server.get(&format!("/works/{id}/replay")).text()],
        ]
        .concat();
        all.iter()
            .map(|text| text == "old" || text.contains("20120101"))
            .collect::<Vec<_>>()
    };
    assert_eq!([seen("free"), seen("recent")], [[true; 5], [false; 5]]);
}

#[test]
fn a_grant_reaches_its_works_host_by_a_ticket_and_ends_with_its_revocation() {
    let site = replaying(&[site_of("w", "on Demand"), site_of("other", "on Demand")]);
    let server = site.serve();
    let enter = |id: &str| {
        let link = site.ok(&["grant", id, "--days", "1"]);
        let route = format!(
            "/works/{id}/replay/2id_/http://a.example/?{}",
            link.trim().split_once('?').unwrap().1
        );
        eventually("the grant", || {
            Some(server.get(&route)).filter(|answer| answer.status == 302)
        })
        .header("location")
        .to_owned()
    };
    let entrance = enter("w");
    let other = enter("other");
    let [host, other_host] = [&entrance, &other].map(|url| url.split_once("/_metsgate").unwrap().0);
    let entered = server.on_host(&entrance);
    assert_eq!(entered.header("location"), "/2id_/http://a.example/");
    assert!(entered.header("set-cookie").contains("HttpOnly"));
    let cookie = entered.header("set-cookie").split(';').next().unwrap();
    let with_cookie = |host: &str| {
        send(
            server
                .request_on_host(HOME, &format!("{host}{CAPTURE}"))
                .header("cookie", cookie),
        )
    };
    eventually("the index", || {
        with_cookie(host)
            .text()
            .starts_with("secret of w")
            .then_some(())
    });
    assert_eq!([statuses(&server, CAMPUS, host)], [[403; 6]]);
    assert_eq!(
        [
            with_cookie(other_host).status,
            server.on_host(&entrance.replace(host, other_host)).status
        ],
        [403; 2]
    );
    assert!(!server.log().contains("ticket="));
    site.ok(&["revoke", "w"]);
    eventually("the revocation", || {
        (with_cookie(host).status == 403).then_some(())
    });
}

#[test]
fn on_one_shared_host_only_what_is_open_to_everyone_is_replayed() {
    let mut site = replaying(&[site_of("free", "Free"), site_of("domain", "Domain")]);
    let label = site
        .serve()
        .host_of("domain", CAMPUS)
        .replace("http://", "")
        .replace(".replay.example", "");
    let server = site
        .set("replay.base_url", "http://replay.example/sites/{work}")
        .serve();
    let free = server.host_of("free", HOME);
    assert_eq!(
        [
            statuses(&server, HOME, &free),
            statuses(
                &server,
                CAMPUS,
                &format!("http://replay.example/sites/{label}")
            )
        ],
        [OPEN, [403; 6]]
    );
    let refusal = server.get_from(CAMPUS, "/works/domain/replay");
    assert!(
        refusal.status == 403
            && refusal
                .text()
                .contains("only works that are open to everyone")
    );
    assert!(!server.all_about("domain", CAMPUS).contains("/replay"));
    let stray = send(
        server
            .request_on_host(HOME, "http://replay.example/on.gif")
            .header("referer", format!("{free}{CAPTURE}")),
    );
    assert_eq!(
        format!("http://replay.example{}", stray.header("location")),
        format!("{free}{CAPTURE}on.gif")
    );
}

#[test]
fn an_outside_player_is_warned_of_and_can_be_kept_to_open_works() {
    let mut site = Site::with(&[site_of("free", "Free"), site_of("domain", "Domain")]);
    site.set("links.replay", "https://player.example/?source={warc_url}");
    let reach = |server: Server| {
        let allowed = send(
            server
                .request(CAMPUS, &crawl("domain"))
                .header("origin", "https://player.example"),
        );
        let [free, domain] = ["free", "domain"].map(|id| {
            server
                .get_from(CAMPUS, &format!("/works/{id}"))
                .text()
                .contains("player.example")
        });
        [
            free,
            domain,
            allowed
                .header("access-control-allow-origin")
                .contains("player"),
            server.log().contains("may read every campus crawl"),
        ]
    };
    assert_eq!(reach(site.serve()), [true; 4]);
    assert_eq!(
        reach(site.set("links.replay_open_only", "true").serve()),
        [true, false, false, false]
    );
}
