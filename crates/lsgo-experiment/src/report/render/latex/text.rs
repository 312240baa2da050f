//! Users' text as pdfLaTeX can set it.

use std::collections::BTreeSet;

use crate::text::one_line;

/// The letters from α and from Α on, in mathematics.
const GREEK: &str = r"\alpha \beta \gamma \delta \epsilon \zeta \eta \theta \iota \kappa \lambda \mu \nu \xi o \pi \rho \varsigma \sigma \tau \upsilon \phi \chi \psi \omega";
const GREEK_CAPITALS: &str = r"A B \Gamma \Delta E Z H \Theta I K \Lambda M N \Xi O \Pi P \Sigma \Sigma T \Upsilon \Phi X \Psi \Omega";

/// T1 has all Latin letters but a few.
fn is_in_t1(c: char) -> bool {
    (c <= 'ž' && !"ĦħĸĿŀŉŦŧ".contains(c)) || "‘’“”—".contains(c)
}

fn is_in_t2a(c: char) -> bool {
    matches!(c, 'А'..='я') || "ЁЂЄЅІЇЈЉЊЋЎЏёђєѕіїјљњћўџҐґҒғҚқҢңҮүҰұҺһӘәӨө".contains(c)
}

/// What a document needs for the characters of its `body`. One for which pdfLaTeX has no font stays
/// in the text, and is set as its number, so that the file always compiles.
pub(super) fn preamble(body: &str) -> String {
    let others: BTreeSet<char> = body.chars().filter(|&c| !is_in_t1(c)).collect();
    let encodings = if others.iter().copied().any(is_in_t2a) { "T2A,T1" } else { "T1" };
    let declare = |c: &char| {
        let number = u32::from(*c);
        format!("\\DeclareUnicodeCharacter{{{number:04X}}}{{(U+{number:04X})}}\n")
    };
    let fontless: String = others.iter().filter(|&&c| !is_in_t2a(c)).map(declare).collect();
    let fontless = match &*fontless {
        "" => fontless,
        _ => format!("\\ifdefined\\DeclareUnicodeCharacter\n{fontless}\\fi\n"),
    };
    format!("\\usepackage[{encodings}]{{fontenc}}\n{fontless}")
}

/// About how wide `text` is set, in digits.
pub(super) fn width(text: &str) -> f64 {
    let of = |c: char| match c {
        ' ' | '.' | ',' | ':' | ';' | 'i' | 'j' | 'l' | 'f' | 't' | 'r' | '-' | '(' | ')' => 0.75,
        'm' | 'w' | '+' | '=' | '%' | '&' | '#' | '_' | '<' | '>' | '@' | 'ж' | 'ш' | 'щ' | 'ы'
        | 'ю' | 'ф' => 1.65,
        'M' | 'W' | 'Ж' | 'Ш' | 'Щ' | 'Ю' | '…' | '—' => 2.2,
        _ if !is_in_t1(c) && !is_in_t2a(c) && special(c).is_none() => 9.5,
        _ if c.is_uppercase() => 1.5,
        _ if c.is_ascii_digit() => 1.0,
        _ if c.is_ascii() => 1.05,
        _ => 1.15,
    };
    text.chars().map(of).sum()
}

pub(super) fn escape(text: &str) -> String {
    let characters: Vec<char> = one_line(text).chars().collect();
    let latin = |c: char| special(c).unwrap_or_else(|| c.into());
    let run = |run: &[char]| match (String::from_iter(run), is_in_t2a(run[0])) {
        // Latin Modern has no Cyrillic letters.
        (run, true) => format!(r"{{\fontencoding{{T2A}}\fontfamily{{cmr}}\selectfont {run}}}"),
        (run, false) => run.chars().map(latin).collect::<String>().replace("--", "-{}-"),
    };
    characters.chunk_by(|&a, &b| is_in_t2a(a) == is_in_t2a(b)).map(run).collect()
}

/// The same for a column of some `room`: a word that is wider may be broken.
pub(super) fn breakable(text: &str, room: f64) -> String {
    let word = |word: &str| {
        let mut pieces = vec![String::new()];
        for c in word.chars() {
            match pieces.last_mut() {
                Some(piece) if piece.is_empty() || width(&format!("{piece}{c}")) <= room => {
                    piece.push(c)
                }
                _ => pieces.push(c.to_string()),
            }
        }
        pieces.iter().map(|piece| escape(piece)).collect::<Vec<_>>().join(r"\allowbreak{}")
    };
    text.split(' ').map(word).collect::<Vec<_>>().join(" ")
}

fn special(c: char) -> Option<String> {
    let greek = |letters: &str, first: char| {
        letters.split(' ').nth(c as usize - first as usize).map(|letter| format!("${letter}$"))
    };
    match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => Some(format!("\\{c}")),
        // At the start of a row, these would be options of the `\\` before it.
        '[' | ']' | '*' => Some(format!("{{{c}}}")),
        '\\' => Some(r"\textbackslash{}".into()),
        '~' => Some(r"\textasciitilde{}".into()),
        '^' => Some(r"\textasciicircum{}".into()),
        '<' => Some(r"\textless{}".into()),
        '>' => Some(r"\textgreater{}".into()),
        '|' => Some(r"\textbar{}".into()),
        '`' => Some(r"\textasciigrave{}".into()),
        '–' => Some(r"\textendash{}".into()),
        '…' => Some(r"\dots{}".into()),
        '−' => Some("$-$".into()),
        '≈' => Some(r"$\approx$".into()),
        'α'..='ω' => greek(GREEK, 'α'),
        'Α'..='Ω' => greek(GREEK_CAPITALS, 'Α'),
        _ => None,
    }
}
