//! Runs OpenJPEG in a process of its own, with limits and confined. It is C, and a damaged file must cost no more than its image.
//!
//! The process is this binary. It gets a line of JSON and the excerpt, and answers with a line of JSON and the samples.

use std::io::{self, BufRead, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{ExitCode, Stdio};

use jpeg2k::{ColorSpace, DecodeArea, DecodeParameters, Image, ImageComponent};
use rustix::process::{Resource, Rlimit, Signal, setrlimit};
use serde::{Deserialize, Serialize};

use super::codestream::Rectangle;
use super::command::command;
use super::confinement::{self, Confinement, TRIAL_ARGUMENT};
use super::excerpt::SparseCodestream;
use crate::base::limits::{self, MB};
use crate::picture::Size;
use crate::picture::format::DecodeError;
use crate::picture::raster::{ColourModel, ycbcr_to_rgb};
use crate::picture::source::DECODER_FAILED;

/// An image has at most four colours and an alpha, and this leaves room for a few channels of other use.
const MOST_COMPONENTS: u64 = 16;

const SHORT_OF_MEMORY: &str = "short of memory";

#[derive(Serialize, Deserialize)]
struct Order {
    area: Rectangle,
    halvings: u8,
    size: Size,
    bytes: usize,
    holes: Vec<(usize, usize)>,
    /// A trial has shown that this system gives no filter, and may kill whoever asks for one.
    #[serde(default)]
    goes_unconfined: bool,
}

/// Interleaved, eight bits to the sample.
#[derive(Serialize, Deserialize)]
pub struct Pixels {
    pub ink: ColourModel,
    pub has_alpha: bool,
    #[serde(skip)]
    pub samples: Vec<u8>,
}

/// How one run of the decoder ended, unless the machine was at fault.
pub enum DecoderExit {
    Decoded(Pixels),
    Refused(DecodeError),
    /// Once, that may have been anything. Twice, it is the image.
    Crashed,
}

pub fn decode(
    SparseCodestream { bytes, holes }: SparseCodestream,
    area: Rectangle,
    halvings: u8,
    threads: usize,
) -> io::Result<DecoderExit> {
    let size = Size::new(
        area.halved(halvings).width() as u32,
        area.halved(halvings).height() as u32,
    );
    let goes_unconfined = *confinement::confinement().map_err(not_started)? != Confinement::Holds;
    let mut command = command()?;
    command
        .env("OPJ_NUM_THREADS", threads.to_string())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped());
    let mut child = command.spawn().map_err(not_started)?;
    let order = Order {
        area,
        halvings,
        size,
        bytes: bytes.len(),
        holes,
        goes_unconfined,
    };
    let order = serde_json::to_string(&order)? + "\n";
    if let Some(mut input) = child.stdin.take() {
        // If it has ended early, its status says why.
        let _ = input
            .write_all(order.as_bytes())
            .and_then(|()| input.write_all(&bytes));
    }
    drop(bytes);
    let mut answer = String::new();
    let mut samples = Vec::with_capacity(size.pixels() as usize * 3);
    let mut read = Ok(0);
    if let Some(output) = child.stdout.take() {
        // A process that has been taken over must not fill the server's memory. It ends when the pipe closes.
        let mut output = io::BufReader::new(output.take(MB + size.pixels() * MOST_COMPONENTS));
        read = output
            .read_line(&mut answer)
            .and_then(|_| output.read_to_end(&mut samples));
    }
    let status = child.wait()?;
    let has_ended_by = |signals: &[Signal]| {
        signals
            .iter()
            .any(|signal| status.signal() == Some(signal.as_raw()))
    };
    if has_ended_by(&[Signal::XCPU]) {
        return Ok(DecoderExit::Refused(DECODER_FAILED.into()));
    }
    if has_ended_by(&[
        Signal::SEGV,
        Signal::BUS,
        Signal::FPE,
        Signal::ILL,
        Signal::SYS,
    ]) {
        return Ok(DecoderExit::Crashed);
    }
    // Rust aborts when it cannot allocate, and the kernel kills.
    let short_of_memory = || {
        io::Error::new(
            io::ErrorKind::OutOfMemory,
            "the JPEG 2000 decoder was stopped",
        )
    };
    if read.is_err() || !status.success() {
        return Err(short_of_memory());
    }
    match serde_json::from_str::<Result<Pixels, String>>(&answer) {
        Ok(Ok(pixels)) => Ok(DecoderExit::Decoded(Pixels { samples, ..pixels })),
        Ok(Err(cause)) if cause == SHORT_OF_MEMORY => Err(short_of_memory()),
        Ok(Err(cause)) => Ok(DecoderExit::Refused(cause.into())),
        Err(_) => Ok(DecoderExit::Crashed),
    }
}

/// Without its kind, which would be taken for a missing file of the archive.
fn not_started(error: io::Error) -> io::Error {
    io::Error::other(format!("the JPEG 2000 decoder cannot be started: {error}"))
}

