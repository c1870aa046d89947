//! Formulas: from text to values and exact derivatives.
