//! Maintenance tasks of the modecert repository.
