//! Modular symbols of semistable curves.

mod character_sum;
pub(crate) mod line;
mod table;

pub use table::SymbolTable;
