use std::io::Read;

use crate::support::*;

fn numbered(count: usize, page_size: &str) -> Site {
    let mut site = Site::with(
        &(0..count)
            .map(|number| Bag::new(&format!("w{number}"), "Free"))
            .collect::<Vec<_>>(),
    );
    site.set("oai.page_size", page_size);
    site
}

fn without_date(xml: &str) -> String {
    xml.lines()
        .filter(|line| !line.starts_with("<responseDate>"))
        .collect()
}

#[test]
fn every_error_has_its_code_and_http_200() {
    let site = numbered(1, "3");
    let server = site.serve();
    let list = "verb=ListRecords&metadataPrefix=mets";
    for (query, code) in [
        ("", "badVerb"),
        ("verb=%00%3Cx%3E", "badVerb"),
        ("verb=Identify&verb=Identify", "badVerb"),
        ("verb=Identify&%3C=1", "badArgument"),
        ("verb=ListRecords", "badArgument"),
        ("verb=GetRecord&metadataPrefix=mets", "badArgument"),
        ("verb=ListRecords&metadataPrefix=a%20b", "badArgument"),
        ("LIST&metadataPrefix=mets", "badArgument"),
        ("LIST&set=", "badArgument"),
        ("LIST&set=a%22b", "badArgument"),
        ("LIST&resumptionToken=x", "badArgument"),
        (
            "LIST&from=2020-01-01&until=2021-01-01T00:00:00Z",
            "badArgument",
        ),
        ("LIST&from=2021-01-02&until=2021-01-01", "badArgument"),
        ("LIST&from=2021-02-30", "badArgument"),
        ("LIST&from=0000-01-01", "badArgument"),
        ("LIST&from=2021-01-01T00:00:00.5Z", "badArgument"),
        ("LIST&until=2021-01-01T00:00:00", "badArgument"),
        ("LIST&until=2001-01-01", "noRecordsMatch"),
        ("LIST&set=unknown", "noRecordsMatch"),
        (
            "verb=ListRecords&metadataPrefix=marc",
            "cannotDisseminateFormat",
        ),
        (
            "verb=GetRecord&metadataPrefix=marc&identifier=oai:archive.example.org:w0",
            "cannotDisseminateFormat",
        ),
        (
            "verb=GetRecord&metadataPrefix=mets&identifier=%01%ff%22%3C%25",
            "idDoesNotExist",
        ),
        (
            "verb=GetRecord&metadataPrefix=mets&identifier=oai:other.example.org:w0",
            "idDoesNotExist",
        ),
        ("verb=ListMetadataFormats&identifier=w0", "idDoesNotExist"),
        (
            "verb=ListIdentifiers&resumptionToken=%00%26",
            "badResumptionToken",
        ),
        ("verb=ListSets&resumptionToken=x", "badResumptionToken"),
    ] {
        let answer = server.oai(&query.replace("LIST", list));
        assert_eq!(select(&answer, "error@code"), [code], "{query}");
        assert_eq!(
            answer.contains("<request>"),
            matches!(code, "badVerb" | "badArgument"),
            "{query}"
        );
    }
}

#[test]
fn lists_of_every_length_end_properly() {
    let site = numbered(0, "3");
    let server = site.serve();
    assert_eq!(
        select(
            &server.oai("verb=ListRecords&metadataPrefix=mets"),
            "error@code"
        ),
        ["noRecordsMatch"]
    );
    for count in 1..=6 {
        site.put(&Bag::new(&format!("w{count}"), "Free"), &count.to_string());
        site.ok(&["sync"]);
        for verb in ["ListRecords", "ListIdentifiers"] {
            let pages = server.pages(verb, "metadataPrefix=oai_dc");
            let sizes: Vec<_> = pages.iter().map(|page| headers(page).len()).collect();
            assert_eq!(
                sizes,
                if count <= 3 {
                    vec![count]
                } else {
                    vec![3, count - 3]
                }
            );
            let all = |what| {
                pages
                    .iter()
                    .flat_map(|page| select(page, what))
                    .collect::<Vec<_>>()
            };
            if count <= 3 {
                assert!(all("resumptionToken").is_empty());
            } else {
                assert_eq!(
                    (all("resumptionToken@cursor"), &all("resumptionToken")[1]),
                    (vec!["0".into(), "3".into()], &String::new())
                );
                assert_eq!(
                    all("resumptionToken@completeListSize"),
                    [count.to_string(), count.to_string()]
                );
            }
        }
    }
}

