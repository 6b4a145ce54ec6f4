//! Reads matrices as NumPy, pandas, MATLAB, Mathematica, Julia and spreadsheets save them.
//!
//! Every entry is translated, with its exact value, into the strict grammar of [`Number`].
//! What could mean two things is refused. `docs/matrix-files.md` lists the forms.
//!
//! ```
//! use modecert_table::{Shape, read};
//!
//! let table = read(b",a,b\na,(1+0j),(0.50-0.25j)\nb,(0.50+0.25j),(1+0j)\n", Shape::Square)?;
//! assert_eq!(table.rows[0][1].to_string(), "0.5-0.25i");
//! # Ok::<(), modecert_table::Error>(())
//! ```
//!
//! Each module uses only those above it:
//!
//! | module | job |
//! |---|---|
//! | `error`, `matrix`, `list` | faults, shapes, and lists of matrices |
//! | `number` | one number, in any language's spelling |
//! | `array` | arrays of packed or written numbers |
//! | `text` | CSV, code and printouts |
//! | `format` | tells the format of a file, and has a reader for each that is not plain text |
//! | `several` | finds the matrices in a file that may hold more than one |
//! | `table`, `stack`, `transfers` | one matrix, the states of a file, or its devices |

mod array;
mod error;
mod format;
mod list;
mod matrix;
mod number;
mod several;
mod stack;
mod table;
mod text;
mod transfers;

pub use array::Array;
pub use error::Error;
pub use matrix::{Matrix, Shape};
pub use number::number;
pub use stack::{Layout, Stack, read_stack, read_stack_named, stack_of};
pub use table::{Table, read, read_named};
pub use transfers::{Transfers, read_transfers};
