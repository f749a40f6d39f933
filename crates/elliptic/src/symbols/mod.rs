//! Modular symbols of semistable curves.

mod character_sum;
mod lattice;
pub(crate) mod line;
mod table;

pub use lattice::Lattice;
pub use table::SymbolTable;
