//! Only `unblock` ends a block, also one that came through a whole.

use std::fs;

use super::shared_files::bagged;
use crate::support::*;

/// A newspaper with a year and an issue. Only the wholes point.
fn newspaper() -> Site {
    let site = Site::new();
    site.shelve(&Book::anchor("paper", "Free", &["year"]), "paper");
    site.shelve(&Book::anchor("year", "Free", &["issue"]), "year");
    site.shelve(&Book::new("issue", "Free", 1), "issue");
    site.shelve(&Book::new("other", "Free", 1), "other");
    site.ok(&["sync"]);
    site
}

#[test]
fn issues_stay_down_when_the_package_of_their_newspaper_or_year_goes() {
    for (blocked, removed) in [("paper", "paper"), ("paper", "year"), ("year", "year")] {
        let site = newspaper();
        site.ok(&["block", blocked]);
        bag::remove(&site.path("archive").join(removed));
        assert_eq!(
            site.states(["issue", "other"]),
            ["withheld", "open"],
            "{blocked}, {removed}"
        );
        assert!(
            site.run(&["unblock", "issue"])
                .err
                .contains(&format!("unblock {blocked}"))
        );
        assert!(site.ok(&["unblock", blocked]).contains("issue"));
        assert_eq!(site.states(["issue"]), ["open"]);
    }
}

#[test]
fn a_volume_that_was_down_already_tells_who_blocked_its_whole_and_why() {
    let site = newspaper();
    site.ok(&["sync"]);
    site.ok(&["block", "issue", "--reason", "its own"]);
    site.ok(&["block", "paper", "--reason", "court order 13"]);
    let ran = site.run(&["unblock", "issue"]);
    assert_eq!(ran.code, 1);
    assert!(!ran.out.contains("applies again"), "{}", ran.out);
    let history = site.ok(&["history", "issue"]);
    let (_, cause) = history.split_once("down with its whole paper.").unwrap();
    assert!(cause.contains("court order 13"), "{history}");

    site.ok(&["unblock", "paper"]);
    assert!(!site.ok(&["history", "issue"]).contains("is down with"));
}

#[test]
fn a_volume_stays_down_when_its_whole_no_longer_points_to_it_and_under_a_new_id() {
    let site = newspaper();
    site.ok(&["block", "paper"]);
    site.shelve(&Book::anchor("year", "Free", &[]), "year");
    assert_eq!(site.states(["issue"]), ["withheld"]);

    let urn = "<identifier type='urn'>urn:nbn:de:0000-1</identifier>";
    site.shelve(&Book::new("in-place", "Free", 1).add("d", urn), "issue");
    assert_eq!(site.states(["in-place"]), ["withheld"]);
    bag::remove(&site.path("archive/issue"));
    site.shelve(&Book::new("elsewhere", "Free", 1).add("d", urn), "moved");
    assert_eq!(site.states(["elsewhere"]), ["withheld"]);

    site.ok(&["unblock", "paper"]);
    assert_eq!(site.states(["elsewhere"]), ["open"]);
}

#[test]
fn a_late_issue_goes_down_with_a_year_that_went_down_with_a_newspaper_that_has_gone() {
    let site = newspaper();
    site.ok(&["block", "paper"]);
    bag::remove(&site.path("archive/paper"));
    site.ok(&["sync"]);
    site.shelve(&Book::new("late", "Free", 1).volume_of("year"), "late");
    site.shelve(
        &Book::new("by-path", "Free", 1).below("../paper/mets.xml"),
        "by-path",
    );
    assert_eq!(site.states(["late", "by-path"]), ["withheld", "withheld"]);
}

#[test]
fn unblocking_either_id_of_a_renamed_whole_releases_its_volumes() {
    for id in ["paper", "gazette"] {
        let site = newspaper();
        site.ok(&["block", "paper"]);
        site.shelve(&Book::anchor("gazette", "Free", &["year"]), "paper");
        assert_eq!(site.states(["gazette", "issue"]), ["withheld", "withheld"]);
        site.ok(&["unblock", id]);
        assert_eq!(
            site.states(["gazette", "year", "issue"]),
            ["open", "open", "open"],
            "{id}"
        );
    }
}

