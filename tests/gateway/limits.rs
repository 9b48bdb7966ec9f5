use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;
use std::process::Command;

use crate::support::*;

/// Checks a package with 300 MB of memory and 20 seconds of processor time at most.
fn refusal(site: &Site, name: &str) -> String {
    let script = "ulimit -d 300000; ulimit -t 20; exec \"$0\" check \"$1\"";
    let output = Command::new("sh")
        .args(["-c", script, env!("CARGO_BIN_EXE_metsgate"), name])
        .current_dir(site.path(""))
        .output()
        .unwrap();
    assert_eq!(
        output.status.code(),
        Some(1),
        "{name}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn hostile_xml_is_refused_with_its_cause() {
    let site = Site::new();
    let secret = site.write("secret.txt", "outside");
    let laughs: String = (1..10)
        .map(|level| {
            format!(
                "<!ENTITY e{level} '{}'>",
                format!("&e{};", level - 1).repeat(10)
            )
        })
        .collect();
    let attributes: String = (0..50_000)
        .map(|number| format!(" xmlns:a{number}='urn:{number}'"))
        .collect();
    for (xml, cause) in [
        (
            format!("<mets>{}", "<div>".repeat(500_000)),
            "nested more than 200 deep",
        ),
        (
            format!("<mets><div{attributes}/></mets>"),
            "more than 2000 attributes",
        ),
        (
            format!("<!DOCTYPE mets [<!ENTITY e0 'ha'>{laughs}]><mets>&e9;</mets>"),
            "declares entities",
        ),
        (
            format!(
                "<!DOCTYPE mets [<!ENTITY e SYSTEM 'file://{}'>]><mets LABEL='&e;'/>",
                secret.display()
            ),
            "declares entities",
        ),
    ] {
        site.write("hostile.xml", xml);
        assert!(refusal(&site, "hostile.xml").contains(cause), "{cause}");
    }
    std::fs::File::options()
        .write(true)
        .open(site.write("large.xml", "<mets>"))
        .unwrap()
        .set_len(1 << 32)
        .unwrap();
    assert!(refusal(&site, "large.xml").contains("larger than 64 MB"));
}

#[test]
fn hostile_containers_are_refused_with_their_cause() {
    let site = Site::new();
    let member = |name: &str, size: u64, kind: tar::EntryType| {
        let mut header = tar::Header::new_gnu();
        header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
        header.set_size(size);
        header.set_entry_type(kind);
        header.set_cksum();
        header.as_bytes().to_vec()
    };
    let bag = bag::pack(&Bag::new("w", "Free").tree(), "w.tar").unwrap();
    let many: Vec<u8> = (0..200_001)
        .flat_map(|number| member(&number.to_string(), 0, tar::EntryType::Regular))
        .collect();
    let two = ["a", "b"]
        .iter()
        .flat_map(|top| {
            Bag::new(top, "Free")
                .tree()
                .into_iter()
                .map(move |(path, bytes)| (format!("{top}/{path}"), bytes))
        })
        .collect();
    for (bytes, cause) in [
        (
            member("bomb", 1 << 40, tar::EntryType::Regular),
            "would unpack to more than",
        ),
        (many, "more than 200000 files"),
        (
            [
                member("../outside", 0, tar::EntryType::Regular),
                bag.clone(),
            ]
            .concat(),
            "path-escapes",
        ),
        (
            [
                member("bag/metadata.xml", 0, tar::EntryType::Regular),
                bag.clone(),
            ]
            .concat(),
            "holds bag/metadata.xml twice",
        ),
        (bag[..2048].into(), "container-damaged"),
        (
            bag::pack(&two, "two.zip").unwrap(),
            "container-several-packages",
        ),
    ] {
        site.write("hostile.tar", bytes);
        assert!(refusal(&site, "hostile.tar").contains(cause), "{cause}");
    }
}

#[test]
fn oversized_and_dawdling_requests_are_refused() {
    let site = Site::with(&[Bag::new("w", "Free")]);
    let server = site.serve();
    let long = "x".repeat(17_000);
    assert_eq!(server.get(&format!("/oai?verb={long}")).status, 414);
    assert_eq!(
        send(client(HOME).post(format!("{}/oai", server.url)).body(long)).status,
        413
    );
    assert_eq!(
        send(client(HOME).delete(format!("{}/works/w", server.url))).status,
        405
    );
    let unfinished = [
        "GET / HTTP/1.1\r\nHost: a\r\n",
        "GET /healthz HTTP/1.1\r\nHost: a\r\n\r\nGET / HTTP/1.1\r\n",
        "POST /oai HTTP/1.1\r\nHost: a\r\nContent-Length: 9\r\n\r\nverb",
    ];
    let streams = unfinished.map(|start| {
        let mut stream = TcpStream::connect(server.url.trim_start_matches("http://")).unwrap();
        stream
            .set_read_timeout(Some(std::time::Duration::from_secs(60)))
            .unwrap();
        stream.write_all(start.as_bytes()).unwrap();
        stream
    });
    for stream in streams {
        assert!(
            BufReader::new(stream)
                .lines()
                .any(|line| line.unwrap().contains("HTTP/1.1 408"))
        );
    }
}
