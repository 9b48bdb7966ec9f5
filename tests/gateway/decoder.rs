//! The process that runs OpenJPEG can reach nothing but its pipes.

use std::collections::BTreeMap;
use std::io::Write;
use std::process::Stdio;
use std::sync::atomic::{AtomicBool, Ordering};

use rustix::process::{Pid, Signal, kill_process};
use seccompiler::{BpfProgram, SeccompAction, SeccompFilter};

use crate::support::*;

const DECODER: &str = "--internal-jpeg2000-decoder";

#[test]
fn the_decoder_cannot_open_a_file_or_a_socket_or_start_a_program() {
    let said = Site::new().ok(&[DECODER, "--try-to-escape"]);
    assert_eq!(
        said,
        "it cannot open a file\nit cannot make a socket\nit cannot start a program\n"
    );
}

#[test]
fn the_decoder_is_confined_before_it_reads_any_byte_of_an_image() {
    let site = Site::new();
    let mut decoder = site
        .command(&[DECODER])
        .stdin(Stdio::piped())
        .spawn()
        .unwrap();
    let filters = |process: &str| {
        let status = std::fs::read_to_string(format!("/proc/{process}/status")).unwrap();
        status
            .lines()
            .find_map(|line| {
                line.strip_prefix("Seccomp_filters:")?
                    .trim()
                    .parse::<u32>()
                    .ok()
            })
            .unwrap()
    };
    let order = serde_json::json!({
        "area": { "left": 0, "top": 0, "right": 1, "bottom": 1 },
        "halvings": 0,
        "size": { "width": 1, "height": 1 },
        "bytes": 100,
        "holes": [],
    });
    writeln!(decoder.stdin.as_mut().unwrap(), "{order}").unwrap();
    eventually("the filter", || {
        (filters(&decoder.id().to_string()) > filters("thread-self")).then_some(())
    });
    decoder.wait().unwrap();
}

/// Serves a JPEG 2000 page, and returns the log. `refusal` is what the kernel does to a process that asks for a filter.
fn log_of_server_under(refusal: Option<SeccompAction>) -> String {
    // A filter holds for the thread that sets it and for the processes that this starts, so no other test meets it.
    let serve = move || {
        if let Some(refusal) = refusal {
            let calls = BTreeMap::from([(libc::SYS_seccomp, Vec::new())]);
            let architecture = std::env::consts::ARCH.try_into().unwrap();
            let filter =
                SeccompFilter::new(calls, SeccompAction::Allow, refusal, architecture).unwrap();
            seccompiler::apply_filter(&BpfProgram::try_from(filter).unwrap()).unwrap();
        }
        let master = std::fs::read(project("tests/fixtures/jpeg2000/layers.jp2")).unwrap();
        let (_site, server) = Site::serving(
            &Book::new("w", "Free", 1)
                .edit("1.png", "1.jp2")
                .beside("1.jp2", master),
        );
        assert_eq!(
            server
                .get("/works/w/pages/1/default.jpg")
                .image()
                .dimensions(),
            (48, 40)
        );
        server.log()
    };
    std::thread::spawn(serve).join().unwrap()
}

#[test]
fn where_the_kernel_refuses_the_filter_images_are_decoded_and_serve_says_so_once() {
    let refusals = [
        None,
        Some(SeccompAction::Errno(libc::EPERM as u32)),
        Some(SeccompAction::KillProcess),
    ];
    assert_eq!(
        refusals.map(|refusal| log_of_server_under(refusal)
            .matches("is not confined")
            .count()),
        [0, 1, 1]
    );
}

/// The processes that a server has started, whichever of its threads did it.
fn children_of(server: &Server) -> Vec<String> {
    let threads = std::fs::read_dir(format!("/proc/{}/task", server.child.id()))
        .unwrap()
        .flatten();
    let lists =
        threads.filter_map(|thread| std::fs::read_to_string(thread.path().join("children")).ok());
    lists
        .collect::<String>()
        .split_whitespace()
        .map(str::to_owned)
        .collect()
}

/// Kills decoders, as the kernel does when memory is short, until one request has lost its own.
#[test]
fn a_decoder_that_is_killed_leaves_no_placeholder_and_no_finding() {
    let master = std::fs::read(project("tests/fixtures/jpeg2000/layers.jp2")).unwrap();
    let book = Book::new("w", "Free", 1)
        .edit("1.png", "1.jp2")
        .beside("1.jp2", master);
    let (site, server) = Site::serving(&book);
    let regions =
        (1..=40).flat_map(|width| (1..=40).map(move |height| format!("0,0,{width},{height}")));
    let mut routes = regions.map(|region| format!("/iiif/w/1/{region}/max/0/default.png"));
    let is_over = AtomicBool::new(false);
    let refused = std::thread::scope(|scope| {
        scope.spawn(|| {
            while !is_over.load(Ordering::SeqCst) {
                for child in children_of(&server) {
                    // It may have ended by itself.
                    let _ =
                        kill_process(Pid::from_raw(child.parse().unwrap()).unwrap(), Signal::KILL);
                }
            }
        });
        let refused = routes
            .find(|route| try_send(server.request(HOME, route)).is_ok_and(|got| got.status == 503));
        is_over.store(true, Ordering::SeqCst);
        refused
    });
    let (_other_site, undisturbed) = Site::serving(&book);
    let refused = refused.unwrap();
    assert_eq!(
        server.get(&refused).image(),
        undisturbed.get(&refused).image()
    );
    assert_eq!(
        server
            .get("/works/w/pages/1/default.jpg")
            .image()
            .dimensions(),
        (48, 40)
    );
    assert_eq!(codes(&site.status("w")), [""; 0]);
}
