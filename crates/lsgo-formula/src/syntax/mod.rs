//! From text to a tree.

mod lexer;
mod names;
mod parser;
mod tree;

pub(crate) use parser::parse;
pub(crate) use tree::{Constraint, Expr, Kind, Reduction};
