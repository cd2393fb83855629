//! From a file to bytes, and from bytes to text, whatever its encoding and line endings.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::bufread::GzDecoder;

use crate::error::bail;
use crate::{Error, Result, limits, memory};

/// How a zip archive starts.
pub(crate) const ZIP_MAGIC: &[u8] = b"PK\x03\x04";
const GZIP_MAGIC: &[u8] = b"\x1F\x8B";
/// The bytes that one task reads.
#[cfg(unix)]
const BYTES_PER_TASK: usize = 8 << 20;
/// The bytes that are first asked of a stream.
const FIRST_PORTION: u64 = 1 << 16;
/// The bytes at the start of a file from which its kind is guessed.
const SAMPLE_BYTES: usize = 400;
const WORK: &str = "reading the file";

pub(crate) fn check_size(bytes: u64) -> Result<()> {
    if bytes > limits::FILE_BYTES {
        bail!(
            Limit,
            "{bytes} bytes are past the limit of a file, {} GiB; use a smaller one",
            limits::FILE_BYTES >> 30
        );
    }
    Ok(())
}

fn unreadable(error: std::io::Error) -> Error {
    Error::Input(format!("cannot read it: {error}; check the path"))
}

pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let mut file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    check_size(size)?;

    let mut bytes = memory::zeroed(size as usize, WORK)?;
    fill(&mut file, &mut bytes).map_err(unreadable)?;
    read_rest(&mut file, &mut bytes)?;
    Ok(bytes)
}

/// Appends all of `stream`.
pub(crate) fn read_rest(stream: &mut dyn Read, bytes: &mut Vec<u8>) -> Result<()> {
    read_in_portions(stream, bytes, unreadable)
}

/// The contents of a gzip file, and any other `bytes` as they are.
///
/// The file may have several members, and the zeros with which a tape or a block device pads it.
pub(crate) fn unpack(bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
    if !bytes.starts_with(GZIP_MAGIC) {
        return Ok(Cow::Borrowed(bytes));
    }
    let damaged = |cause| {
        Error::Input(format!(
            "this is no whole .gz file ({cause}); pack it again"
        ))
    };
    let mut unpacked = Vec::new();
    let mut sized = 0;
    let mut rest = bytes;
    while let Some(start) = rest.iter().position(|&byte| byte != 0) {
        let mut member = GzDecoder::new(&rest[start..]);
        read_in_portions(&mut member, &mut unpacked, damaged)?;
        rest = member.into_inner();

        // Short members fill no portion, so their total is sized here, each time that it has doubled.
        if !rest.is_empty() && unpacked.len() > 2 * sized {
            sized = unpacked.len();
            memory::require(3.0 * sized as f64, WORK)?;
        }
    }
    Ok(Cow::Owned(unpacked))
}

/// A stream does not tell its size, so it is read in doubling portions, each sized first.
fn read_in_portions(
    stream: &mut dyn Read,
    bytes: &mut Vec<u8>,
    explain: fn(std::io::Error) -> Error,
) -> Result<()> {
    let mut portion = FIRST_PORTION;
    loop {
        let count = stream.take(portion).read_to_end(bytes).map_err(explain)?;
        check_size(bytes.len() as u64)?;
        if (count as u64) < portion {
            return Ok(());
        }
        let size = bytes.len() as u64;
        portion = size.min(limits::FILE_BYTES + 1 - size);
        memory::require(3.0 * size as f64, WORK)?;
    }
}

/// Reads the start of `file`. Touching fresh pages is most of the cost, so all threads share it.
fn fill(file: &mut File, bytes: &mut [u8]) -> std::io::Result<()> {
    #[cfg(unix)]
    if bytes.len() > BYTES_PER_TASK {
        use rayon::prelude::*;
        use std::io::{Seek, SeekFrom};
        use std::os::unix::fs::FileExt;

        file.seek(SeekFrom::Start(bytes.len() as u64))?;
        return bytes
            .par_chunks_mut(BYTES_PER_TASK)
            .enumerate()
            .try_for_each(|(task, part)| file.read_exact_at(part, (task * BYTES_PER_TASK) as u64));
    }
    file.read_exact(bytes)
}

