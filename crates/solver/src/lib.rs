//! Optimisation methods that explain their steps, and verdicts on where they end.
