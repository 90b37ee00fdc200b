//! `postedit._native`: the calls into Rust. `postedit/` beside this crate checks arguments and gives
//! results their types, and `postedit/_native.pyi` describes what is here.

#![cfg(feature = "bindings")]

mod error;
mod experiment;
mod model;
mod results;
mod scores;
mod threads;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the command line, and gives its exit status.
#[pyfunction]
fn main(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| postedit_cli::main(arguments))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    postedit_cli::keep_freed_pages();
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<model::Model>()?;
    module.add_class::<model::Glossary>()?;
    module.add_function(wrap_pyfunction!(main, module)?)?;
    module.add_function(wrap_pyfunction!(experiment::run, module)?)?;
    module.add_function(wrap_pyfunction!(model::create_online, module)?)?;
    module.add_function(wrap_pyfunction!(scores::score_ape, module)?)?;
    module.add_function(wrap_pyfunction!(scores::score_qe, module)?)?;
    module.add_function(wrap_pyfunction!(threads::set_threads, module)?)
}
