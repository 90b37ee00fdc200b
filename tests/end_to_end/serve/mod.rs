//! `serve`, on a free port of loopback. The page and the fuzzing are in `tests/crosscheck`.

mod answers;
mod client;
mod evidence;
mod gate;
mod guards;
mod learning;
mod libre;
mod load;
mod models;
mod monitoring;
mod workbench;
