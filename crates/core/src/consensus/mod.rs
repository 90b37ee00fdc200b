//! From whole post-edits to edits: minimum Bayes risk among samples, or the best of an n-best list.

mod listed;
mod omission;
mod pool;
mod rescoring;
mod samples;
mod voted;

pub use listed::Listed;
pub use pool::{Pool, sentence_end};
pub use rescoring::CloseCalls;
pub use samples::Stretch;
pub use voted::Voted;
