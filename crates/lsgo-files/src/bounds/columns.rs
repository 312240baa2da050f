//! Where a row of bounds keeps what.

use std::ops::Range;

use lsgo_core::InputError as Error;

use crate::names::NAME;
use crate::row::{Row, letters, quote};

pub(super) const WANTED: &str = "a row for each variable: lower, upper and perhaps a name";

const LOWER: &[&str] = &["lower", "lb", "low", "lo", "min", "minimum", "xmin", "xl"];
const UPPER: &[&str] = &["upper", "ub", "high", "hi", "max", "maximum", "xmax", "xu"];
/// How people write that there is no bound, besides `inf` and an empty cell.
const NO_BOUND: &[&str] = &["none", "null", "∞", "np.inf", "math.inf", "unbounded"];
pub(super) const INTEGER: &[&str] = &["integer", "int", "whole", "binary", "bool", "boolean"];
pub(super) const LOGARITHMIC: &[&str] = &["log", "logarithmic", "log10", "ln"];

/// What a column is for, or in a table that is read across, a row.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Lower,
    Upper,
    Name,
    Type,
    Scale,
    Initial,
}

impl Role {
    /// The role that is just this heading.
    pub(super) fn exactly(heading: &str) -> Option<Self> {
        let roles: [(Self, &[&str]); 8] = [
            (Self::Lower, LOWER),
            (Self::Lower, &["lower bound"]),
            (Self::Upper, UPPER),
            (Self::Upper, &["upper bound"]),
            (Self::Name, NAME),
            (Self::Type, &["type"]),
            (Self::Scale, &["scale"]),
            (Self::Initial, &["initial", "initial value"]),
        ];
        let is_it = |name: &&str| letters(name).eq(letters(heading));
        roles.into_iter().find(|(_, names)| names.iter().any(is_it)).map(|(role, _)| role)
    }

    /// The same, or the bound that one word of the heading names, as in `Max (mm)` or `x_lb`.
    pub(super) fn of(heading: &str) -> Option<Self> {
        let has = |names: &[&str]| {
            let mut words = heading.split(|c: char| !c.is_alphanumeric());
            words.any(|word| is_one_of(word, names))
                || letters(heading).take(names[0].len()).eq(names[0].chars())
        };
        Self::exactly(heading).or_else(|| match (has(LOWER), has(UPPER)) {
            (true, false) => Some(Self::Lower),
            (false, true) => Some(Self::Upper),
            _ => None,
        })
    }

    /// The column of a header that is this exactly, or else the only one that has a word for it.
    fn column(self, header: &Row) -> Option<usize> {
        let exact = header.cells.iter().position(|cell| Self::exactly(cell) == Some(self));
        let mut loose =
            header.cells.iter().zip(0..).filter(|(cell, _)| Self::of(cell) == Some(self));
        exact.or_else(|| loose.next().filter(|_| loose.next().is_none()).map(|(_, column)| column))
    }
}

#[derive(Clone, Default)]
pub(super) struct Columns {
    pub(super) lower: usize,
    pub(super) upper: usize,
    /// Several if the name has spaces and so has the table, between its cells.
    pub(super) name: Range<usize>,
    pub(super) kind: Option<usize>,
    pub(super) scale: Option<usize>,
    pub(super) initial: Option<usize>,
    pub(super) width: usize,
}

impl Columns {
    /// The columns that a header names, if it names both bounds and fits the `data`.
    pub(super) fn named(header: &Row, data: &Row) -> Option<Self> {
        // Between blanks, the cells of a header need not line up with those of the data.
        if header.separator == ' ' && header.cells.len() != data.cells.len() {
            return None;
        }
        let (lower, upper) = (Role::Lower.column(header)?, Role::Upper.column(header)?);
        let is_sure = |column: usize| {
            let is_exact = Role::exactly(header.cells.get(column)).is_some();
            let fits = is_bound(data, column) || data.cells.get(column).is_empty();
            fits || (is_exact && !header.is_comment && header.separator != ' ')
        };
        let [kind, scale, initial] =
            [Role::Type, Role::Scale, Role::Initial].map(|role| role.column(header));
        let is_free = |&column: &usize| {
            ![Some(lower), Some(upper), kind, scale, initial].contains(&Some(column))
        };
        // Without a heading for it, the name is the only column that is left.
        let free: Vec<usize> =
            (0..header.cells.len().max(data.cells.len())).filter(is_free).collect();
        let is_only = (0..header.cells.len()).filter(is_free).count() <= 1;
        let word = free.into_iter().find(|&column| is_only && data.cells.is_word(column));
        let name = header.any_column(NAME).or(word).map_or(0..0, |column| column..column + 1);
        let width = header.cells.len().max(name.end);
        (is_sure(lower) && is_sure(upper)).then_some(Self {
            lower,
            upper,
            name,
            kind,
            scale,
            initial,
            width,
        })
    }

