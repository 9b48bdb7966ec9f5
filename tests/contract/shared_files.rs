//! A file that two packages list obeys both, wherever they lie and whatever state they are in.

use crate::support::*;

#[test]
fn a_second_mets_of_the_same_work_does_not_publish_its_submission_documentation() {
    let site = Site::new();
    let dated = |book: Book, day: &str| book.edit("OBJID='w'>", &format!("OBJID='w'><metsHdr CREATEDATE='{day}'/>"));
    let archived = Book::new("w", "Free", 1).file("submissionDocumentation", "deed.pdf", "%PDF-1.4");
    let exported = Book::new("w", "Free", 1).file("DOWNLOAD", "deed.pdf", "%PDF-1.4");
    site.shelve(&dated(archived, "2020-01-01"), "w");
    site.write("archive/w/export.xml", dated(exported, "2021-01-01").mets);
    let server = site.serve();
    assert_eq!(["1.png", "deed.pdf"].map(|name| server.get(&format!("/works/w/files/{name}")).status), [200, 403]);
}

/// A work that lists the first image of the package in `folder`.
fn reaching_into(folder: &str, rule: &str) -> Book {
    Book::new("outer", rule, 1).edit("href='1.png'", &format!("href='{folder}/1.png'"))
}

#[test]
fn a_file_in_another_package_is_bound_whichever_of_the_two_comes_first() {
    for (href, place) in [("sub", "outer/sub"), ("../beside", "beside")] {
        for order in [["inner", "outer"], ["outer", "inner"]] {
            let site = Site::new();
            for id in order {
                match id {
                    "inner" => site.shelve(&Book::new("inner", "Free", 1), place),
                    _ => site.write("archive/outer/mets.xml", reaching_into(href, "Blocked").mets),
                };
                site.run(&["sync"]);
            }
            assert_eq!(site.states(["inner"]), ["withheld"], "{href}, {order:?}");
            site.write("archive/outer/mets.xml", reaching_into(href, "Free").mets);
            assert_eq!(site.states(["inner"]), ["open"], "{href}, {order:?}");
            site.ok(&["block", "outer"]);
            assert_eq!(site.states(["inner"]), ["withheld"], "{href}, {order:?}");
        }
    }
}

#[test]
fn a_cut_off_mets_closes_a_shared_file_that_it_newly_lists() {
    let mut site = Site::new();
    site.set("access.parts", "separate");
    site.shelve(&Book::new("first", "Free", 3), "shelf");
    site.write("archive/shelf/second.xml", Book::new("second", "Free", 1).mets);
    site.ok(&["sync"]);
    let stricter = Book::new("second", "Blocked", 2).mets;
    site.write("archive/shelf/second.xml", &stricter[..stricter.len() - 30]);
    site.run(&["sync"]);
    let server = site.serve();
    assert_eq!([1, 2, 3].map(|page| server.get(&format!("/works/first/files/{page}.png")).status), [403, 403, 200]);
}
