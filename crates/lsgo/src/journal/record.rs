//! The lines of a journal. Each ends in a checksum, so a torn or damaged one is never believed.

use std::io::{self, BufRead, BufReader, Read, Write};

/// A point and its value.
#[derive(Clone, Debug)]
pub(crate) struct Best {
    pub(crate) value: f64,
    pub(crate) point: Vec<f64>,
}

/// One line after the header.
#[derive(Debug)]
pub(super) enum Record {
    /// The budget under which the next values were found.
    Budget(u64),
    /// One evaluation.
    Value { index: u64, point_hash: u64, value: f64 },
    /// The run's answer so far.
    Best(Best),
    /// After this many evaluations, the algorithm began again from this point.
    Restart(u64, Best),
}

const IN_MEMORY: &str = "writing to memory cannot fail";

/// Appends a line with its checksum.
pub(super) fn seal(out: &mut Vec<u8>, write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) {
    let start = out.len();
    write(out).expect(IN_MEMORY);
    let sum = checksum(&out[start..]);
    writeln!(out, " {sum:08x}").expect(IN_MEMORY);
}

/// The text of a line whose checksum is right.
pub(super) fn unseal(line: &[u8]) -> Option<&str> {
    let (text, sum) = str::from_utf8(line).ok()?.trim_ascii_end().rsplit_once(' ')?;
    (u32::from_str_radix(sum, 16).ok()? == checksum(text.as_bytes())).then_some(text)
}

/// 32-bit FNV-1a.
fn checksum(bytes: &[u8]) -> u32 {
    bytes.iter().fold(0x811c_9dc5, |sum, &byte| (sum ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}

pub(super) fn write_budget(out: &mut Vec<u8>, budget: u64) {
    seal(out, |out| write!(out, "budget {budget}"));
}

pub(super) fn write_value(out: &mut Vec<u8>, index: u64, point_hash: u64, value: f64) {
    seal(out, |out| write!(out, "value {index} {point_hash:016x} {value:?}"));
}

/// Writes a `best` or a `restart` line.
pub(super) fn write_point(out: &mut Vec<u8>, kind: &str, count: u64, value: f64, point: &[f64]) {
    seal(out, |out| {
        write!(out, "{kind} {count} {value:?}")?;
        point.iter().try_for_each(|coordinate| write!(out, " {coordinate:?}"))
    });
}

fn parse(line: &[u8]) -> Option<Record> {
    let mut fields = unseal(line)?.split(' ');
    let (kind, count) = (fields.next()?, fields.next()?.parse().ok()?);
    match kind {
        "budget" => Some(Record::Budget(count)),
        "value" => {
            let point_hash = u64::from_str_radix(fields.next()?, 16).ok()?;
            Some(Record::Value { index: count, point_hash, value: fields.next()?.parse().ok()? })
        }
        "best" | "restart" => {
            let value = fields.next()?.parse().ok()?;
            let point = fields.map(str::parse).collect::<Result<_, _>>().ok()?;
            let best = Best { value, point };
            Some(if kind == "best" { Record::Best(best) } else { Record::Restart(count, best) })
        }
        _ => None,
    }
}

/// Reads records one at a time, in memory that depends on the dimension alone.
pub(super) struct Records<R> {
    source: BufReader<R>,
    line: Vec<u8>,
    longest_line: u64,
    /// The bytes read so far.
    pub(super) position: u64,
    /// The lines that were passed over.
    pub(super) damaged: u64,
}

impl<R: Read> Records<R> {
    pub(super) fn new(source: R, dimension: usize) -> Self {
        let (source, longest_line) = (BufReader::new(source), 128 + 32 * dimension as u64);
        Self { source, line: Vec::new(), longest_line, position: 0, damaged: 0 }
    }

    /// The next record that is intact.
    pub(super) fn next(&mut self) -> io::Result<Option<Record>> {
        loop {
            self.line.clear();
            let mut source = self.source.by_ref().take(self.longest_line);
            let mut length = source.read_until(b'\n', &mut self.line)?;
            if length == 0 {
                return Ok(None);
            }
            if !self.line.ends_with(b"\n") {
                length += self.source.skip_until(b'\n')?;
            }
            self.position += length as u64;
            match parse(&self.line) {
                Some(record) => return Ok(Some(record)),
                None => self.damaged += u64::from(!self.line.trim_ascii().is_empty()),
            }
        }
    }
}
