//! A state folder on a small disk of its own, which only the server's mount namespace has.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::PathBuf;
use std::process::Command;

use crate::support::*;

const BINARY: &str = env!("CARGO_BIN_EXE_metsgate");

/// The catalogue must lie on the disk that fills.
fn site_on_sqlite() -> Site {
    let mut site = Site::new();
    site.settings
        .retain(|(name, _)| !name.ends_with("DATABASE_URL"));
    site
}

fn command_in(site: &Site, program: &str) -> Command {
    let mut command = Command::new(program);
    command
        .current_dir(site.path(""))
        .env_clear()
        .envs(site.settings.clone());
    command.env("PATH", std::env::var_os("PATH").unwrap());
    command
}

/// Starts a server that has a disk of 40 MB at `folder`.
fn serve_with_disk_at(site: &Site, folder: &str) -> Server {
    fs::create_dir_all(site.path(folder)).unwrap();
    let script = format!("mount -t tmpfs -o size=40m tmpfs {folder} && exec \"$0\" serve");
    let mut command = command_in(site, "unshare");
    command.args(["--map-root-user", "--mount", "sh", "-c", &script, BINARY]);
    site.launch_by(command).once_synced()
}

/// A path of the site, as the server sees it.
fn seen_by(server: &Server, path: &str) -> PathBuf {
    format!("/proc/{}/cwd/{path}", server.child.id()).into()
}

fn block_beside(site: &Site, server: &Server, id: &str) {
    let mut command = command_in(site, "nsenter");
    command.args([
        "--user",
        "--mount",
        "--preserve-credentials",
        "--wd",
        "--target",
        &server.child.id().to_string(),
    ]);
    let output = command.args([BINARY, "block", id]).output().unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    server.await_status(&format!("/works/{id}/pages/1/default.jpg"), 410);
}

#[test]
fn regions_do_not_fill_the_disk_and_a_takedown_has_room() {
    let site = site_on_sqlite();
    site.shelve(&Book::new("w", "Free", 1).with_noise(1, 1000), "w");
    let server = serve_with_disk_at(&site, "state");
    let mut bytes_served = 0;
    for left in 0..60 {
        let region = server.get(&format!("/iiif/w/1/{left},0,900,1000/max/0/default.png"));
        assert_eq!(region.status, 200);
        bytes_served += region.body.len();
    }
    assert!(bytes_served > 50_000_000, "{bytes_served}");
    fs::write(seen_by(&server, "state/proof-of-room"), vec![1; 4_000_000]).unwrap();
    block_beside(&site, &server, "w");
}

#[test]
fn a_takedown_has_room_on_a_disk_that_another_program_has_filled() {
    let site = site_on_sqlite();
    site.shelve(&Book::new("w", "Free", 1), "w");
    site.shelve(&Book::new("other", "Free", 1), "other");
    let server = serve_with_disk_at(&site, "state");
    let reserve_bytes =
        || fs::metadata(seen_by(&server, "state/takedown-reserve")).map_or(0, |file| file.len());
    eventually("room is set aside", || {
        (reserve_bytes() == 8 << 20).then_some(())
    });
    let mut filler = File::create(seen_by(&server, "state/filler")).unwrap();
    assert_eq!(
        io::copy(&mut io::repeat(1), &mut filler)
            .unwrap_err()
            .kind(),
        ErrorKind::StorageFull
    );
    assert_eq!(server.get("/works/other/pages/1/default.jpg").status, 200);
    block_beside(&site, &server, "w");
}

#[test]
fn the_text_index_may_be_a_mount_point() {
    let mut site = site_on_sqlite();
    site.set("search.text", "true")
        .shelve(&Book::new("w", "Free", 1), "w");
    let server = serve_with_disk_at(&site, "state/text-index");
    eventually("the text is found", || {
        server
            .get("/?q=page1&in=text")
            .text()
            .contains("<mark>")
            .then_some(())
    });
    assert!(seen_by(&server, "state/text-index/meta.json").exists());
    assert!(!site.path("state/text-index/meta.json").exists());
}
