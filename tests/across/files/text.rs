use std::io::Read;

use lsgo::files::{Points, Table, read_bounds, read_text};

use super::from_file;

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

/// Gives one byte a read, as a slow pipe may.
struct Drip<'b>(&'b [u8]);

impl Read for Drip<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(&mut buffer[..1])
    }
}

#[test]
fn encodings_and_line_endings_do_not_matter() {
    let clean = "a,Größe 𝛼\n1,2\n\n3,4\n";
    for ending in ["\n", "\r\n", "\r"] {
        for mark in ["", "\u{FEFF}"] {
            let text = mark.to_owned() + &clean.replace('\n', ending);
            for bytes in
                [utf16(&text, u16::to_le_bytes), utf16(&text, u16::to_be_bytes), text.into()]
            {
                assert_eq!(from_file(&bytes, read_text).unwrap(), clean);
                let mut points = Points::new(Drip(&bytes), "pipe", 2);
                assert_eq!(points.nth(1).unwrap().unwrap(), [3.0, 4.0]);
                assert_eq!(points.line(), 4);
            }
        }
    }
}

#[test]
fn a_code_page_matters_only_where_its_text_is_used() {
    assert!(from_file(b"min;max;Gr\xF6\xDFe\n0;1;a", read_bounds).is_ok());
    let error = from_file(b"0;1;a\n0;1;Gr\xF6\xDFe", read_bounds).unwrap_err().to_string();
    assert!(
        error.ends_with("line 2: this text is neither UTF-8 nor UTF-16; save the file as UTF-8")
    );
}

#[test]
fn what_is_not_text_is_named() {
    let cases: [(&[u8], &str); 4] = [
        (b"PK\x03\x04\x14\0", "save it as CSV"),
        (b"\x93NUMPY\x01\0", "numpy.savetxt"),
        (b"MATLAB 5.0 MAT-file", "writematrix"),
        (b"\xFF\xFE\0\x001\0\0\0", "save it as UTF-8"),
    ];
    for (bytes, advice) in cases {
        assert!(from_file(bytes, read_text).unwrap_err().to_string().contains(advice), "{advice}");
    }
}

#[test]
fn an_endless_line_is_refused() {
    let error = Points::new(std::io::repeat(b'1'), "pipe", 1).next().unwrap().unwrap_err();
    assert_eq!(error.to_string(), "pipe, line 1: the line is over the limit of 256 MiB");
}

#[test]
fn a_header_fixes_how_rows_are_split() {
    let text = "Runs, May\n# Problem,Best value\n#1 + 2 + 3; 4,0.5\n# a note\n\"a,\n\"\"b\"\"\",\"1,234.5\"";
    let mut table = Table::new(text.as_bytes(), "runs");
    assert_eq!(table.header(&["best_value", "problem"]).unwrap().line(), 2);
    for (name, value) in [("#1 + 2 + 3; 4", 0.5), ("a,\n\"b\"", 1234.5)] {
        let row = table.next_row().unwrap().unwrap();
        assert_eq!((row.text(0).unwrap(), table.number(&row, 1).unwrap()), (name, value));
    }
    let error = Table::new(text.as_bytes(), "runs").header(&["problem", "seed"]).unwrap_err();
    assert_eq!(error.to_string(), "runs: there is no header with `seed`");
}
