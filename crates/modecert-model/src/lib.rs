//! Exact numbers, problems and the certificate format of modecert (trusted).
