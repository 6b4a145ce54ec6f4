//! The exact checker of modecert certificates (trusted).
