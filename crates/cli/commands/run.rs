use anyhow::{Result, bail};
use postedit_pipeline::Manifest;
use postedit_pipeline::experiment::{SeedResults, Start};

use crate::compute::Compute;
use crate::experiment::{Setup, watched};
use crate::table::Table;
use crate::{print, scoreboard, showcase};

const SEGMENTS_SHOWN: usize = 3;

/// Do a whole experiment: train, tune, correct, estimate and score
///
/// Leaves the model in DIR/model, its work on each set in DIR/outputs, the scores in
/// DIR/results.json, a page that shows them in DIR/report.html, and the resolved config in
/// DIR/config.toml. If the config has an engine, that is trained first, in DIR/engine, and makes
/// the MT. If it has a table [submit], the submissions are in DIR/submissions.
///
/// Run it again and it skips the stages that are finished, going on from the last checkpoint if
/// training was stopped. It refuses a folder that holds a different experiment; adding a test set
/// does not make one.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  postedit run configs/quickstart.toml
  postedit run configs/edit-small.toml --out runs/mine \\
      --set data.train=corpus/train --set data.dev=corpus/dev --set data.test=corpus/test")]
pub(crate) struct Args {
    #[command(flatten)]
    setup: Setup,

    /// Run once for each of these seeds, and give the mean and the spread of the scores
    ///
    /// Each run is in DIR/seed-N, and the summary in DIR/seeds.json. Seeds can be added later.
    #[arg(long, value_name = "N,N,…", value_delimiter = ',', value_parser = clap::value_parser!(u64).range(..=i64::MAX as u64))]
    seeds: Vec<u64>,
}

impl Args {
    pub(crate) fn run(self, compute: &Compute) -> Result<()> {
        if !self.seeds.is_empty() {
            return self.run_each_seed(compute);
        }
        let experiment = self.setup.open(Start::Resume, compute)?;
        let results = watched("run it again to go on", |watch| experiment.run(watch))?;

        for exhibit in experiment.exhibits(SEGMENTS_SHOWN)? {
            print::text(format_args!("\n{}", showcase::segment(&exhibit)))?;
        }
        let tests = results
            .test
            .iter()
            .map(|(name, scores)| (name.as_str(), scores));
        let replay = results.replay.iter().flat_map(|replay| {
            [
                ("replay, first half", &replay.first_half),
                ("replay, second half", &replay.second_half),
            ]
        });
        let sets: Vec<_> = replay.chain([("dev", &results.dev)]).chain(tests).collect();
        print::text(format_args!("\n{}\n", scoreboard::sets(&sets)))?;
        print::text(format_args!(
            "The report is {}.\n",
            experiment.report_file().display()
        ))?;
        match experiment.product() {
            Some(folder) => {
                print::text(super::info::whereabouts(&folder, &Manifest::open(&folder)?))
            }
            None => Ok(()),
        }
    }

    fn run_each_seed(&self, compute: &Compute) -> Result<()> {
        let is_repeated = |(at, seed): &(usize, &u64)| self.seeds[..*at].contains(seed);
        if let Some((_, seed)) = self.seeds.iter().enumerate().find(is_repeated) {
            bail!("--seeds has {seed} twice, which would shrink the spread\nhelp: name each once");
        }
        let mut runs = Vec::new();
        for &seed in &self.seeds {
            let experiment = self.setup.seeded(seed).open(Start::Resume, compute)?;
            let results = watched("run it again to go on", |watch| experiment.run(watch))?;
            runs.push((seed, results));
        }
        let (summary, folder) = (SeedResults::new(&runs), self.setup.folder());
        summary.save(&folder)?;
        print::text(format_args!(
            "\n{}\nThe spread is the sample standard deviation. The figures are in {}.\n",
            spreads(&summary),
            folder.join(SeedResults::FILE).display()
        ))
    }
}

fn spreads(summary: &SeedResults) -> Table {
    let mut table = Table::new(2);
    let seeds = summary.seeds.iter().map(|seed| format!("seed {seed}"));
    table.row(
        ["", "", "mean ± spread"]
            .map(String::from)
            .into_iter()
            .chain(seeds),
    );
    for (set, measures) in &summary.sets {
        for (&name, spread) in measures {
            let is_percent = ["ter", "bleu", "chrf"]
                .iter()
                .any(|end| name.ends_with(end));
            let figure = |value: &f64| format!("{value:.*}", if is_percent { 2 } else { 4 });
            let mean = format!("{} ± {}", figure(&spread.mean), figure(&spread.deviation));
            let head = [set.clone(), name.to_owned(), mean];
            table.row(head.into_iter().chain(spread.values.iter().map(figure)));
        }
    }
    table
}
