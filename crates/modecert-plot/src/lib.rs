//! Journal figures for modecert, as SVG and PDF.
