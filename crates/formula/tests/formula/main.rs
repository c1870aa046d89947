//! Tests of the formula crate, through its public interface.

mod calculus;
mod properties;
mod reading;
