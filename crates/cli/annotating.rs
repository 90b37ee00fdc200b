//! Writing estimates into a copy of their document.

use std::path::Path;

use anyhow::Result;
use postedit_pipeline::corpus::{Assessment, Output, Record, ScoreKind};
use postedit_pipeline::{Estimate, Gated, Model, Options, Policy, Severity, Verdict};

use crate::gating;
use crate::input::Input;

pub(crate) fn annotate(
    input: &Input,
    output: &Path,
    model: &Model,
    options: &Options,
    policy: Option<&Policy>,
) -> Result<()> {
    let mut writer = input.corpus.writer(Output::create(input.output(output))?)?;
    let (options, kind) = (input.options(options), model.score_kind());
    let estimate = |records: &[Record]| {
        let Some(policy) = policy else {
            let all = model.estimate(records, &options)?;
            return Ok(all.iter().map(|it| assessment(it, kind, None)).collect());
        };
        let all = model.estimate_gated(&gating::texts(records), policy, &options)?;
        let assess = |it: &Gated| assessment(&it.estimate, kind, Some(&it.verdict));
        Ok(all.iter().map(assess).collect())
    };
    let write = |all: Vec<Assessment>| Ok(all.iter().try_for_each(|it| writer.assess(it))?);
    input.drive("estimating", estimate, write)?;
    Ok(writer.finish()?)
}

fn assessment(
    estimate: &Estimate,
    kind: Option<ScoreKind>,
    verdict: Option<&Verdict>,
) -> Assessment {
    let (kind, score) = (kind.filter(|_| !estimate.uncalibrated), estimate.hter);
    let mut assessment = Assessment::default();
    assessment.name = kind.map_or("score".to_owned(), |kind| kind.to_string());
    assessment.score = score;
    assessment.confidence = match kind {
        Some(ScoreKind::Hter) => Some((1.0 - score).clamp(0.0, 1.0)),
        Some(ScoreKind::Esa) => Some((score / 100.0).clamp(0.0, 1.0)),
        _ => None,
    };
    let spans = estimate.spans.iter().flatten();
    let spans = spans.map(|it| (it.start..it.end, it.severity != Severity::Minor));
    assessment.spans = spans.collect();
    assessment.accept = verdict.map(|verdict| verdict.accept);
    let critical = verdict.iter().flat_map(|verdict| &verdict.critical);
    assessment.critical = critical.map(ToString::to_string).collect();
    assessment
}