#[test]
fn a_token_keeps_its_query_works_twice_and_survives_a_restart() {
    let site = numbered(4, "2");
    site.put(&Bag::new("w2b", "Domain"), "restricted");
    let server = site.serve();
    let token = select(
        &server.oai("verb=ListRecords&metadataPrefix=mods&set=open_access&until=2090-01-01"),
        "resumptionToken",
    )
    .remove(0);
    let query = format!("verb=ListRecords&resumptionToken={token}");
    let second = without_date(&server.oai(&query));
    assert!(
        second.contains("<mods:mods")
            && headers(&second)
                .iter()
                .map(|header| &header.id)
                .eq(["w2", "w3"])
    );
    assert_eq!(without_date(&server.oai(&query)), second);
    drop(server);
    assert_eq!(without_date(&site.serve().oai(&query)), second);
    assert_eq!(
        select(&numbered(4, "2").serve().oai(&query), "error@code"),
        ["badResumptionToken"]
    );
}

#[test]
fn edits_during_a_harvest_leave_every_unchanged_record_listed_once() {
    let site = numbered(6, "2");
    let server = site.serve();
    let first = server.oai("verb=ListIdentifiers&metadataPrefix=mets");
    site.put(&Bag::titled("w0", "Edited", "Free"), "w0");
    site.put(&Bag::titled("w3", "Edited", "Free"), "w3");
    site.ok(&["sync"]);
    let rest = server.pages(
        "ListIdentifiers",
        &format!("resumptionToken={}", select(&first, "resumptionToken")[0]),
    );
    let ids: Vec<_> = [first]
        .iter()
        .chain(&rest)
        .flat_map(|page| headers(page))
        .map(|header| header.id)
        .collect();
    // A middle page may still list w3 as it was, since the list's end brings the change.
    let (before, edits) = ids.split_at(ids.len() - 2);
    assert_eq!(
        before.iter().filter(|id| *id != "w3").collect::<Vec<_>>(),
        ["w0", "w1", "w2", "w4", "w5"]
    );
    assert_eq!(edits, ["w0", "w3"]);
}

#[test]
fn dates_select_inclusively_and_in_utc() {
    let mut site = numbered(2, "5");
    site.settings
        .push(("TZ".into(), "Pacific/Kiritimati".into()));
    let before = now();
    let server = site.serve();
    let stamp = server.list("")[0].datestamp.clone();
    assert!(
        before <= stamp && stamp <= now() && stamp.len() == 20,
        "{stamp}"
    );
    let earliest = select(&server.oai("verb=Identify"), "earliestDatestamp").remove(0);
    for range in [
        format!("&from={earliest}"),
        format!("&from={stamp}&until={stamp}"),
        format!("&from={0}&until={0}", &stamp[..10]),
    ] {
        assert_eq!(server.ids(&range), "w0 w1", "{range}");
    }
    next_second();
    assert_eq!(server.ids(&format!("&from={}", now())), "");
}

