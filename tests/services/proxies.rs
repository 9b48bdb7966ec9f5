use std::fs;
use std::process::Command;

use crate::support::login::{PROXY_SECRET, as_proxy};
use crate::support::replay::crawled;
use crate::support::*;
use crate::{Running, free_port};

/// `http` is the inside of that block.
pub fn nginx(site: &Site, http: &str) -> Command {
    let kinds = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"];
    let folders = kinds
        .map(|name| format!("{name}_temp_path {name};"))
        .concat();
    let main = format!(
        "daemon off; master_process off; pid nginx.pid; events {{}} http {{ access_log off; {folders} {http} }}"
    );
    let mut command = Command::new("nginx");
    command
        .args(["-e", "stderr", "-c"])
        .arg(site.write("nginx.conf", main))
        .arg("-p")
        .arg(site.path(""));
    command
}

/// Runs the gateway behind a server's two examples from `deploy/`, unchanged but for the gateway's port.
fn behind(name: &str, proxy: impl Fn(&Site, u16, [String; 2]) -> Command) {
    const ARCHIVED: &str = "http://a.example/a%2Fb//c%20d?e=http://f";
    let capture = warc::page(ARCHIVED, "20080101000000", "archived");
    let awkward = crawled("free", "Free", capture.clone()).file(
        "source code",
        "data/Größe #1 50%.txt",
        "awkward",
    );
    let mut site = Site::with(&[
        awkward,
        Bag::new("domain", "Domain").file("crawl", "data/site.warc", capture),
    ]);
    let port = free_port();
    let base = format!("http://127.0.0.1:{port}/net");
    site.set(
        "replay.base_url",
        &format!("http://{{work}}.replay.localhost:{port}"),
    );
    let server = site
        .with_login()
        .set("server.base_url", &base)
        .set("server.trusted_proxies", "127.0.0.1")
        .serve();
    let example = |part| {
        fs::read_to_string(project(&format!("deploy/{name}{part}.conf")))
            .unwrap()
            .replace("http://127.0.0.1:8080", &server.url)
    };
    let _proxy = Running::start(&mut proxy(&site, port, ["", "-replay"].map(example)), port);

    let report = site.ok(&["probe", &base]);
    assert!(
        report.contains("1 restricted work, and none is open") && report.contains("0 faults"),
        "{report}"
    );
    assert!(
        report.contains("was refused at those of 1 restricted work"),
        "{report}"
    );
    assert!(
        report.contains("The proxy removes the login's headers"),
        "{report}"
    );
    let replayed = |id, from| {
        let request = client(from)
            .get(format!("http://127.0.0.1:{port}/2id_/{ARCHIVED}"))
            .header("x-forwarded-for", "127.0.0.2");
        let request = request.header(
            "host",
            server.host_of(id, CAMPUS).trim_start_matches("http://"),
        );
        eventually("the index", || {
            Some(send(request.try_clone().unwrap()).status).filter(|status| *status != 503)
        })
    };
    assert_eq!(
        [
            replayed("free", HOME),
            replayed("domain", CAMPUS),
            replayed("domain", HOME)
        ],
        [200, 200, 403]
    );
    let get = |from, route: &str| client(from).get(format!("{base}{route}"));
    assert_eq!(
        send(get(CAMPUS, &crawl("domain"))).text(),
        "secret of Title domain."
    );
    assert_eq!(send(get(PROXY, &crawl("domain"))).status, 403);
    assert_eq!(
        [PROXY, HOME].map(|from| send(
            get(from, &crawl("domain")).header("x-forwarded-for", "127.0.0.2")
        )
        .status),
        [403, 403]
    );
    assert_eq!(
        send(get(
            HOME,
            "/works/free/files/data/Gr%C3%B6%C3%9Fe%20%231%2050%25.txt"
        ))
        .text(),
        "awkward"
    );
    assert_eq!(
        [
            send(get(HOME, "")).status,
            send(get(HOME, "/works/free")).status
        ],
        [301, 200]
    );
}

#[test]
fn the_nginx_example_passes_the_probe_and_keeps_the_campus_rule() {
    behind("nginx", |site, port, [gateway, replay]| {
        let listen = format!("listen 127.0.0.1:{port};");
        nginx(
            site,
            &format!(
                "server {{ {listen}\n{gateway} }} server {{ {listen} server_name *.replay.localhost;\n{replay} }}"
            ),
        )
    });
}

#[test]
fn the_apache_example_passes_the_probe_and_keeps_the_campus_rule() {
    behind("apache", |site, port, [gateway, replay]| {
        let host = |alias: &str, example: &str| {
            format!(
                "<VirtualHost *:{port}>\nServerName {alias}\nServerAlias *.{alias}\n{example}</VirtualHost>\n"
            )
        };
        let example = host("gateway.localhost", &gateway) + &host("replay.localhost", &replay);
        let modules = [
            "mpm_event",
            "authz_core",
            "alias",
            "headers",
            "proxy",
            "proxy_http",
        ]
        .map(|name| format!("LoadModule {name}_module /usr/lib/apache2/modules/mod_{name}.so\n"));
        let main = format!(
            "{}ServerName 127.0.0.1\nListen 127.0.0.1:{port}\nUser nobody\nPidFile apache.pid\nErrorLog error.log\n{example}",
            modules.concat()
        );
        let mut command = Command::new("apache2");
        command
            .arg("-X")
            .arg("-f")
            .arg(site.write("apache.conf", main))
            .arg("-d")
            .arg(site.path(""));
        command
    });
}

