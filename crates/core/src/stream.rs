//! Input in bounded batches, handed over as soon as there is any.

use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::thread;
use std::time::Duration;

use crate::Result;

/// Enough to keep every core busy, and few enough to answer Ctrl-C soon.
pub const BATCH: usize = 512;

/// How long a silent input may keep its reader from other business.
const PATIENCE: Duration = Duration::from_millis(100);
/// How long the first batch waits for each further item. Later ones are read ahead during the work,
/// but it would have only a file's first few lines, and leave most threads idle.
const FIRST_WAIT: Duration = Duration::from_millis(2);

/// Items that are read one at a time, on any thread.
pub type Stream<T> = Box<dyn Iterator<Item = Result<T>> + Send>;

/// Reads ahead on a thread of its own, and yields whatever has arrived.
///
/// A file fills each batch; a line that is typed makes a batch by itself. While the input is
/// silent an empty batch comes ten times a second, so that the caller can notice a request to
/// stop. An error comes after everything that was read before it, and ends the stream.
pub struct Batches<T> {
    arrivals: Receiver<Result<T>>,
    size: usize,
    wait: Duration,
    failure: Option<crate::Error>,
}

impl<T: Send + 'static> Batches<T> {
    /// Starts reading.
    pub fn new(items: Stream<T>) -> Self {
        Self::of_at_most(BATCH, items)
    }

    /// The same, with another limit to the size of a batch.
    pub fn of_at_most(size: usize, items: Stream<T>) -> Self {
        let size = size.max(1);
        let (sender, arrivals) = sync_channel(size);
        // Never joined: it may be waiting for a terminal long after we have stopped caring.
        thread::spawn(move || {
            for item in items {
                let failed = item.is_err();
                if sender.send(item).is_err() || failed {
                    break;
                }
            }
        });
        Self {
            arrivals,
            size,
            wait: FIRST_WAIT,
            failure: None,
        }
    }
}

impl<T> Iterator for Batches<T> {
    type Item = Result<Vec<T>>;

    fn next(&mut self) -> Option<Self::Item> {
        if let Some(error) = self.failure.take() {
            return Some(Err(error));
        }
        let first = match self.arrivals.recv_timeout(PATIENCE) {
            Ok(item) => item,
            Err(RecvTimeoutError::Timeout) => return Some(Ok(Vec::new())),
            Err(RecvTimeoutError::Disconnected) => return None,
        };
        let wait = std::mem::take(&mut self.wait);
        let more = std::iter::from_fn(|| self.arrivals.recv_timeout(wait).ok());
        let mut batch = Vec::new();
        for item in std::iter::once(first).chain(more).take(self.size) {
            match item {
                Ok(item) => batch.push(item),
                Err(error) => self.failure = Some(error),
            }
        }
        Some(Ok(batch))
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::channel;

    use super::*;
    use crate::Error;

    #[test]
    fn batches_are_bounded_and_keep_every_item_in_order() {
        let batches: Vec<Vec<usize>> = Batches::new(Box::new((0..5000).map(Ok)))
            .map(Result::unwrap)
            .collect();
        assert!(batches.iter().all(|batch| batch.len() <= BATCH));
        assert_eq!(batches.concat(), (0..5000).collect::<Vec<_>>());
        let mut small = Batches::of_at_most(7, Box::new((0..5000).map(Ok)));
        assert!(small.all(|batch| batch.unwrap().len() <= 7));
    }

    #[test]
    fn the_first_batch_waits_for_what_is_still_being_read() {
        let slowly = |item| {
            thread::sleep(Duration::from_millis(1));
            Ok(item)
        };
        let mut batches = Batches::new(Box::new((0..5).map(slowly)));
        batches.wait *= 10_000; // However busy the machine is.
        let first = batches.map(Result::unwrap).find(|it| !it.is_empty());
        assert_eq!(first, Some(vec![0, 1, 2, 3, 4]));
    }

    #[test]
    fn one_item_is_handed_over_while_the_input_stays_open() {
        let (keyboard, typed) = channel();
        let batches = Batches::new(Box::new(typed.into_iter().map(Ok)));
        keyboard.send(7).unwrap();
        assert_eq!(
            batches.map(Result::unwrap).find(|batch| !batch.is_empty()),
            Some(vec![7])
        );
    }

    #[test]
    fn an_error_follows_what_was_read_before_it_and_ends_the_stream() {
        let items = [Ok(1), Ok(2), Err(Error::Interrupted), Ok(3)];
        let mut batches: Vec<_> = Batches::new(Box::new(items.into_iter())).collect();
        assert!(matches!(batches.pop(), Some(Err(Error::Interrupted))));
        assert_eq!(
            batches
                .into_iter()
                .flat_map(Result::unwrap)
                .collect::<Vec<_>>(),
            [1, 2]
        );
    }
}