#[test]
fn post_and_gzip_equal_get_and_the_base_url_is_as_called() {
    let site = numbered(2, "5");
    let server = site.serve();
    for route in ["/oai", "/oai/"] {
        for query in [
            "verb=Identify",
            "verb=ListSets",
            "verb=ListMetadataFormats",
            "verb=ListRecords&metadataPrefix=mets",
            "verb=x",
        ] {
            let plain = send(
                server
                    .request(HOME, &format!("{route}?{query}"))
                    .header("host", "other.example"),
            )
            .text();
            assert_eq!(select(&plain, "request"), [format!("{BASE}{route}")]);
            assert!(plain.contains("\n<OAI-PMH xmlns="));
            let posted = client(HOME)
                .post(format!("{}{route}", server.url))
                .header("content-type", "application/x-www-form-urlencoded")
                .body(query);
            assert_eq!(without_date(&send(posted).text()), without_date(&plain));
            let mut unpacked = String::new();
            let packed = send(
                server
                    .request(HOME, &format!("{route}?{query}"))
                    .header("accept-encoding", "br, gzip;q=0.5"),
            );
            flate2::read::GzDecoder::new(&packed.body[..])
                .read_to_string(&mut unpacked)
                .unwrap();
            assert_eq!(
                (without_date(&unpacked), packed.header("content-encoding")),
                (without_date(&plain), "gzip")
            );
        }
        assert_eq!(
            select(
                &server.get(&format!("{route}?verb=Identify")).text(),
                "baseURL"
            ),
            [format!("{BASE}{route}")]
        );
    }
}

#[test]
fn records_stand_on_their_own_and_their_ids_are_unique_in_a_page() {
    let site = Site::with(&[
        Bag::titled(
            "a",
            "Bell \u{7} &#1; &lt;?xml version='1.0'?&gt; ]]&gt;",
            "Free",
        ),
        Bag::new("a_1", "Free"),
        Bag::new("1_a", "Domain"),
    ]);
    let server = site.serve();
    for prefix in ["mets", "mods", "oai_dc", "edm"] {
        let page = server.oai(&format!("verb=ListRecords&metadataPrefix={prefix}"));
        let records: Vec<_> = page
            .split("<metadata>")
            .skip(1)
            .map(|rest| rest.split("</metadata>").next().unwrap())
            .collect();
        assert_eq!(
            records
                .iter()
                .flat_map(|record| select(record, "*@schemaLocation"))
                .count(),
            3
        );
        assert!(select(&page, "title").contains(&"Bell <?xml version='1.0'?> ]]>".into()));
        let ids = select(&page, "*@ID");
        assert_eq!(
            ids.iter().collect::<std::collections::HashSet<_>>().len(),
            ids.len()
        );
    }
}

#[test]
fn sets_follow_the_top_folder_and_edm_is_offered_only_where_it_is_valid() {
    let site = Site::new();
    site.put(&Bag::new("a", "Free"), "Netz Literatur/deep/er/a.tar");
    site.put(
        &Bag {
            mods: String::new(),
            ..Bag::new("b", "Free")
        },
        "books/b",
    );
    site.put(&Bag::new("c", "Domain"), "c");
    site.write("archive/manifest-md5.txt", "the shelf's own list");
    site.put(&Bag::new("d", "Blocked"), "secret-shelf/d");
    let server = site.serve();
    let sets = server.oai("verb=ListSets");
    assert!(
        select(&sets, "setName").contains(&"Netz Literatur".into()) && !sets.contains("secret")
    );
    let spaced = select(&sets, "setSpec")
        .into_iter()
        .find(|spec| spec.starts_with("collection:Netz_Literatur"))
        .unwrap();
    assert_eq!(
        [&spaced, "collection:books", "collection", "europeana"]
            .map(|set| server.ids(&format!("&set={set}"))),
        ["a", "b", "a b", "a"]
    );
    assert_eq!(
        select(&server.record("b", "edm"), "error@code"),
        ["cannotDisseminateFormat"]
    );
    assert_eq!(
        select(
            &server.oai("verb=ListMetadataFormats&identifier=oai:archive.example.org:b"),
            "metadataPrefix"
        ),
        ["oai_dc", "mets", "mods", "marcxml"]
    );
    assert_eq!(
        (
            headers(&server.oai("verb=ListIdentifiers&metadataPrefix=edm")).len(),
            server.get("/works/b/edm.xml").status
        ),
        (2, 404)
    );
}
