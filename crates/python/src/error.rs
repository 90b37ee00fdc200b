//! Errors, as the exceptions of `postedit.errors`.

use std::fmt::Display;
use std::str::FromStr;

use postedit_neural as neural;
use postedit_pipeline::Error;
use postedit_pipeline::corpus::{self, Fault};
use pyo3::prelude::*;

pub(crate) type Result<T> = std::result::Result<T, Failure>;

/// What `?` makes of an error of either language.
pub(crate) enum Failure {
    Rust(Error),
    Python(PyErr),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Rust(error)
    }
}

impl From<corpus::Error> for Failure {
    fn from(error: corpus::Error) -> Self {
        Self::Rust(error.into())
    }
}

impl From<neural::Error> for Failure {
    fn from(error: neural::Error) -> Self {
        Self::Rust(error.into())
    }
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        Self::Rust(fault.into())
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self::Python(error)
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        let error = match failure {
            Failure::Python(error) => return error,
            Failure::Rust(error) => error,
        };
        let Fault { problem, help, .. } = error.fault();
        Python::attach(|py| {
            let errors = py.import("postedit.errors");
            let made = errors.and_then(|it| it.call_method1(class(&error), (problem, help)));
            made.map_or_else(|error| error, PyErr::from_value)
        })
    }
}

fn class(error: &Error) -> &'static str {
    use neural::Error as Neural;

    match error {
        Error::File(corpus::Error::Read { .. } | corpus::Error::Write { .. })
        | Error::Neural(
            Neural::Io { .. }
            | Neural::File(corpus::Error::Read { .. } | corpus::Error::Write { .. }),
        ) => "FileError",
        Error::Damaged { .. }
        | Error::TooNew { .. }
        | Error::Neural(
            Neural::Damaged { .. }
            | Neural::TooNew { .. }
            | Neural::NoComet { .. }
            | Neural::NoEncoder { .. }
            | Neural::NoTranslator { .. },
        ) => "ModelError",
        Error::Neural(Neural::NoDevice { .. } | Neural::DeviceFailed { .. }) => "DeviceError",
        Error::Neural(Neural::NotFinite { .. }) => "TrainingError",
        Error::Engine { .. } => "EngineError",
        _ => "InputError",
    }
}

/// Reads an argument that is one of some names, as the flag of the same name does.
pub(crate) fn choice<T: FromStr<Err: Display>>(
    name: &str,
    text: Option<&str>,
) -> Result<Option<T>> {
    let parsed = text.map(str::parse).transpose();
    parsed.map_err(|error: T::Err| {
        let problem = format!("`{name}` cannot be {:?}", text.unwrap_or_default());
        Fault::new(problem, error.to_string().replace("\nhelp: ", "; ")).into()
    })
}

/// Blames an item of an argument.
pub(crate) fn at(name: &str, index: usize) -> impl Fn(Fault) -> Fault {
    move |fault| fault.after(format_args!("{name}[{index}]: "))
}
