//! Reads a file forwards, and knows how much of it is left.

use std::io::{self, BufReader, Read, Seek};

/// A file in which bytes can be passed over.
pub trait Forward: Read {
    fn pass(&mut self, bytes: u64) -> io::Result<()>;
}

impl<R: Read + Seek> Forward for BufReader<R> {
    fn pass(&mut self, bytes: u64) -> io::Result<()> {
        self.seek_relative(bytes as i64)
    }
}

/// A file in a container, whose bytes must be read to be passed.
pub struct Unseekable<R>(pub R);

impl<R: Read> Read for Unseekable<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl<R: Read> Forward for Unseekable<R> {
    fn pass(&mut self, bytes: u64) -> io::Result<()> {
        io::copy(&mut self.take(bytes), &mut io::sink()).map(drop)
    }
}

/// Going beyond the file's end fails with `UnexpectedEof`.
pub struct ForwardCursor<'a> {
    reader: &'a mut dyn Forward,
    left: u64,
}

impl<'a> ForwardCursor<'a> {
    pub fn new(reader: &'a mut dyn Forward, size: u64) -> Self {
        Self { reader, left: size }
    }

    pub fn left(&self) -> u64 {
        self.left
    }

    fn use_up(&mut self, bytes: u64) -> io::Result<()> {
        self.left = self
            .left
            .checked_sub(bytes)
            .ok_or(io::ErrorKind::UnexpectedEof)?;
        Ok(())
    }

    pub fn skip(&mut self, bytes: u64) -> io::Result<()> {
        self.use_up(bytes)?;
        self.reader.pass(bytes)
    }

    pub fn fill(&mut self, buffer: &mut [u8]) -> io::Result<()> {
        self.use_up(buffer.len() as u64)?;
        self.reader.read_exact(buffer)
    }

    pub fn bytes<const N: usize>(&mut self) -> io::Result<[u8; N]> {
        let mut bytes = [0; N];
        self.fill(&mut bytes)?;
        Ok(bytes)
    }
}

pub fn big_endian(bytes: &[u8]) -> u64 {
    bytes
        .iter()
        .fold(0, |sum, byte| sum << 8 | u64::from(*byte))
}

pub fn little_endian(bytes: &[u8]) -> u64 {
    bytes
        .iter()
        .rfold(0, |sum, byte| sum << 8 | u64::from(*byte))
}
