//! Contours, regions, marks and charts, drawn on any plotters backend.
