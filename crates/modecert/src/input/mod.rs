//! From users' text to a valid problem.
//!
//! Each module uses only those above it:
//!
//! | module | job |
//! |---|---|
//! | `words`, `note` | single words and numbers; what reading changes or guesses |
//! | `document`, `numbers` | TOML files; the files and arrays of numbers that settings name |
//! | `rounding` | what rounding has done to numbers |
//! | `modes` | modes and states, tested and repaired |
//! | `settings` | all settings, and the problem that they make up |
//! | `written` | settings with their places in a TOML file |

pub mod document;
pub mod modes;
pub mod note;
pub mod numbers;
mod rounding;
pub mod settings;
pub mod words;
pub mod written;
