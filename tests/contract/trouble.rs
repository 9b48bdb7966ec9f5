//! Rules outlast odd, damaged, half-copied, unreachable and renamed packages.

use crate::support::*;

#[test]
fn a_deeply_nested_work_keeps_every_section_and_stops_no_other() {
    let site = Site::with(&[Bag::new("healthy", "Free")]);
    let nested = "<div TYPE='chapter' LABEL='Level'>".repeat(150) + &"</div>".repeat(150);
    site.shelve(&Book::new("deep", "Free", 1).add("work", &nested), "deep");
    let server = site.serve();
    assert_eq!(server.ids(""), "deep healthy");
    assert_eq!(server.record("deep", "mets").matches("LABEL=\"Level\"").count(), 150);
    assert_eq!(
        ["/works/deep", "/works/deep/read", "/iiif/deep/manifest.json"].map(|at| server.get(at).status),
        [200; 3]
    );
    assert_eq!(codes(&site.status("deep")), ["sections-flattened"]);
}

#[test]
fn a_package_at_a_very_long_path_is_passed_over_with_an_alert() {
    let site = Site::with(&[Bag::new("healthy", "Free")]);
    let mut rng = fastrand::Rng::with_seed(1);
    let folders: Vec<String> = (0..15).map(|_| (0..230).map(|_| rng.alphanumeric()).collect()).collect();
    site.put(&Bag::new("far", "Free"), &folders.join("/"));
    let ran = site.run(&["sync"]);
    assert!(ran.code == 1 && ran.err.contains("exceeds 2000 bytes"), "{}", ran.err);
    assert_eq!(site.serve().ids(""), "healthy");
}
