//! Numbers the objects of a file and notes where each begins. pdf-writer does that only for a file in memory.

use std::io::Write;

use flate2::Compression;
use flate2::write::ZlibEncoder;
use pdf_writer::{Chunk, Filter, Ref};

/// The second line tells programs that the file is binary (ISO 32000-1, section 7.5.2).
const HEADER: &[u8] = b"%PDF-1.7\n%\x80\x80\x80\x80\n";

/// The objects that have been written, and the bytes that have not been taken yet.
pub struct PdfObjects {
    /// By number, from 1.
    offsets: Vec<u64>,
    taken: u64,
    pending: Vec<u8>,
}

impl PdfObjects {
    pub fn new() -> Self {
        Self {
            offsets: Vec::new(),
            taken: 0,
            pending: HEADER.into(),
        }
    }

    /// Each number must be written before the end.
    pub fn reserve(&mut self) -> Ref {
        self.offsets.push(0);
        Ref::new(self.offsets.len() as i32)
    }

    /// `fill` writes the one object `id`.
    pub fn write(&mut self, id: Ref, fill: impl FnOnce(&mut Chunk, Ref)) {
        let mut chunk = Chunk::new();
        fill(&mut chunk, id);
        self.offsets[id.get() as usize - 1] = self.taken + self.pending.len() as u64;
        self.pending.extend_from_slice(chunk.as_bytes());
    }

    pub fn add(&mut self, fill: impl FnOnce(&mut Chunk, Ref)) -> Ref {
        let id = self.reserve();
        self.write(id, fill);
        id
    }

    pub fn add_stream(&mut self, bytes: &[u8]) -> Ref {
        let mut packed = ZlibEncoder::new(Vec::new(), Compression::fast());
        // Writing to memory cannot fail.
        let packed = packed
            .write_all(bytes)
            .and_then(|()| packed.finish())
            .unwrap_or_default();
        self.add(|chunk, id| {
            chunk.stream(id, &packed).filter(Filter::FlateDecode);
        })
    }

    pub fn take(&mut self) -> Vec<u8> {
        self.taken += self.pending.len() as u64;
        std::mem::take(&mut self.pending)
    }

    /// The rest of the file, with its cross-reference table (section 7.5.4).
    pub fn finish(mut self, catalogue: Ref, information: Ref) -> Vec<u8> {
        let start = self.taken + self.pending.len() as u64;
        let size = self.offsets.len() + 1;
        let entries: String = self
            .offsets
            .iter()
            .map(|offset| format!("{offset:010} 00000 n\r\n"))
            .collect();
        let trailer = format!(
            "<< /Size {size} /Root {} 0 R /Info {} 0 R >>",
            catalogue.get(),
            information.get()
        );
        let end = format!(
            "xref\n0 {size}\n0000000000 65535 f\r\n{entries}trailer\n{trailer}\nstartxref\n{start}\n%%EOF\n"
        );
        self.pending.extend(end.bytes());
        self.pending
    }
}