/// Writes one component into every `stride`th sample. One with fewer pixels is stretched.
fn interleave(
    component: &ImageComponent,
    size: Size,
    samples: &mut [u8],
    stride: usize,
) -> Option<()> {
    let bits = component.precision();
    let values = Some(component)
        .filter(|own| own.width() * own.height() > 0)?
        .data();
    let offset = if component.is_signed() {
        1 << (bits - 1)
    } else {
        0
    };
    let eight_bits = |value: i32| {
        let value = (i64::from(value) + offset).max(0);
        (if bits >= 8 {
            value >> (bits - 8)
        } else {
            value * 255 / ((1 << bits) - 1)
        })
        .min(255) as u8
    };
    let [width, height] = [size.width, size.height].map(|side| side as usize);
    let own_width = component.width() as usize;
    for (y, row) in samples.chunks_mut(width * stride).enumerate().take(height) {
        let own = &values[y * component.height() as usize / height * own_width..][..own_width];
        if own_width == width {
            for (pixel, value) in row.chunks_mut(stride).zip(own) {
                pixel[0] = eight_bits(*value);
            }
        } else {
            for (x, pixel) in row.chunks_mut(stride).enumerate() {
                pixel[0] = eight_bits(own[x * own_width / width]);
            }
        }
    }
    Some(())
}

/// OpenJPEG fails alike on damage and when it cannot allocate. So this tries whether the memory would have been there.
fn cause_of_failure(order: &Order, file: &[u8]) -> &'static str {
    let needed = 64 * MB + 2 * file.len() as u64 + 48 * order.size.pixels();
    let mut trial = Vec::<u8>::new();
    let is_there = trial.try_reserve_exact(needed as usize).is_ok();
    std::hint::black_box(&trial);
    if is_there {
        "its JPEG 2000 data is damaged"
    } else {
        SHORT_OF_MEMORY
    }
}

fn decode_here(order: &Order, file: &[u8]) -> Result<Pixels, String> {
    let Rectangle {
        left,
        top,
        right,
        bottom,
    } = order.area;
    let area = DecodeArea::new(left as u32, top as u32, right as u32, bottom as u32);
    let parameters = DecodeParameters::new()
        .strict(true)
        .reduce(order.halvings.into())
        .decode_area(Some(area));
    // CVE-2025-54874 needs a caller that hands `opj_read_header` an image pointer which is not null. jpeg2k 0.10 sets
    // it to null first (`codec.rs`, `read_header`), and this is our only call.
    let image =
        Image::from_bytes_with(file, parameters).map_err(|_| cause_of_failure(order, file))?;
    let components = image.components();
    let space = image.color_space();
    let colours = components
        .iter()
        .filter(|component| !component.is_alpha())
        .count();
    let ink = match colours {
        0..=2 => ColourModel::Grey,
        3 => ColourModel::Rgb,
        _ if matches!(space, ColorSpace::SRGB | ColorSpace::SYCC) => ColourModel::Rgb,
        _ => ColourModel::Cmyk,
    };
    let mut samples = vec![0; order.size.pixels() as usize * components.len()];
    for (at, component) in components.iter().enumerate() {
        interleave(component, order.size, &mut samples[at..], components.len())
            .ok_or("a component has no pixels")?;
    }
    if matches!(space, ColorSpace::SYCC) && ink == ColourModel::Rgb {
        for pixel in samples
            .chunks_mut(components.len())
            .filter_map(|pixel| pixel.first_chunk_mut())
        {
            ycbcr_to_rgb(pixel);
        }
    }
    Ok(Pixels {
        ink,
        has_alpha: components.len() > ink.colours(),
        samples,
    })
}

fn limit_resources(order: &Order, file_bytes: usize) {
    let memory = 512 * MB + 3 * file_bytes as u64 + 100 * order.size.pixels();
    for (resource, most) in [
        (Resource::Data, memory),
        (Resource::Cpu, limits::DECODE_SECONDS),
        (Resource::Core, 0),
        (Resource::Fsize, 0),
    ] {
        // The hard limit is a little higher, so that the process ends by SIGXCPU. A lower one from outside stays.
        let _ = setrlimit(
            resource,
            Rlimit {
                current: Some(most),
                maximum: Some(most + most / 10),
            },
        );
    }
}

fn serve_order() -> io::Result<()> {
    let mut input = io::stdin().lock();
    let mut line = String::new();
    input.read_line(&mut line)?;
    let order: Order = serde_json::from_str(&line)?;
    let mut file =
        vec![0; order.bytes + order.holes.iter().map(|(_, length)| length).sum::<usize>()];
    limit_resources(&order, file.len());
    if !order.goes_unconfined {
        confinement::confine_this_process().map_err(|error| io::Error::other(error.to_string()))?;
    }
    let mut read = 0;
    let mut skipped = 0;
    for &(at, length) in order.holes.iter().chain([&(order.bytes, 0)]) {
        input.read_exact(&mut file[read + skipped..at + skipped])?;
        read = at;
        skipped += length;
    }
    let outcome = decode_here(&order, &file);
    let mut output = io::stdout().lock();
    writeln!(output, "{}", serde_json::to_string(&outcome)?)?;
    output
        .write_all(outcome.as_ref().map_or(&[], |pixels| &pixels.samples))
        .and_then(|()| output.flush())
}

/// All that the decoder's process does.
pub fn run_decoder() -> ExitCode {
    if std::env::args_os()
        .nth(2)
        .is_some_and(|second| second == TRIAL_ARGUMENT)
    {
        return confinement::try_to_escape();
    }
    if serve_order().is_ok() {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}