#[test]
fn the_nginx_examples_sign_in_readers_and_staff_by_their_passwords_alone() {
    let mut site = Site::with(&[Bag::new("domain", "Domain")]);
    let port = free_port();
    let base = format!("http://127.0.0.1:{port}/net");
    let server = site
        .with_login()
        .set("server.base_url", &base)
        .set("server.trusted_proxies", "127.0.0.1")
        .set("access.campus_logins", "members")
        .serve();
    site.write("metsgate-members", "reader:{PLAIN}one");
    site.write("metsgate-staff", "archivist:{PLAIN}two");
    let [gateway, login, desk] = ["", "-login", "-desk"].map(|part| {
        fs::read_to_string(project(&format!("deploy/nginx{part}.conf")))
            .unwrap()
            .replace("http://127.0.0.1:8080", &server.url)
            .replace("http://127.0.0.1:8081", &server.staff)
            .replace("/etc/nginx/", "")
            .replace("192.0.2.0/24", "127.0.0.2")
            .replace("SECRET", PROXY_SECRET)
    });
    let listen = format!("listen 127.0.0.1:{port};");
    let servers = format!(
        "server {{ {listen}\n{gateway}{login} }} server {{ {listen} server_name desk.example;\n{desk} }}"
    );
    let _proxy = Running::start(&mut nginx(&site, &servers), port);
    assert!(site.ok(&["probe", &base]).contains("0 faults"));

    let get = |route: &str| client(HOME).get(format!("{base}{route}"));
    for route in ["/login", "/login/", "/%6cogin", "/net/login", "/x/../login"] {
        let answer = send(as_proxy(get(route), "reader", "members"));
        assert!(
            answer.status >= 400 && answer.cookie().is_empty(),
            "{route}"
        );
    }
    let cookie = send(get("/login").basic_auth("reader", Some("one"))).cookie();
    assert_eq!(
        send(get(&crawl("domain")).header("cookie", cookie)).status,
        200
    );

    let at_desk = |from, route: &str| {
        client(from)
            .get(format!("http://127.0.0.1:{port}{route}"))
            .header("host", "desk.example")
    };
    assert_eq!(send(at_desk(HOME, "/")).status, 403);
    assert_eq!(
        send(at_desk(CAMPUS, "/login").basic_auth("reader", Some("one"))).status,
        401
    );
    let cookie = send(at_desk(CAMPUS, "/login").basic_auth("archivist", Some("two"))).cookie();
    let page = send(at_desk(CAMPUS, "/works/domain").header("cookie", cookie));
    assert!(page.text().contains("Take the work down"));
}

#[test]
fn the_probe_finds_replay_hosts_that_believe_a_callers_address() {
    let capture = warc::page("http://a.example/", "20080101000000", "archived");
    let mut site = Site::with(&[crawled("free", "Free", capture)]);
    let port = free_port();
    let base = format!("http://127.0.0.1:{port}");
    let hosts = format!("http://{{work}}.replay.localhost:{port}");
    site.set("server.base_url", &base);
    site.set("replay.base_url", &hosts);
    let server = site.set("server.trusted_proxies", "127.0.0.1").serve();
    let pass = format!(
        "proxy_pass {}; proxy_set_header Host $http_host;",
        server.url
    );
    let block = format!(
        "server {{ listen 127.0.0.1:{port}; location / {{ {pass} proxy_set_header X-Forwarded-For $remote_addr; }} }}
         server {{ listen 127.0.0.1:{port}; server_name *.replay.localhost; location / {{ {pass} }} }}"
    );
    let _proxy = Running::start(&mut nginx(&site, &block), port);
    let ran = site.run(&["probe", &base]);
    let fault = format!(".replay.localhost:{port} believes the X-Forwarded-For");
    assert!(ran.code == 1 && ran.out.contains(&fault), "{}", ran.out);
}

#[test]
fn the_probe_finds_a_proxy_that_passes_the_logins_headers_on_or_guards_nothing() {
    let secret = format!("proxy_set_header X-Metsgate-Login '{PROXY_SECRET}';");
    for (lines, fault) in [
        ("", "passes on x-metsgate-login,remote-user,remote-groups"),
        (&secret, "signs in a caller who has given no password"),
    ] {
        let mut site = Site::with(&[Bag::new("w", "Free")]);
        let port = free_port();
        let base = format!("http://127.0.0.1:{port}");
        site.with_login().set("server.base_url", &base);
        let server = site.set("server.trusted_proxies", "127.0.0.1").serve();
        let url = &server.url;
        let block = format!(
            "server {{ listen 127.0.0.1:{port}; location / {{ proxy_pass {url}; {lines} }} }}"
        );
        let _proxy = Running::start(&mut nginx(&site, &block), port);
        let ran = site.run(&["probe", &base]);
        assert!(ran.code == 1 && ran.out.contains(fault), "{}", ran.out);
    }
}
