//! The Rust code that the README and the manual show, as doctests.

#![cfg(doctest)]

#[doc = include_str!("../README.md")]
struct Readme;

#[doc = include_str!("../docs/guide/libraries.md")]
struct Libraries;
