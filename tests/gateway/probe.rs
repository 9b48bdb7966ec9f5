use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};

use crate::support::*;

/// Rewrites a request, or the head of an answer.
type Fault = fn(String) -> String;

const NOT_FOUND: &str = "HTTP/1.1 404 Not Found\r\ncontent-length: 0\r\nconnection: close\r\n\r\n";

fn without(head: String, name: &str) -> String {
    head.split_inclusive("\r\n")
        .filter(|line| !line.starts_with(name))
        .collect()
}

fn relay(mut client: TcpStream, upstream: &str, fault: Fault) {
    let mut request = Vec::new();
    let mut byte = [0];
    while !request.ends_with(if request.starts_with(b"POST") {
        b"verb=Identify"
    } else {
        b"\r\n\r\n"
    }) && client.read(&mut byte).unwrap() == 1
    {
        request.push(byte[0]);
    }
    let request = fault(String::from_utf8(request).unwrap().replacen(
        "\r\n\r\n",
        "\r\nconnection: close\r\nx-forwarded-for: 192.0.2.1\r\n\r\n",
        1,
    ));
    let mut answer = request.clone().into_bytes();
    if !request.starts_with("HTTP") {
        let mut server = TcpStream::connect(upstream).unwrap();
        server.write_all(&std::mem::take(&mut answer)).unwrap();
        server.read_to_end(&mut answer).unwrap();
    }
    let body = answer.split_off(
        answer
            .windows(4)
            .position(|end| end == b"\r\n\r\n")
            .unwrap()
            + 4,
    );
    client
        .write_all(&[fault(String::from_utf8(answer).unwrap()).into_bytes(), body].concat())
        .unwrap();
}

/// Probes a gateway through a proxy that has a fault.
fn probe(bags: &[Bag], base_url: Option<&str>, fault: Fault) -> Ran {
    let proxy = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}", proxy.local_addr().unwrap());
    let mut site = Site::with(bags);
    let server = site
        .set("server.base_url", base_url.unwrap_or(&url))
        .set("server.trusted_proxies", "127.0.0.1")
        .set("oai.page_size", "1")
        .serve();
    let upstream = server.url.trim_start_matches("http://").to_owned();
    std::thread::spawn(move || {
        proxy
            .incoming()
            .take(500)
            .for_each(|client| relay(client.unwrap(), &upstream, fault))
    });
    site.run(&["probe", &url])
}

fn redirect_if(applies: bool, head: String) -> String {
    if applies {
        "HTTP/1.1 301 Moved\r\nlocation: http://elsewhere.invalid/\r\ncontent-length: 0\r\nconnection: close\r\n\r\n"
            .into()
    } else {
        head
    }
}

#[test]
fn the_probe_finds_each_fault_that_it_names() {
    let bags = [
        Bag::new("a", "Free"),
        Bag::new("b", "Free"),
        Bag::new("domain", "Domain"),
    ];
    let sound = probe(&bags, None, |head| head);
    assert!(
        sound.code == 0 && sound.out.matches("ok  ").count() == 10,
        "{}",
        sound.out
    );
    let faults: [(Fault, &str); 23] = [
        (
            |head| without(head, "x-forwarded-for: 192.0.2.1"),
            "Anyone can claim to be on campus",
        ),
        (
            |head| head.replace("/logo.svg", "/lost"),
            "does not load: it answers 404.",
        ),
        (
            |head| head.replace("/logo.svg", "/robots.txt"),
            "does not load: it is not an image.",
        ),
        (
            |head| {
                if head.contains("%2F") {
                    NOT_FOUND.into()
                } else {
                    head
                }
            },
            "AllowEncodedSlashes NoDecode",
        ),
        (
            |head| without(head, "access-control-allow-origin"),
            "has lost its CORS header",
        ),
        (
            |head| {
                head.replace(
                    "allow-origin: *",
                    "allow-origin: *\r\naccess-control-allow-origin: *",
                )
            },
            "must not add one of its own",
        ),
        (|head| without(head, "range"), "ignores a range request"),
        (
            |head| redirect_if(head.starts_with("POST"), head),
            "A POST to /oai is redirected",
        ),
        (
            |head| head.replace("POST /oai", "PUT /oai"),
            "is not answered as a GET is",
        ),
        (
            |head| redirect_if(head.starts_with("GET"), head),
            "is redirected to http://elsewhere.invalid/",
        ),
        (
            |head| head.replace("192.0.2.1", "127.0.0.2"),
            "A restricted file is open from here: /works/domain/",
        ),
        (
            |head| head.replace("private, no-cache", "public, max-age=60"),
            "not marked private",
        ),
        (
            |head| head.replace("/pages/1/default.jpg", "/lost"),
            "answers 404, though a public record points to it",
        ),
        (
            |head| head.replace("/pages/1/default.jpg", "/dc.xml"),
            "is not a JPEG image",
        ),
        (
            |head| head.replace("/mets.xml", "/card-thumb.jpg"),
            "is not XML",
        ),
        (
            |head| head.replace("%3Ab ", "%3Aa "),
            "gives another record",
        ),
        (
            |head| head.replace("&metadataPrefix", "&lost"),
            "answers with the error badArgument",
        ),
        (
            |head| head.replace("GET /oai", "GET /robots.txt"),
            "does not answer with OAI-PMH",
        ),
        (
            |head| {
                head.replace(
                    ".replay.localhost",
                    if head.starts_with("GET") {
                        ""
                    } else {
                        ".replay.localhost"
                    },
                )
            },
            "with its Host header",
        ),
        (
            |head| without(head, "content-security-policy"),
            "has lost its Content-Security-Policy",
        ),
        (
            |head| {
                if head.contains("host: domain-") {
                    head.replace("192.0.2.1", "127.0.0.2")
                } else {
                    head
                }
            },
            "X-Forwarded-For for the replay hosts too",
        ),
        (
            |head| head.replace("200 OK", "503 Busy"),
            "the first sync has not ended",
        ),
        (
            |head| {
                if head.contains("resumptionToken") {
                    "GET /oai?verb=ListIdentifiers&metadataPrefix=mets HTTP/1.0\r\n\r\n".into()
                } else {
                    head
                }
            },
            "A list never ends",
        ),
    ];
    for (fault, sentence) in faults {
        let ran = probe(&bags, None, fault);
        assert!(
            ran.code == 1 && ran.out.contains(sentence),
            "{sentence} in {}",
            ran.out
        );
    }
    assert!(
        probe(&[], None, |head| head)
            .out
            .contains("lists no records")
    );
}

