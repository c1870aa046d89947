//! From text to a syntax tree.

pub(crate) mod builtins;
pub(crate) mod parser;
pub(crate) mod tree;
