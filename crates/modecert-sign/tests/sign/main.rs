//! Tests against the installed `ssh-keygen`, with keys made afresh in a temporary directory.

mod allowed;
mod keygen;
mod keys;
mod signatures;
mod signed;
mod times;
mod token;