/// The book lies in one folder with the work `second`, which lists its first page too. Parts close alone.
fn shared_shelf(book: &Book) -> Site {
    let mut site = Site::new();
    site.set("access.parts", "separate");
    site.shelve(book, "shelf");
    site.write(
        "archive/shelf/second.xml",
        Book::new("second", "Free", 1).mets,
    );
    site
}

#[test]
fn a_shared_file_stays_down_when_the_blocked_mets_goes() {
    let site = shared_shelf(&Book::new("first", "Free", 2));
    let server = site.serve();
    let files = || {
        site.ok(&["sync"]);
        server.catch_up();
        [1, 2].map(|page| server.get(&format!("/works/first/files/{page}.png")).status)
    };
    site.ok(&["block", "second"]);
    fs::remove_file(site.path("archive/shelf/second.xml")).unwrap();
    assert_eq!(files(), [403, 200]);
    site.ok(&["unblock", "second"]);
    assert_eq!(files(), [200, 200]);
}

#[test]
fn a_late_volume_finds_a_blocked_whole_that_has_gone_by_the_name_of_its_package() {
    let site = Site::new();
    site.shelve(&Book::anchor("whole", "Free", &[]), "gazette");
    site.shelve(&Book::new("other", "Free", 1), "other");
    site.ok(&["sync"]);
    site.ok(&["block", "whole"]);
    bag::remove(&site.path("archive/gazette"));
    site.ok(&["sync"]);
    site.shelve(&Book::new("late", "Free", 1).volume_of("gazette"), "late");
    assert_eq!(site.states(["late", "other"]), ["withheld", "open"]);
}

#[test]
fn a_shared_file_stays_down_when_the_other_work_changes_its_id_too() {
    let site = Site::new();
    site.shelve(&Book::new("first", "Free", 1), "shelf");
    site.write(
        "archive/shelf/second.xml",
        Book::new("second", "Free", 1).mets,
    );
    site.ok(&["sync"]);
    site.ok(&["block", "second"]);
    fs::remove_file(site.path("archive/shelf/second.xml")).unwrap();
    site.ok(&["sync"]);
    site.write("archive/shelf/mets.xml", Book::new("third", "Free", 1).mets);
    assert_eq!(site.states(["third"]), ["withheld"]);
}

#[test]
fn a_block_stays_on_a_folder_that_is_packed_and_gets_a_new_id() {
    let site = newspaper();
    site.ok(&["block", "other"]);
    bag::remove(&site.path("archive/other"));
    site.shelve(&Book::new("packed", "Free", 1), "other.zip");
    assert_eq!(site.states(["packed", "issue"]), ["withheld", "open"]);
}

#[test]
fn a_volume_that_a_blocked_whole_pointed_to_goes_down_though_it_comes_after_that_has_gone() {
    let site = newspaper();
    site.shelve(
        &Book::anchor("paper", "Free", &["year", "by-name"]),
        "paper",
    );
    site.shelve(
        &Book::anchor("year", "Free", &["issue"]).with_volume("Two", "../2/mets.xml"),
        "year",
    );
    site.ok(&["sync"]);
    site.ok(&["block", "paper"]);
    for gone in ["paper", "year"] {
        bag::remove(&site.path("archive").join(gone));
        site.ok(&["sync"]);
    }
    for (id, place) in [
        ("by-name", "anywhere"),
        ("by-path", "2"),
        ("2", "elsewhere"),
    ] {
        site.shelve(&Book::new(id, "Free", 1), place);
    }
    assert_eq!(
        site.states(["by-name", "by-path", "2"]),
        ["withheld", "withheld", "open"]
    );
    site.ok(&["block", "by-name"]);
    assert!(
        site.ok(&["unblock", "paper"])
            .contains("Released with it: by-path, issue.")
    );
    assert_eq!(site.states(["by-name", "by-path"]), ["withheld", "open"]);
}

