//! Any program that writes a line for each line that it reads, as a [`Translator`].

use std::io::Write;
use std::process::{Child, ChildStdin, ChildStdout, Command, ExitStatus, Stdio};
use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};
use std::time::{Duration, Instant};
use std::{iter, thread};

use postedit_core::{Batches, Error, Result, Stream, Translation, Translations, Translator};
use postedit_corpus::{Encoding, Fault, Lines};

const LINE_FOR_LINE: &str = "it must write exactly one line for each line, even for an empty one";

/// Moses, a neural engine, or anything else that translates standard input to standard output.
/// It is started without a shell, once for each stream; its standard error is ours.
#[derive(Clone, Debug)]
pub struct CommandEngine {
    program: String,
    arguments: Vec<String>,
    timeout: Duration,
}

impl CommandEngine {
    /// `command` is the program and then its arguments. It may stay silent for `timeout` while it
    /// owes a translation.
    pub fn new(command: &[String], timeout: Duration) -> Result<Self> {
        let Some((program, arguments)) = command.split_first() else {
            return Err(Error::refused(
                "the engine's command is empty",
                "name a program",
            ));
        };
        Ok(Self {
            program: program.clone(),
            arguments: arguments.to_vec(),
            timeout,
        })
    }

    fn error(&self, problem: impl Into<String>, help: &str) -> Error {
        Error::Engine {
            program: self.program.clone(),
            fault: Fault::new(problem, help),
        }
    }
}

impl Translator for CommandEngine {
    fn translate(&self, sources: Stream<String>) -> Result<Translations<'_>> {
        let mut command = Command::new(&self.program);
        command
            .args(&self.arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped());
        let mut child = command.spawn().map_err(|cause| {
            let help = "give the program and each argument separately: no shell splits them";
            self.error(format!("cannot be started: {cause}"), help)
        })?;
        let (stdin, stdout) = child
            .stdin
            .take()
            .zip(child.stdout.take())
            .expect("both are piped");
        let (sender, sent) = channel();
        thread::spawn(move || feed(sources, stdin, &sender));
        Ok(Box::new(Session {
            engine: self,
            child,
            answers: Batches::new(answers(stdout, format!("the output of `{}`", self.program))),
            sent,
            waiting: Default::default(),
            all_sent: false,
            answered: 0,
            silent_since: Instant::now(),
            finished: false,
        }))
    }
}

/// Tells `sent` of each line before the engine gets it, so an answer always finds its source.
fn feed(sources: Stream<String>, mut stdin: ChildStdin, sent: &Sender<Result<String>>) {
    for source in sources {
        // Many engines would end a line at a lone carriage return or a zero byte too.
        let line = source
            .as_ref()
            .ok()
            .map(|source| source.replace(['\r', '\n', '\0'], " ") + "\n");
        let (Some(line), Ok(())) = (line, sent.send(source)) else {
            return;
        };
        if stdin.write_all(line.as_bytes()).is_err() {
            return;
        }
    }
}

/// Opened lazily, since the reader waits for the first bytes to learn their encoding.
fn answers(stdout: ChildStdout, name: String) -> Stream<String> {
    let open = move || -> Stream<String> {
        match Lines::from_reader(stdout, name, Encoding::default()) {
            Ok(lines) => Box::new(lines.map(|line| Ok(line?))),
            Err(error) => Box::new(iter::once(Err(error.into()))),
        }
    };
    Box::new(iter::once_with(open).flatten())
}

/// One run of the program.
struct Session<'a> {
    engine: &'a CommandEngine,
    child: Child,
    answers: Batches<String>,
    sent: Receiver<Result<String>>,
    /// Sources that have no answer yet.
    waiting: std::collections::VecDeque<String>,
    all_sent: bool,
    answered: usize,
    silent_since: Instant,
    finished: bool,
}

impl Session<'_> {
    fn advance(&mut self) -> Result<Option<Vec<Translation>>> {
        let answers = self.answers.next().transpose()?;
        self.note_sources()?;
        let Some(answers) = answers else {
            return self.conclude();
        };
        if answers.len() > self.waiting.len() {
            let read = self.answered + self.waiting.len();
            let problem = format!("wrote more lines than the {read} that it was given");
            return Err(self.engine.error(problem, LINE_FOR_LINE));
        }
        if answers.is_empty() {
            self.check_patience()?;
        } else {
            self.silent_since = Instant::now();
        }
        self.answered += answers.len();
        Ok(Some(
            self.waiting.drain(..answers.len()).zip(answers).collect(),
        ))
    }

    fn note_sources(&mut self) -> Result<()> {
        while !self.all_sent {
            match self.sent.try_recv() {
                Ok(source) => self.waiting.push_back(source?),
                Err(TryRecvError::Disconnected) => self.all_sent = true,
                Err(TryRecvError::Empty) => break,
            }
            self.silent_since = Instant::now();
        }
        Ok(())
    }

    fn check_patience(&self) -> Result<()> {
        let is_our_turn = self.waiting.is_empty() && !self.all_sent;
        if is_our_turn || self.silent_since.elapsed() < self.engine.timeout {
            return Ok(());
        }
        let seconds = self.engine.timeout.as_secs();
        Err(self.engine.error(
            format!(
                "hangs: nothing for {seconds} s after {} lines",
                self.answered
            ),
            "make it flush each line and exit at the end of its input, or raise the timeout",
        ))
    }

    /// The program has closed its output. Until it has also exited and our input has ended, we
    /// cannot know that it did all its work.
    fn conclude(&mut self) -> Result<Option<Vec<Translation>>> {
        let status: Option<ExitStatus> = self.child.try_wait().ok().flatten();
        match status {
            Some(status) if !status.success() => Err(self.engine.error(
                format!("failed after {} lines, with {status}", self.answered),
                "its own messages, if it has any, are above",
            )),
            Some(_) if !self.waiting.is_empty() => Err(self.engine.error(
                format!(
                    "wrote only {} lines, and none for line {}",
                    self.answered,
                    self.answered + 1
                ),
                LINE_FOR_LINE,
            )),
            Some(_) if self.all_sent => Ok(None),
            _ => {
                self.check_patience()?;
                thread::sleep(Duration::from_millis(5));
                Ok(Some(Vec::new()))
            }
        }
    }
}

impl Iterator for Session<'_> {
    type Item = Result<Vec<Translation>>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.finished {
            return None;
        }
        let batch = self.advance().transpose();
        self.finished = !matches!(batch, Some(Ok(_)));
        batch
    }
}

impl Drop for Session<'_> {
    fn drop(&mut self) {
        // Both fail only if it has ended already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
