//! What rounding has done to numbers, and the arithmetic that undoes it.

pub mod digits;
pub mod fine;
pub mod noise;
pub mod units;
