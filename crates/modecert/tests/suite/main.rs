//! The product as its users meet it, through the command line and the library.

mod assumed;
mod audit;
mod bound;
mod density;
mod energy;
mod engines;
mod figures;
mod games;
mod input;
mod library;
mod loss;
mod manual;
mod meant;
mod properties;
mod random_games;
mod receiver;
mod regime;
mod released;
mod signing;
mod state_files;
mod support;
mod sweep;
mod theorem;
mod unix;
mod values;
mod verify;
