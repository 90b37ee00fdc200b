//! Where post-edits wait to be learned. They stay out of the queue: a request is learned whole or
//! not at all, and its wait for the disk or for another writer must not hold up corrections.

use std::sync::Arc;

use tokio::sync::{Mutex, Semaphore};
use tokio::task::spawn_blocking;

use crate::queue::Answers;
use crate::refusal::Refusal;

/// Requests that may wait for their turn.
const PLACES: usize = 64;

pub(crate) struct Lessons {
    places: Semaphore,
    turn: Arc<Mutex<()>>,
}

impl Lessons {
    pub(crate) fn new() -> Self {
        Self {
            places: Semaphore::new(PLACES),
            turn: Arc::default(),
        }
    }

    /// Runs `learn` after all that came before it. Once begun it ends, even if its client leaves.
    pub(crate) async fn in_turn(
        &self,
        learn: impl FnOnce() -> Answers + Send + 'static,
    ) -> Answers {
        let full = |_| Refusal::busy("too many post-edits are waiting to be learned");
        let _place = self.places.try_acquire().map_err(full)?;
        let turn = Arc::clone(&self.turn).lock_owned().await;
        let learned = spawn_blocking(move || {
            let _turn = turn;
            learn()
        });
        learned.await.unwrap_or_else(|_| Err(Refusal::panicked()))
    }
}

#[cfg(test)]
mod tests {
    use std::pin::Pin;
    use std::task::{Context, Waker};

    use super::*;

    #[tokio::test]
    async fn a_full_line_refuses_and_a_panic_does_not_block_it() {
        let lessons = Lessons::new();
        let learn = || lessons.in_turn(|| Ok(Vec::new()));
        let writer = lessons.turn.lock().await;
        let mut waiting = Vec::from_iter((0..PLACES).map(|_| Box::pin(learn())));
        let mut context = Context::from_waker(Waker::noop());
        let mut polls = waiting.iter_mut().map(|it| Pin::new(it).poll(&mut context));
        assert!(polls.all(|poll| poll.is_pending()));
        assert_eq!(learn().await.unwrap_err().status, 503);
        drop((waiting, writer));
        assert_eq!(lessons.in_turn(|| panic!()).await.unwrap_err().status, 500);
        assert!(learn().await.is_ok());
    }
}