#[test]
fn a_block_follows_a_package_to_its_new_id_though_another_has_the_old_one() {
    for (blocked, old_id) in [("other", "other"), ("paper", "issue")] {
        for had_copy in [false, true] {
            let site = newspaper();
            if had_copy {
                site.shelve(&Book::new(old_id, "Free", 1), "copy");
                site.ok(&["sync"]);
            }
            site.ok(&["block", blocked]);
            if !had_copy {
                site.shelve(&Book::titled(old_id, "Harmless", "Free", 1), "newcomer");
            }
            site.shelve(&Book::new("renamed", "Free", 1), old_id);
            assert_eq!(
                site.states(["renamed"]),
                ["withheld"],
                "{old_id}, {had_copy}"
            );
            site.ok(&[
                "unblock",
                if blocked == old_id {
                    "renamed"
                } else {
                    blocked
                },
            ]);
            assert_eq!(site.states(["renamed"]), ["open"], "{old_id}, {had_copy}");
        }
    }
}

#[test]
fn a_work_that_takes_the_place_of_a_blocked_one_that_has_moved_is_open() {
    let site = newspaper();
    site.ok(&["block", "other"]);
    fs::rename(site.path("archive/other"), site.path("archive/moved")).unwrap();
    site.shelve(&Book::new("newcomer", "Free", 1), "other");
    assert_eq!(site.states(["other", "newcomer"]), ["withheld", "open"]);
}

#[test]
fn a_block_follows_the_files_to_a_mets_of_another_name_and_id() {
    let site = newspaper();
    site.ok(&["block", "other"]);
    fs::remove_file(site.path("archive/other/mets.xml")).unwrap();
    site.write(
        "archive/other/PPN2.xml",
        Book::new("renamed", "Free", 1).mets,
    );
    assert_eq!(site.states(["renamed", "issue"]), ["withheld", "open"]);
    site.ok(&["unblock", "renamed"]);
    assert_eq!(site.states(["renamed"]), ["open"]);
}

#[test]
fn a_block_reaches_a_repacked_copy_with_a_new_id_whichever_comes_first() {
    for is_blocked_first in [true, false] {
        let site = newspaper();
        if is_blocked_first {
            site.ok(&["block", "other"]);
        }
        site.shelve(&Book::new("packed", "Free", 1), "other.zip");
        assert_eq!(
            site.states(["packed"]),
            [if is_blocked_first { "withheld" } else { "open" }]
        );
        site.ok(&["block", "other"]);
        site.ok(&["sync"]);
        bag::remove(&site.path("archive/other"));
        assert_eq!(site.states(["packed"]), ["withheld"]);
        site.ok(&["unblock", "packed"]);
        assert_eq!(site.states(["packed"]), ["open"]);
    }
}

#[test]
fn a_work_that_was_blocked_by_its_own_id_stays_so_when_the_block_that_it_took_over_ends() {
    let isbn = "<identifier type='isbn'>978-0-00-000000-2</identifier>";
    let site = Site::new();
    site.shelve(&Book::new("first", "Free", 1).add("d", isbn), "first");
    site.ok(&["sync"]);
    site.ok(&["block", "first"]);
    site.shelve(&Book::new("second", "Free", 1).add("d", isbn), "second");
    assert_eq!(site.states(["second"]), ["withheld"]);
    site.ok(&["block", "second", "--reason", "a court order"]);
    assert!(site.ok(&["journal"]).contains("a court order"));
    site.ok(&["unblock", "first"]);
    assert_eq!(site.states(["first", "second"]), ["open", "withheld"]);
    site.ok(&["unblock", "second"]);
    assert_eq!(site.states(["second"]), ["open"]);
}

