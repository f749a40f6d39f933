//! SVG figures of a distribution, and the HTML page made of them.

mod canvas;
mod figures;
mod report;
mod text;

pub use figures::{FigureKind, Subject, figure};
pub use report::report;
