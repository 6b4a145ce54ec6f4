//! Proved bounds on how well optical modes can be told apart in one shot.
