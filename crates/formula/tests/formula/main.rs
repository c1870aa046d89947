//! Tests of the formula crate, through its public interface.

mod analysis;
mod calculus;
mod intervals;
mod properties;
mod reading;