#[test]
fn unblocking_a_stranger_in_the_place_of_a_blocked_work_leaves_that_works_block() {
    let urn = "<identifier type='urn'>urn:nbn:de:0000-1</identifier>";
    let site = newspaper();
    site.shelve(&Book::new("blocked", "Free", 1).add("d", urn), "inbox");
    site.ok(&["sync"]);
    site.ok(&["block", "blocked"]);
    bag::remove(&site.path("archive/inbox"));
    site.ok(&["sync"]);
    site.shelve(&Book::new("stranger", "Free", 1), "inbox");
    assert_eq!(site.states(["stranger"]), ["withheld"]);
    site.ok(&["unblock", "stranger"]);
    site.shelve(&Book::new("returned", "Free", 1).add("d", urn), "elsewhere");
    assert_eq!(site.states(["stranger", "returned"]), ["open", "withheld"]);
}

#[test]
fn the_files_of_a_blocked_work_stay_down_under_a_mets_that_lists_some_and_when_their_folder_moves()
{
    let site = newspaper();
    site.shelve(&Book::new("both", "Free", 2), "shelf");
    site.ok(&["sync"]);
    site.ok(&["block", "both"]);
    fs::remove_file(site.path("archive/shelf/mets.xml")).unwrap();
    site.write(
        "archive/shelf/first.xml",
        Book::new("first", "Free", 1).mets,
    );
    assert_eq!(site.states(["first"]), ["withheld"]);
    fs::rename(site.path("archive/shelf"), site.path("archive/moved")).unwrap();
    assert_eq!(site.states(["first", "other"]), ["withheld", "open"]);
    bag::remove(&site.path("archive/moved"));
    site.shelve(&Book::new("first", "Free", 1), "packed.zip");
    assert_eq!(site.states(["first"]), ["withheld"]);
    site.ok(&["unblock", "both"]);
    assert_eq!(site.states(["first"]), ["open"]);
}

#[test]
fn the_files_of_a_blocked_work_stay_down_when_their_sharer_is_packed_at_once_and_gets_new_ids() {
    let site = newspaper();
    site.shelve(&Book::new("sharer", "Free", 2), "shelf");
    site.write(
        "archive/shelf/blocked.xml",
        Book::new("blocked", "Free", 1).mets,
    );
    site.ok(&["sync"]);
    site.ok(&["block", "blocked"]);
    bag::remove(&site.path("archive/shelf"));
    for id in ["sharer", "renamed"] {
        site.shelve(&Book::new(id, "Free", 2), "shelf.zip");
        assert_eq!(site.states([id]), ["withheld"]);
    }
    bag::remove(&site.path("archive/shelf.zip"));
    site.shelve(&Book::new("unpacked", "Free", 2), "shelf");
    assert_eq!(site.states(["unpacked", "other"]), ["withheld", "open"]);
    site.ok(&["unblock", "blocked"]);
    assert_eq!(site.states(["unpacked"]), ["open"]);
}

#[test]
fn a_block_follows_a_work_that_is_moved_and_gets_a_new_id_in_one_step() {
    let mut site = newspaper();
    site.set("access.parts", "separate")
        .shelve(&Book::new("before", "Free", 1), "before");
    site.ok(&["sync"]);
    site.ok(&["block", "before"]);
    site.write(
        "archive/before/mets.xml",
        Book::new("after", "Free", 1).mets,
    );
    fs::rename(site.path("archive/before"), site.path("archive/after")).unwrap();
    assert_eq!(site.states(["after"]), ["withheld"]);
}

#[test]
fn a_block_after_the_removal_follows_the_work_and_its_late_volumes() {
    let site = newspaper();
    let urn = "<identifier type='urn'>urn:nbn:de:0000-1</identifier>";
    site.shelve(&Book::new("book", "Free", 1).add("d", urn), "book");
    site.shelve(&Book::anchor("set", "Free", &[]), "set");
    site.ok(&["sync"]);
    bag::remove(&site.path("archive/book"));
    bag::remove(&site.path("archive/set"));
    site.shelve(
        &Book::new("early", "Free", 1).below("../set/mets.xml"),
        "early",
    );
    site.ok(&["sync", "--allow-removals"]);
    site.shelve(
        &Book::new("between", "Free", 1).below("../set/mets.xml"),
        "between",
    );
    site.ok(&["sync"]);
    site.ok(&["block", "book"]);
    site.ok(&["block", "set"]);

    site.shelve(&Book::new("renamed", "Free", 1).add("d", urn), "elsewhere");
    site.shelve(
        &Book::new("late", "Free", 1).below("../set/mets.xml"),
        "late",
    );
    assert_eq!(
        site.states(["renamed", "early", "between", "late"]),
        ["withheld"; 4]
    );
    site.ok(&["unblock", "book"]);
    site.ok(&["unblock", "set"]);
    assert_eq!(
        site.states(["renamed", "early", "between", "late"]),
        ["open"; 4]
    );
}