/// The text of `bytes`, with "\n" or "\r\n" at the ends of its lines.
///
/// A byte-order mark decides the encoding. Without one, zero bytes mean UTF-16, and what is not UTF-8
/// is Windows-1252. A wrong guess there changes only labels: digits are the same in all code pages.
pub(crate) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    refuse_other_formats(bytes)?;
    let mut text = to_unicode(bytes)?;
    if memchr::memchr(0, text.as_bytes()).is_some() {
        bail!(
            Input,
            "no reading fits this file: it is not a text file in UTF-8, UTF-16 or Windows-1252, nor .npy, .npz, .xlsx or .ods; save it as CSV"
        );
    }

    let is_lone_return = |at: usize| text.as_bytes().get(at + 1) != Some(&b'\n');
    if memchr::memchr_iter(b'\r', text.as_bytes()).any(is_lone_return) {
        memory::require(2.0 * text.len() as f64, WORK)?;
        text = Cow::Owned(text.replace("\r\n", "\n").replace('\r', "\n"));
    }

    if trim(&text).is_empty() {
        bail!(Input, "the file is empty");
    }
    Ok(text)
}

/// Names the binary formats that are given by mistake, each with its remedy.
fn refuse_other_formats(bytes: &[u8]) -> Result<()> {
    const OLD_WORKBOOK_MAGIC: &[u8] = b"\xD0\xCF\x11\xE0";
    const PACKERS: [(&[u8], &str); 4] = [
        (GZIP_MAGIC, "gunzip"),
        (b"BZh91AY&SY", "bunzip2"),
        (b"\xFD7zXZ\0", "unxz"),
        (b"\x28\xB5\x2F\xFD", "unzstd"),
    ];

    if bytes.starts_with(ZIP_MAGIC) || bytes.starts_with(OLD_WORKBOOK_MAGIC) {
        bail!(
            Input,
            "this is an archive, or a workbook that is old or locked; save the sheet as .xlsx or CSV"
        );
    }
    if let Some((_, tool)) = PACKERS.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        bail!(
            Input,
            "this file is compressed; unpack it with {tool} first"
        );
    }
    if bytes.starts_with(b"MATLAB ") && bytes.iter().take(SAMPLE_BYTES).any(|&byte| byte == 0) {
        bail!(
            Input,
            "this is a MAT-file; save the numbers as CSV, with writematrix"
        );
    }
    if bytes.starts_with(crate::formats::exchange::npy::MAGIC) {
        bail!(
            Input,
            "this is a NumPy array, and text is wanted here; save it with numpy.savetxt"
        );
    }
    Ok(())
}

fn to_unicode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let (mut encoding, mark_length) =
        Encoding::for_bom(bytes).unwrap_or_else(|| (guess_encoding(bytes), 0));
    let bytes = &bytes[mark_length..];

    if encoding == UTF_8 {
        if let Ok(text) = std::str::from_utf8(bytes) {
            return Ok(Cow::Borrowed(text));
        }
        if mark_length == 0 {
            encoding = WINDOWS_1252;
        }
    }
    memory::require(3.0 * bytes.len() as f64, WORK)?;
    let (text, _has_errors) = encoding.decode_without_bom_handling(bytes);
    Ok(text)
}

/// In UTF-16, every other byte of a digit is zero.
fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    let zeros = |first: usize| {
        let every_other = bytes.iter().take(SAMPLE_BYTES).skip(first).step_by(2);
        every_other.filter(|&&byte| byte == 0).count()
    };
    match (zeros(0), zeros(1)) {
        (0, 0) => UTF_8,
        (even, odd) if odd > even => UTF_16LE,
        _ => UTF_16BE,
    }
}

/// Trims white space, and the invisible marks that editors and DOS leave.
pub(crate) fn trim(text: &str) -> &str {
    const INVISIBLE: [char; 5] = ['\u{feff}', '\u{200b}', '\u{200e}', '\u{200f}', '\u{1a}'];
    text.trim_matches(|c: char| c.is_whitespace() || INVISIBLE.contains(&c))
}
