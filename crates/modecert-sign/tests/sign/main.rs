//! Tests against the installed `ssh-keygen` and `ssh-agent`, with keys made afresh in a temporary directory.

#[cfg(unix)]
mod agent;
mod allowed;
mod keygen;
mod keys;
#[cfg(unix)]
mod replies;
mod signatures;
mod signed;
mod times;
mod token;