#[test]
fn a_block_after_the_removal_closes_shared_files_and_leaves_no_trace_in_the_whole() {
    let mut site = Site::new();
    site.shelve(&Book::anchor("set", "Free", &["second"]), "set");
    site.shelve(&Book::new("first", "Free", 2), "shelf");
    site.write(
        "archive/shelf/second.xml",
        Book::new("second", "Free", 1).mets,
    );
    let server = site.set("access.parts", "separate").serve();
    fs::remove_file(site.path("archive/shelf/second.xml")).unwrap();
    site.ok(&["sync"]);
    let names_volume = || server.record("set", "mets").contains("Label second");
    eventually("the volume's removal", || {
        (server.get("/works/second").status == 410).then_some(())
    });
    assert!(names_volume());

    site.ok(&["block", "second"]);
    server.await_status("/works/first/files/1.png", 403);
    server.await_status("/works/first/files/2.png", 200);
    eventually("the whole without its volume", || {
        (!names_volume()).then_some(())
    });
}

#[test]
fn unblocking_a_work_does_not_open_another_blocked_one_with_the_same_isbn() {
    let site = Site::new();
    let book = |id: &str, urn: &str| {
        let identifiers = format!(
            "<identifier type='isbn'>978-3-16-148410-0</identifier><identifier type='urn'>urn:nbn:de:0000-{urn}</identifier>"
        );
        Book::new(id, "Free", 1).add("d", &identifiers)
    };
    site.shelve(&book("a", "1"), "a");
    site.shelve(&book("c", "2"), "c");
    site.ok(&["sync"]);
    site.ok(&["block", "a"]);
    site.ok(&["block", "c"]);
    bag::remove(&site.path("archive/c"));
    site.shelve(&book("c2", "2"), "c2");
    site.ok(&["sync"]);
    site.ok(&["unblock", "a"]);
    assert_eq!(site.states(["a", "c2"]), ["open", "withheld"]);
    site.ok(&["unblock", "c"]);
    assert_eq!(site.states(["a", "c2"]), ["open", "open"]);
}

#[test]
fn a_block_after_the_removal_of_a_volume_reaches_as_far_as_one_before_it() {
    let urn = "<identifier type='urn'>urn:nbn:de:0000-1</identifier>";
    let site = Site::new();
    site.shelve(&Book::anchor("set", "Free", &["one", "two"]), "set");
    site.shelve(&Book::new("one", "Free", 1).add("d", urn), "one");
    site.shelve(&Book::new("sharer", "Free", 2), "shelf");
    let second = site.write("archive/shelf/two.xml", Book::new("two", "Free", 1).mets);
    site.ok(&["sync"]);
    bag::remove(&site.path("archive/one"));
    fs::remove_file(second).unwrap();
    site.ok(&["sync"]);

    site.ok(&["block", "set"]);
    site.shelve(&Book::new("renamed", "Free", 1).add("d", urn), "elsewhere");
    assert_eq!(site.states(["renamed", "sharer"]), ["withheld"; 2]);
    site.ok(&["unblock", "set"]);
    assert_eq!(site.states(["renamed", "sharer"]), ["open"; 2]);
}

#[test]
fn block_names_the_works_that_were_here_before_it_and_may_be_the_same() {
    let urn = "<identifier type='urn'>urn:nbn:de:0000-1</identifier>";
    let site = Site::new();
    site.shelve(&Book::new("first", "Free", 1).add("d", urn), "7");
    site.shelve(&Book::new("exported", "Free", 1).add("d", urn), "export");
    site.shelve(&Book::new("packed", "Free", 1), "7.zip");
    site.shelve(&Book::new("apart", "Free", 1), "apart");
    site.ok(&["sync"]);
    let advice = site.run(&["block", "first"]).err;
    let is_named = |id| advice.contains(&format!("`metsgate block {id}`"));
    assert_eq!(
        ["exported", "packed", "apart", "first"].map(is_named),
        [true, true, false, false]
    );
}

