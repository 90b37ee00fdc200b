//! `model.start`: the model that a training starts from, and whose sizes it therefore has.

use std::path::Path;

use postedit_core::Result;
use postedit_corpus::Fault;
use postedit_model::Manifest;
use serde_json::{Map, Value, json};

use super::Config;
use super::setting::{Origin, Setting};

/// The keys of `[model]` that do not shape its weights. The vocabulary is the first model's,
/// and so is the pretrained encoder, whose settings the trainer checks.
const FREE_KEYS: [&str; 5] = [
    "context_dropout",
    "dropout",
    "pretrained",
    "vocabulary",
    "window",
];

impl Config {
    pub(crate) fn start(&self) -> Option<&Path> {
        Some(self.model.start.as_path()).filter(|folder| !folder.as_os_str().is_empty())
    }

    /// What is asked for outright stays, for [`check_start`](Self::check_start) to refuse: another
    /// kind, a tagger, or anything from the command line. So does a folder that is no model.
    pub(super) fn take_sizes_of_start(&mut self, settings: &[Setting]) {
        let Some(manifest) = self.start().and_then(|folder| Manifest::open(folder).ok()) else {
            return;
        };
        let network = manifest.kind.network();
        // No config can describe an imported network, so a preset's kind is no request for another.
        let is_imported = network.is_some_and(|it| it.imported.is_some());
        let is_asked = |key: &str, value: &Value| {
            let mut set = settings
                .iter()
                .filter(|it| it.key.strip_prefix("model.") == Some(key));
            let is_assigned = set
                .clone()
                .any(|it| matches!(it.origin, Origin::CommandLine(_)));
            is_assigned
                || (key == "kind" && set.next().is_some() && !is_imported)
                || (key == "decoder_layers" && *value == 0)
        };
        let mut model = json!(self.model);
        for (key, value) in self.other_sizes(&manifest) {
            if !is_asked(&key, &model[&key]) && network.is_some() {
                model[key] = value;
            }
        }
        if let Ok(model) = serde_json::from_value(model) {
            self.model = model;
        }
        // What lies above the encoder has learned to read either the mix or the last layer.
        let is_mix_asked = is_asked("pretrained.mix_layers", &Value::Null);
        if let Some(network) = network.filter(|_| !is_mix_asked) {
            self.model.network.pretrained.mix_layers = network.pretrained.mix_layers;
        }
        if let Some(network) = network.filter(|_| is_imported) {
            let own = &mut self.model.network;
            own.pretrained.name.clone_from(&network.pretrained.name);
            own.pretrained.running_text = network.pretrained.running_text;
            own.window = own.window.min(network.window);
        }
    }

    /// The manifest of `model.start`, if the config has one. It must be of the config's network.
    pub(crate) fn check_start(&self) -> Result<Option<Manifest>> {
        let Some(folder) = self.start() else {
            return Ok(None);
        };
        let manifest = Manifest::open(folder)?;
        let sizes = self.other_sizes(&manifest).into_iter();
        let assignments = Vec::from_iter(sizes.map(|(key, it)| format!("`model.{key} = {it}`")));
        if assignments.is_empty() {
            return Ok(Some(manifest));
        }
        let problem = "`model.start` is another network than the config's";
        let help = format!("to start from it, set {}", assignments.join(", "));
        Err(Fault::new(problem, help).in_file(folder).into())
    }

    /// The keys of `[model]` that shape the weights, where a stored model has other values.
    fn other_sizes(&self, manifest: &Manifest) -> Map<String, Value> {
        let (network, wanted) = (manifest.kind.network(), json!(self.model));
        let mut sizes = json!(network).as_object().cloned().unwrap_or_default();
        // A config names a network by its architecture.
        sizes.remove("architecture");
        let kind = network.map_or(manifest.kind.name(), |it| it.architecture.name());
        sizes.insert("kind".to_owned(), kind.into());
        sizes.retain(|key, value| {
            !FREE_KEYS.contains(&key.as_str()) && wanted.get(key).is_some_and(|own| own != value)
        });
        sizes
    }
}