#[test]
fn the_probe_names_a_wrong_base_url_and_does_not_go_there() {
    let elsewhere = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}", elsewhere.local_addr().unwrap());
    let ran = probe(&[Bag::new("a", "Free")], Some(&url), |head| head);
    assert!(
        ran.code == 1
            && ran.out.contains("The base URL is wrong")
            && ran.out.contains("Opened the METS of 1 open work"),
        "{}",
        ran.out
    );
    elsewhere.set_nonblocking(true).unwrap();
    assert!(elsewhere.accept().is_err());
    drop(elsewhere);
    assert!(
        Site::new()
            .run(&["probe", &url])
            .out
            .contains("does not answer")
    );
}

/// Probes a gateway, which has no proxy in front, after `prepare` has set it up.
fn probe_site(prepare: impl FnOnce(&mut Site)) -> String {
    let mut site = Site::new();
    site.settings
        .retain(|(name, _)| !name.ends_with("BASE_URL"));
    prepare(&mut site);
    let server = site.serve();
    site.run(&["probe", &server.url]).out
}

#[test]
fn the_probe_loads_the_configured_logo_from_another_host() {
    let (_site, elsewhere) = Site::serving(&Book::new("w", "Free", 1));
    for (route, sentence) in [
        ("/logo.svg", "The owner's logo loads."),
        ("/static/lost.png", "does not load: it answers 404."),
        ("/logo", "since it has no ending"),
    ] {
        let said = probe_site(|site| {
            site.set("owner.logo", &format!("{}{route}", elsewhere.url))
                .shelve(&Book::new("w", "Free", 1), "w");
        });
        assert!(said.contains(sentence), "{said}");
    }
}

#[test]
fn the_probe_does_not_go_to_a_logo_that_a_package_names() {
    let elsewhere = TcpListener::bind("127.0.0.1:0").unwrap();
    let logo = format!("http://{}/logo.png", elsewhere.local_addr().unwrap());
    let rights = format!(
        "<rights xmlns='http://dfg-viewer.de/'><owner>Other</owner><ownerLogo>{logo}</ownerLogo></rights>"
    );
    let said =
        probe_site(|site| drop(site.shelve(&Book::new("w", "Free", 1).rights("r", &rights), "w")));
    assert!(
        said.contains(&format!("{logo} is not one that owner.logo names")),
        "{said}"
    );
    elsewhere.set_nonblocking(true).unwrap();
    assert!(elsewhere.accept().is_err());
}

#[test]
fn the_probe_on_campus_tells_whether_the_campus_gets_in() {
    let cases = [
        ("Domain", "127.0.0.0/8", 0, "and opened 1 from here"),
        ("Domain", "192.0.2.0/24", 1, "none is open from here"),
        ("on Demand", "127.0.0.0/8", 1, "nothing to try"),
    ];
    for (rule, campus, code, sentence) in cases {
        let mut site = Site::with(&[Bag::new("free", "Free"), Bag::new("w", rule)]);
        let server = site.set("access.campus", campus).serve();
        let ran = site.run(&["probe", &server.url, "--on-campus"]);
        assert_eq!(ran.code, code, "{}", ran.out);
        assert!(ran.out.contains(sentence), "{}", ran.out);
    }
}
