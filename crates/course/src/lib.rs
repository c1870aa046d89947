//! Lectures and method pages as HTML.
