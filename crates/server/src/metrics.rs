//! What Prometheus is told. No label comes from a request.

use std::sync::Mutex;

use prometheus::core::Collector;
use prometheus::{
    Histogram, HistogramOpts, HistogramTimer, HistogramVec, IntCounterVec, IntGauge, IntGaugeVec,
    Opts, Registry, TextEncoder,
};

use crate::NamedModel;

const SECONDS: [f64; 13] = [
    0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 5.0, 10.0, 25.0, 60.0,
];
const SEGMENTS: [f64; 10] = [1., 2., 4., 8., 16., 32., 64., 128., 256., 512.];
/// Close together for HTER, and far apart for z-scores, MQM and scores out of 100.
const SCORES: [f64; 21] = [
    -1., -0.5, 0., 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1., 2., 5., 10., 25., 50., 70.,
    80., 90.,
];

pub(crate) struct Metrics {
    registry: Registry,
    requests: IntCounterVec,
    request_seconds: HistogramVec,
    segments: IntCounterVec,
    batch_segments: Histogram,
    batch_seconds: Histogram,
    queue: IntGauge,
    connections: IntGauge,
    scores: HistogramVec,
    verdicts: IntCounterVec,
    reloads: IntCounterVec,
    models: IntGaugeVec,
    scraping: Mutex<()>,
}

impl Metrics {
    pub(crate) fn new() -> Self {
        Self::registered().expect("the names are valid and distinct")
    }

    fn registered() -> prometheus::Result<Self> {
        let counter = |name, help, labels| IntCounterVec::new(Opts::new(name, help), labels);
        let histogram =
            |name, help, bounds: &[f64]| HistogramOpts::new(name, help).buckets(bounds.to_vec());
        let metrics = Self {
            registry: Registry::new_custom(Some("postedit".to_owned()), None)?,
            scraping: Mutex::default(),
            requests: counter(
                "requests_total",
                "Requests by status; 499 is a client that left.",
                &["path", "status"][..],
            )?,
            request_seconds: HistogramVec::new(
                histogram(
                    "request_duration_seconds",
                    "From the headers of a request that succeeded to its answer.",
                    &SECONDS,
                ),
                &["path"],
            )?,
            segments: counter("segments_total", "Segments answered.", &["path"])?,
            batch_segments: Histogram::with_opts(histogram(
                "batch_segments",
                "Segments in a batch.",
                &SEGMENTS,
            ))?,
            batch_seconds: Histogram::with_opts(histogram(
                "batch_duration_seconds",
                "The model's time for a batch.",
                &SECONDS,
            ))?,
            queue: IntGauge::new(
                "queue_segments",
                "Segments that wait, as --queue counts them.",
            )?,
            connections: IntGauge::new("connections", "Open connections.")?,
            scores: HistogramVec::new(
                histogram(
                    "segment_score",
                    "The estimated scores of segments.",
                    &SCORES,
                ),
                &["model"],
            )?,
            verdicts: counter(
                "verdicts_total",
                "Segments that the gate accepted, or sent to review.",
                &["model", "verdict"],
            )?,
            reloads: counter(
                "reloads_total",
                "Reloads, by whether they worked.",
                &["model", "outcome"],
            )?,
            models: IntGaugeVec::new(
                Opts::new("model_info", "1 for each model that is serving."),
                &["model", "checksum"],
            )?,
        };
        let all: [Box<dyn Collector>; _] = [
            Box::new(metrics.requests.clone()),
            Box::new(metrics.request_seconds.clone()),
            Box::new(metrics.segments.clone()),
            Box::new(metrics.batch_segments.clone()),
            Box::new(metrics.batch_seconds.clone()),
            Box::new(metrics.queue.clone()),
            Box::new(metrics.connections.clone()),
            Box::new(metrics.scores.clone()),
            Box::new(metrics.verdicts.clone()),
            Box::new(metrics.reloads.clone()),
            Box::new(metrics.models.clone()),
        ];
        for metric in all {
            metrics.registry.register(metric)?;
        }
        Ok(metrics)
    }

    pub(crate) fn request(&self, path: &str, status: u16, seconds: f64) {
        let labels = [path, &status.to_string()];
        self.requests.with_label_values(&labels).inc();
        // Refusals are quick, and would make an overloaded server look fast.
        if status == 200 {
            let durations = self.request_seconds.with_label_values(&[path]);
            durations.observe(seconds);
        }
    }

    pub(crate) fn answered(&self, path: &str, segments: usize) {
        let answered = self.segments.with_label_values(&[path]);
        answered.inc_by(segments as u64);
    }

    /// Counts a batch, and times it until the result is dropped.
    pub(crate) fn batch(&self, segments: usize) -> HistogramTimer {
        self.batch_segments.observe(segments as f64);
        self.batch_seconds.start_timer()
    }

    pub(crate) fn connections(&self, open: usize) {
        self.connections.set(open as i64);
    }

    pub(crate) fn judged(&self, model: &str, score: f32, accept: Option<bool>) {
        self.scores
            .with_label_values(&[model])
            .observe(score.into());
        // Both series begin together, or their ratio would have no value.
        for (verdict, is_it) in accept
            .iter()
            .flat_map(|&it| [("accept", it), ("review", !it)])
        {
            self.verdicts
                .with_label_values(&[model, verdict])
                .inc_by(is_it.into());
        }
    }

    pub(crate) fn reload(&self, model: &str, has_worked: bool) {
        let outcome = if has_worked { "ok" } else { "failed" };
        self.reloads.with_label_values(&[model, outcome]).inc();
    }

    pub(crate) fn text(&self, queued: usize, models: &[NamedModel]) -> String {
        // Two scrapes must not see each other's half-made list.
        let _turn = self.scraping.lock();
        self.models.reset();
        for version in models.iter().map(NamedModel::current) {
            let labels = [
                &version.name,
                version.checksum.as_deref().unwrap_or_default(),
            ];
            self.models.with_label_values(&labels).set(1);
        }
        self.queue.set(queued as i64);
        let text = TextEncoder::new().encode_to_string(&self.registry.gather());
        text.expect("gathered metrics have names and values")
    }
}
