//! An engine that works on a batch of lines at a time, as one that works on a stream.

use postedit_core::{Batches, Result, Stream, Translation, Translations};

/// `translate` is also told how many lines came before, for its errors.
pub(crate) fn in_batches<'a>(
    sources: Stream<String>,
    translate: impl Fn(&[String], usize) -> Result<Vec<Translation>> + 'a,
) -> Translations<'a> {
    let mut done = 0;
    Box::new(Batches::new(sources).map(move |lines| {
        let translations = translate(&lines?, done)?;
        done += translations.len();
        Ok(translations)
    }))
}
