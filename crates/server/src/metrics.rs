//! What Prometheus is told. No label comes from a request.

use prometheus::core::Collector;
use prometheus::{
    Histogram, HistogramOpts, HistogramTimer, HistogramVec, IntCounterVec, IntGauge, Opts,
    Registry, TextEncoder,
};

const SECONDS: [f64; 13] = [
    0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 5.0, 10.0, 25.0, 60.0,
];
const SEGMENTS: [f64; 10] = [1., 2., 4., 8., 16., 32., 64., 128., 256., 512.];

pub(crate) struct Metrics {
    registry: Registry,
    requests: IntCounterVec,
    request_seconds: HistogramVec,
    segments: IntCounterVec,
    batch_segments: Histogram,
    batch_seconds: Histogram,
    queue: IntGauge,
    connections: IntGauge,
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
        };
        let all: [Box<dyn Collector>; _] = [
            Box::new(metrics.requests.clone()),
            Box::new(metrics.request_seconds.clone()),
            Box::new(metrics.segments.clone()),
            Box::new(metrics.batch_segments.clone()),
            Box::new(metrics.batch_seconds.clone()),
            Box::new(metrics.queue.clone()),
            Box::new(metrics.connections.clone()),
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

    pub(crate) fn text(&self, queued: usize) -> String {
        self.queue.set(queued as i64);
        let text = TextEncoder::new().encode_to_string(&self.registry.gather());
        text.expect("gathered metrics have names and values")
    }
}
