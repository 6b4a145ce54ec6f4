//! Heuristic search for a probe and a measurement behind a lossy channel.