#[test]
fn a_whole_keeps_its_volumes_when_another_work_takes_its_folder() {
    // A year that is replaced within one sync has only changed its ID, and no longer points to the issue.
    for (replaced, syncs_between) in [("paper", true), ("paper", false), ("year", true)] {
        let site = Site::new();
        site.shelve(&Book::anchor("paper", "Free", &["year"]), "in-paper");
        site.shelve(&Book::anchor("year", "Free", &["issue"]), "in-year");
        site.shelve(&Book::new("issue", "Free", 1), "issue");
        site.ok(&["sync"]);
        let folder = format!("in-{replaced}");
        bag::remove(&site.path("archive").join(&folder));
        if syncs_between {
            site.ok(&["sync"]);
        }
        site.shelve(&Book::new("stranger", "Free", 1), &folder);
        site.ok(&["sync"]);
        let advice = site.run(&["block", "paper"]).err;
        assert_eq!(
            site.states(["issue"]),
            ["withheld"],
            "{replaced}, {syncs_between}"
        );
        assert_eq!(advice.contains("block stranger"), replaced == "paper");
    }
}

#[test]
fn unblocking_a_stranger_leaves_a_blocked_whole_its_late_volumes() {
    let isbn = "<identifier type='isbn'>978-3-16-148410-0</identifier>";
    let book = Book::new("stranger", "Free", 1);
    let series = Book::anchor("stranger", "Free", &["own"]);
    for (stranger, needs_new_block) in [(book, false), (series, true)] {
        let site = Site::new();
        site.shelve(&Book::anchor("set", "Free", &[]).add("d", isbn), "set");
        site.shelve(&Book::new("own", "Free", 1), "own");
        site.ok(&["sync"]);
        site.ok(&["block", "set"]);
        bag::remove(&site.path("archive/set"));
        site.shelve(&stranger.add("d", isbn), "stranger");
        site.ok(&["sync"]);
        let advice = site.ok(&["unblock", "stranger"]);
        assert_eq!(
            advice.contains("`metsgate block set` again"),
            needs_new_block
        );
        if needs_new_block {
            site.ok(&["block", "set"]);
        }
        site.shelve(&Book::new("late", "Free", 1).volume_of("set"), "late");
        assert_eq!(
            site.states(["late", "stranger", "own"]),
            ["withheld", "open", "open"]
        );
    }
}

#[test]
fn a_whole_that_is_down_and_gone_does_not_catch_the_volume_of_another_by_its_name() {
    let site = Site::new();
    let whole = |id| Book::anchor(id, "Free", &[]).with_volume("First", "band1/mets.xml");
    site.shelve(&whole("down"), "down");
    site.shelve(&Book::new("other", "Free", 1), "other");
    site.ok(&["sync"]);
    site.ok(&["block", "down"]);
    bag::remove(&site.path("archive/down"));
    site.ok(&["sync"]);
    site.shelve(&whole("free"), "free");
    site.shelve(&Book::new("volume", "Free", 1), "free/band1");
    assert_eq!(site.states(["volume"]), ["open"]);
}

#[test]
fn a_block_follows_files_that_are_renamed_one_by_one_to_a_new_id() {
    let mut site = newspaper();
    site.set("access.parts", "separate")
        .shelve(&Book::new("before", "Free", 1), "before");
    site.ok(&["sync"]);
    site.ok(&["block", "before"]);
    let mets = Book::new("after", "Free", 1)
        .mets
        .replace("1.png", "scan.png");
    site.write("archive/after/mets.xml", mets);
    fs::rename(
        site.path("archive/before/alto"),
        site.path("archive/after/alto"),
    )
    .unwrap();
    let scan = site.path("archive/after/scan.png");
    fs::rename(site.path("archive/before/1.png"), scan).unwrap();
    bag::remove(&site.path("archive/before"));
    assert_eq!(site.states(["after", "other"]), ["withheld", "open"]);
    site.ok(&["unblock", "after"]);
    assert_eq!(site.states(["after"]), ["open"]);
}

