//! A file for each command. The comment on its `Args` is its page of `--help`.

#[cfg(feature = "train")]
mod calibrate;
mod completions;
mod correct;
mod data;
mod devices;
mod estimate;
mod export;
#[cfg(feature = "train")]
mod import;
mod info;
#[cfg(feature = "train")]
mod init;
mod label;
mod learn;
mod memory;
mod report;
#[cfg(feature = "train")]
mod run;
mod score;
mod serve;
mod submit;
#[cfg(feature = "train")]
mod train;
mod translate;
#[cfg(feature = "remote")]
mod worker;

use anyhow::Result;

use crate::compute::Compute;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    #[cfg(feature = "train")]
    Run(run::Args),
    #[cfg(feature = "train")]
    Train(train::Args),
    #[cfg(feature = "train")]
    Init(init::Args),
    Correct(correct::Args),
    Estimate(estimate::Args),
    #[cfg(feature = "train")]
    Calibrate(calibrate::Args),
    Learn(learn::Args),
    #[command(subcommand)]
    Memory(memory::Command),
    Translate(translate::Args),
    Serve(serve::Args),
    Label(label::Args),
    #[command(subcommand)]
    Score(score::Command),
    #[command(subcommand)]
    Submit(submit::Command),
    Report(report::Args),
    #[command(subcommand)]
    Data(data::Command),
    Export(export::Args),
    #[cfg(feature = "train")]
    Import(import::Args),
    Info(info::Args),
    Devices(devices::Args),
    Completions(completions::Args),
    #[cfg(feature = "remote")]
    Worker(worker::Args),
}

impl Command {
    pub(crate) fn run(self, compute: &Compute) -> Result<()> {
        match self {
            #[cfg(feature = "train")]
            Self::Run(args) => args.run(compute),
            #[cfg(feature = "train")]
            Self::Train(args) => args.run(compute),
            #[cfg(feature = "train")]
            Self::Init(args) => args.run(),
            Self::Completions(args) => args.run(),
            Self::Correct(args) => args.run(compute),
            Self::Estimate(args) => args.run(compute),
            #[cfg(feature = "train")]
            Self::Calibrate(args) => args.run(compute),
            Self::Translate(args) => args.run(compute),
            Self::Learn(args) => args.run(compute),
            Self::Memory(command) => command.run(),
            Self::Serve(args) => args.run(compute),
            Self::Label(args) => args.run(),
            Self::Score(command) => command.run(),
            Self::Submit(command) => command.run(compute),
            Self::Report(args) => args.run(),
            Self::Data(command) => command.run(compute),
            Self::Export(args) => args.run(),
            #[cfg(feature = "train")]
            Self::Import(args) => args.run(),
            Self::Info(args) => args.run(),
            Self::Devices(args) => args.run(compute),
            #[cfg(feature = "remote")]
            Self::Worker(args) => args.run(compute),
        }
    }
}
