//! The sheet language: reading it, editing it in place and carrying it in links.