#[test]
fn a_shared_file_stays_down_when_it_is_renamed_in_the_work_that_shares_it() {
    for order in [
        &["block", "second"][..],
        &["block", "second", "--pages", "1"],
    ] {
        let first = Book::new("first", "Free", 2);
        let site = shared_shelf(&first);
        let server = site.serve();
        let files = || {
            site.ok(&["sync"]);
            server.catch_up();
            ["scan", "2"].map(|name| server.get(&format!("/works/first/files/{name}.png")).status)
        };
        site.ok(order);
        let scan = site.path("archive/shelf/scan.png");
        fs::rename(site.path("archive/shelf/1.png"), scan).unwrap();
        site.write(
            "archive/shelf/mets.xml",
            first.mets.replace("1.png", "scan.png"),
        );
        assert_eq!(files(), [403, 200], "{order:?}");
        site.ok(&[&["unblock"], &order[1..]].concat());
        assert_eq!(files(), [200, 200], "{order:?}");
    }
}

#[test]
fn a_new_file_with_the_same_bytes_is_not_taken_for_that_of_a_blocked_work() {
    let site = newspaper();
    site.ok(&["block", "other"]);
    bag::remove(&site.path("archive/other"));
    // The file system is likely to give these the inodes that have just become free.
    site.shelve(&Book::new("stranger", "Free", 1), "stranger");
    assert_eq!(site.states(["stranger"]), ["open"]);
}

/// The orders that close the first page of the work `down`.
const ORDERS: [&[&str]; 3] = [
    &["down"],
    &["down", "--pages", "1"],
    &["down", "--file", "1.png"],
];

fn status_after_sync(site: &Site, server: &Server, route: &str) -> u16 {
    site.ok(&["sync", "--allow-removals"]);
    server.catch_up();
    server.get(route).status
}

#[test]
fn a_blocked_file_that_was_moved_into_another_work_stays_down_when_that_is_packed() {
    for order in ORDERS {
        let mut site = Site::new();
        site.shelve(&Book::new("down", "Free", 2), "down");
        let server = site.set("access.parts", "separate").serve();
        site.ok(&[&["block"], order].concat());
        let host = |id| Book::new(id, "Free", 1).file("DOWNLOAD", "moved.png", bag::IMAGE);
        let folder = site.shelve(&host("host"), "host");
        fs::rename(site.path("archive/down/1.png"), folder.join("moved.png")).unwrap();
        bag::remove(&site.path("archive/down"));
        let status =
            |id| status_after_sync(&site, &server, &format!("/works/{id}/files/moved.png"));
        assert_eq!(status("host"), 403, "{order:?}");

        bag::remove(&folder);
        for id in ["host", "renamed"] {
            site.shelve(&host(id), "host.zip");
            assert_eq!(status(id), 403, "{order:?} {id}");
        }
    }
}

#[test]
fn unblocking_releases_a_file_that_was_moved_into_another_work() {
    for order in [ORDERS[0], ORDERS[2]] {
        let mut site = Site::new();
        site.shelve(&Book::new("down", "Free", 2), "down");
        let server = site.set("access.parts", "separate").serve();
        site.ok(&[&["block"], order].concat());
        let host = Book::new("host", "Free", 1).file("DOWNLOAD", "moved.png", "");
        let folder = site.shelve(&host, "host");
        fs::rename(site.path("archive/down/1.png"), folder.join("moved.png")).unwrap();
        bag::remove(&site.path("archive/down"));
        let route = "/works/host/files/moved.png";
        assert_eq!(status_after_sync(&site, &server, route), 403, "{order:?}");
        site.ok(&[&["unblock"], order].concat());
        server.await_status(route, 200);
    }
}

