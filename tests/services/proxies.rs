use std::fs;
use std::process::Command;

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