    /// These columns in a row, which must have no cell that the header has not.
    pub(super) fn within(&self, row: &Row) -> Result<Self, Error> {
        let cells = row.cells.len();
        if row.separator == ' ' && cells > 1 && cells <= self.lower.max(self.upper) {
            // Between blanks, there is no telling which cell is the empty one.
            Err(row.not_a_number(cells))
        } else if cells <= self.width {
            Ok(self.clone())
        } else if row.separator == ' ' && self.name.end == self.width {
            Ok(Self { name: self.name.start..cells, ..self.clone() })
        } else {
            Err(row.too_wide(self.width))
        }
    }

    /// Whether a row gives both bounds the same unit, and is of no variable.
    pub(super) fn are_units(&self, row: &Row) -> bool {
        let name = self.name.clone().map(|column| row.cells.get(column)).collect::<String>();
        row.cells.could_be_units()
            && !row.is_missing(self.lower)
            && !says_no_bound(row.cells.get(self.lower))
            && row.cells.get(self.lower) == row.cells.get(self.upper)
            && matches!(&*letters(&name).collect::<String>(), "" | "unit" | "units")
    }

    /// The columns of a row that has, from `start` on, two bounds and perhaps a name. After a name
    /// and its bounds there may be other words, such as a unit.
    pub(super) fn by_position(row: &Row, start: usize) -> Result<Self, Error> {
        let (start, width) = (start.max(row.cells.indent()), row.cells.len());
        let Some(lower) = bound_pair(row, start) else {
            let first = start + usize::from(row.cells.is_word(start) && width > start + 2);
            return Err(row.not_a_number(first + usize::from(is_bound(row, first))));
        };
        let name = if lower == start { start + 2..width } else { start..lower };
        if row.cells.number(name.start).is_some() || (name.len() > 1 && row.separator != ' ') {
            return Err(row.error(format_args!(
                "expected {WANTED}, but found {} cells; a header with `lower` and `upper` can say \
                 which is which",
                width - start
            )));
        }
        let find = |words| {
            (name.end.max(lower + 2)..width).find(|&at| is_one_of(row.cells.get(at), words))
        };
        let (kind, scale) = (find(INTEGER), find(LOGARITHMIC));
        Ok(Self { lower, upper: lower + 1, name, kind, scale, initial: None, width })
    }

    /// Refuses a row that names one bound where position puts something else.
    pub(super) fn check_title(&self, title: &Row, data: &Row) -> Result<(), Error> {
        if title.separator != data.separator || title.cells.len() != data.cells.len() {
            return Ok(());
        }
        let roles = [(Role::Lower, self.lower, "upper"), (Role::Upper, self.upper, "lower")];
        for (role, place, other) in roles {
            if let Some(column) = role.column(title).filter(|&column| column != place) {
                let found = quote(title.cells.get(column));
                return Err(title.error(format_args!("the header has {found}, but no `{other}`")));
            }
        }
        Ok(())
    }
}

pub(super) fn is_one_of(word: &str, words: &[&str]) -> bool {
    words.iter().any(|known| known.eq_ignore_ascii_case(word))
}

pub(super) fn says_no_bound(cell: &str) -> bool {
    is_one_of(cell.trim_start_matches(['+', '-', '\u{2212}']), NO_BOUND)
}

fn is_bound(row: &Row, column: usize) -> bool {
    row.cells.number(column).is_some() || says_no_bound(row.cells.get(column))
}

/// The first of two bounds that open the row at `start`, or close it, or stand between its words.
fn bound_pair(row: &Row, start: usize) -> Option<usize> {
    let is_pair = |&first: &usize| is_bound(row, first) && is_bound(row, first + 1);
    let inner = (start..row.cells.len()).find(|&column| is_bound(row, column));
    let inner = inner.filter(|&first| (first + 2..row.cells.len()).all(|at| !is_bound(row, at)));
    let mut firsts = [start, row.cells.len().saturating_sub(2).max(start)].into_iter().chain(inner);
    // A variable may be called `none`.
    let are_numbers = |&first: &usize| (first..first + 2).all(|at| row.cells.number(at).is_some());
    firsts.clone().find(are_numbers).or_else(|| firsts.find(is_pair))
}

pub(super) fn is_data(row: &Row) -> bool {
    // Between blanks, `Runs 3 4 of May` is a title.
    let is_brief = |&first: &usize| first == 0 || row.cells.len() <= first + 3;
    bound_pair(row, 0).filter(is_brief).is_some()
        || (row.separator != ' ' && row.cells.numbers() >= 2)
}