#[test]
fn a_blocked_zip_stays_down_as_a_file_of_another_package() {
    for order in ORDERS {
        let mut site = Site::new();
        let zip = site.shelve(&Book::new("down", "Free", 2), "down.zip");
        let packed = fs::read(&zip).unwrap();
        let server = site.set("access.parts", "separate").serve();
        site.ok(&[&["block"], order].concat());
        let host = Book::new("host", "Free", 1).file("DOWNLOAD", "down.zip", packed);
        bag::write(&bagged(host.tree()), &site.path("archive/host"));
        fs::rename(zip, site.path("archive/host/data/down.zip")).unwrap();
        let route = "/works/host/files/data/down.zip";
        assert_eq!(status_after_sync(&site, &server, route), 403, "{order:?}");
    }
}

#[test]
fn a_zip_with_a_blocked_part_stays_down_when_the_folder_around_it_is_packed() {
    let packed = bag::pack(&Book::new("down", "Free", 2).tree(), "down.zip").unwrap();
    let host = Book::new("host", "Free", 1).file("DOWNLOAD", "down.zip", packed);
    let mut site = Site::new();
    let folder = site.shelve(&host, "host");
    let server = site.set("access.parts", "separate").serve();
    site.ok(&["block", "down", "--pages", "1"]);
    bag::remove(&folder);
    site.shelve(&host, "host.zip");
    assert_eq!(
        status_after_sync(&site, &server, "/works/host/files/down.zip"),
        403
    );
}

#[test]
fn the_files_of_a_removed_work_are_known_though_another_has_taken_its_place() {
    let mut site = newspaper();
    site.set("access.parts", "separate");
    let folder = site.shelve(&Book::new("down", "Free", 2), "inbox");
    let server = site.serve();
    fs::rename(folder, site.path("aside")).unwrap();
    site.ok(&["sync"]);
    site.shelve(&Book::new("stranger", "Free", 1), "inbox");
    site.ok(&["sync"]);
    site.ok(&["block", "down"]);
    let host = Book::new("host", "Free", 1).file("DOWNLOAD", "moved.png", "");
    let folder = site.shelve(&host, "host");
    fs::rename(site.path("aside/1.png"), folder.join("moved.png")).unwrap();
    assert_eq!(
        status_after_sync(&site, &server, "/works/host/files/moved.png"),
        403
    );
    assert_eq!(site.states(["stranger"]), ["open"]);
}

#[test]
fn a_hard_link_does_not_take_an_unrelated_work_down() {
    let site = newspaper();
    let folder = site.shelve(&Book::new("linked", "Free", 2), "linked");
    fs::remove_file(folder.join("2.png")).unwrap();
    fs::hard_link(site.path("archive/other/1.png"), folder.join("2.png")).unwrap();
    site.ok(&["sync"]);
    site.ok(&["block", "other", "--pages", "1"]);
    site.write(
        "archive/linked/mets.xml",
        Book::titled("linked", "Edited", "Free", 2).mets,
    );
    assert_eq!(site.states(["linked"]), ["open"]);
}

#[test]
fn a_late_volume_finds_a_blocked_whole_by_the_place_that_it_has_left() {
    for new_place in [None, Some("quarantine/gesamt")] {
        let site = Site::new();
        let whole = Book::anchor("whole", "Free", &[]);
        site.shelve(&whole, "one/gesamt");
        site.shelve(&Book::anchor("stranger", "Free", &[]), "other/gesamt");
        site.ok(&["sync"]);
        site.ok(&["block", "whole"]);
        bag::remove(&site.path("archive/one/gesamt"));
        if let Some(place) = new_place {
            site.shelve(&whole, place);
        }
        site.ok(&["sync"]);
        let late = Book::new("late", "Free", 1).below("../gesamt/mets.xml");
        site.shelve(&late, "one/late");
        let states = site.states(["late", "stranger"]);
        assert_eq!(states, ["withheld", "open"], "{new_place:?}");
        site.ok(&["unblock", "whole"]);
        assert_eq!(site.states(["late"]), ["open"], "{new_place:?}");
    }
}
