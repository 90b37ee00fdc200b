//! Progress on standard error: a bar on a terminal, a plain line now and then in a log.

use std::io::{IsTerminal, stderr};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use postedit_pipeline::{Event, Watch};

const BETWEEN_LOG_LINES: Duration = Duration::from_secs(30);

/// One task, with its speed and the time that it has left.
pub(crate) struct Progress {
    bar: Option<ProgressBar>,
    task: String,
    total: Option<u64>,
    /// What an earlier run did, which must not count towards this run's speed.
    head_start: u64,
    started: Instant,
    logged: Instant,
}

impl Progress {
    pub(crate) fn new(task: &str, done: u64, total: Option<u64>) -> Self {
        // A count without an end would only get in the way of someone who is typing the input.
        let bar = total.filter(|_| stderr().is_terminal()).map(|total| {
            let style = ProgressStyle::with_template("{prefix} {bar:12.cyan/dim} {wide_msg}")
                .expect("the template is valid")
                .progress_chars("━╸─");
            ProgressBar::new(total)
                .with_style(style)
                .with_prefix(crate::print::shown(task))
        });
        let now = Instant::now();
        Self {
            bar,
            task: task.to_owned(),
            total,
            head_start: done,
            started: now,
            logged: now,
        }
    }

    pub(crate) fn task(&self) -> &str {
        &self.task
    }

    /// Reports the position, at a speed counted in the task's own unit.
    pub(crate) fn advance(&mut self, done: u64) {
        let speed = self.per_second(done.saturating_sub(self.head_start));
        self.advance_with(done, &format!("{speed:.0$}/s", usize::from(speed < 10.0)));
    }

    /// Reports the position, with the caller's own words on the speed.
    pub(crate) fn advance_with(&mut self, done: u64, detail: &str) {
        let status = match self.total {
            Some(total) => {
                let speed = self.per_second(done.saturating_sub(self.head_start));
                let left = Duration::try_from_secs_f64(total.saturating_sub(done) as f64 / speed);
                let left = left.map_or("?".to_owned(), clock);
                format!("{done}/{total}, {left} left, {detail}")
            }
            None => format!("{done}, {detail}"),
        };
        if let Some(bar) = &self.bar {
            bar.set_message(status);
            bar.set_position(done);
        } else if self.logged.elapsed() >= BETWEEN_LOG_LINES && !stderr().is_terminal() {
            self.logged = Instant::now();
            note!("{}: {status}", self.task);
        }
    }

    pub(crate) fn per_second(&self, count: u64) -> f64 {
        count as f64 / self.started.elapsed().as_secs_f64().max(1e-3)
    }

    /// Lets `print` write to the terminal without tearing the bar.
    pub(crate) fn aside<T>(&self, print: impl FnOnce() -> T) -> T {
        match &self.bar {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(bar) = &self.bar {
            bar.finish_and_clear();
        }
    }
}

/// `4:05` or `1:04:05`.
pub(crate) fn clock(time: Duration) -> String {
    let seconds = time.as_secs();
    match (seconds / 3600, seconds / 60 % 60, seconds % 60) {
        (0, minutes, seconds) => format!("{minutes}:{seconds:02}"),
        (hours, minutes, seconds) => format!("{hours}:{minutes:02}:{seconds:02}"),
    }
}

/// Does `work` with a bar for each of its tasks, until it ends or a signal comes.
pub(crate) fn shown<T>(work: impl FnOnce(&mut Watch) -> T) -> T {
    let mut shown: Option<Progress> = None;
    let mut show = |event: Event| {
        if let Event::Progress { task, done, total } = event {
            shown.take_if(|shown| shown.task() != task);
            let new = || Progress::new(task, 0, Some(total));
            shown.get_or_insert_with(new).advance(done);
        }
    };
    work(&mut Watch::new(crate::signals::stop_flag(), &mut show))
}
