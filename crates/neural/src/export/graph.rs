//! An ONNX graph under construction: its inputs, weights, nodes and outputs, and its file.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::io::Write;
use std::path::Path;

use postedit_corpus::Output;
use safetensors::Dtype;

use super::proto;
use super::proto::{Attribute, Data, Element};
use super::value::Value;
use crate::error::Result;
use crate::storage::{WeightFile, scales_of};

/// Protocol buffers end at 2 GiB, so weights of more than this go into a file of their own.
const LARGEST_INLINE: usize = 2_000_000_000;
/// Runtimes can map weights into memory if they start on a page.
const PAGE: usize = 4096;

pub(crate) struct Graph<'w> {
    weights: &'w WeightFile,
    state: RefCell<State>,
}

#[derive(Default)]
struct State {
    graph: proto::Graph,
    /// The name of each [`Value`].
    names: Vec<String>,
    /// The weights in use. Their bytes stay in their file until the graph is written, which is
    /// also when a missing one is reported.
    used: BTreeSet<String>,
}

impl<'w> Graph<'w> {
    pub(crate) fn new(weights: &'w WeightFile) -> Self {
        Self {
            weights,
            state: RefCell::default(),
        }
    }

    /// `shape` is as in `batch, 4, length`: a number for a fixed size, a name for a free one.
    pub(crate) fn input(&self, name: &str, element: Element, shape: &str) -> Value<'_> {
        self.state.borrow_mut().graph.input(name, element, shape);
        self.named(name.to_owned())
    }

    pub(crate) fn output(&self, name: &str, shape: &str, value: Value) {
        self.push("Identity", &[value], Vec::new(), name.to_owned());
        let graph = &mut self.state.borrow_mut().graph;
        graph.output(name, Element::Float, shape);
    }

    /// A matrix of the model. One that is stored in fewer bits is widened by nodes, which a
    /// runtime folds away when it loads the graph.
    pub(crate) fn weight(&self, name: &str) -> Value<'_> {
        self.rows(name, None)
    }

    /// The same, or only the rows at `indices`. Those are widened as they are picked, so a large
    /// table stays small in memory.
    pub(crate) fn rows<'g>(&'g self, name: &str, indices: Option<Value<'g>>) -> Value<'g> {
        let whole = self.named(name.to_owned());
        let stored = indices.map_or(whole, |indices| whole.rows(indices));
        self.state.borrow_mut().used.insert(name.to_owned());
        match self.weights.info(name).map(|info| info.dtype) {
            Ok(Dtype::I8) => stored.cast(Element::Float) * self.rows(&scales_of(name), indices),
            Ok(Dtype::F16) => stored.cast(Element::Float),
            _ => stored,
        }
    }

    pub(crate) fn has_weight(&self, name: &str) -> bool {
        self.weights.has(name)
    }

    pub(crate) fn floats(&self, shape: &[usize], values: &[f32]) -> Value<'_> {
        let bytes = values.iter().flat_map(|value| value.to_le_bytes());
        self.constant(Element::Float, shape, bytes.collect())
    }

    pub(crate) fn ints(&self, shape: &[usize], values: &[i64]) -> Value<'_> {
        let bytes = values.iter().flat_map(|value| value.to_le_bytes());
        self.constant(Element::Int64, shape, bytes.collect())
    }

    /// Applies an operator that has one result.
    pub(crate) fn node(&self, op: &str, inputs: &[Value], with: Vec<Attribute>) -> Value<'_> {
        self.push(op, inputs, with, self.fresh(op))
    }

    /// Writes the graph to `path`; its weights to `path.data` if they are large or if asked to.
    pub(crate) fn write(self, path: &Path, wants_external: bool) -> Result<()> {
        let mut state = self.state.into_inner();
        let stored = state.used.iter().map(|name| self.weights.stored(name));
        let stored = stored.collect::<Result<Vec<_>>>()?;
        let total: usize = stored.iter().map(|(_, bytes)| bytes.len()).sum();
        let name = path.file_name().unwrap_or_default().display().to_string();
        let beside = format!("{name}.data");
        let external = (wants_external || total > LARGEST_INLINE)
            .then(|| Output::create(path.with_file_name(&beside)));
        let (mut external, mut end) = (external.transpose()?, 0usize);

        for (name, (info, bytes)) in state.used.iter().zip(stored) {
            let element = match info.dtype {
                Dtype::I8 => Element::Int8,
                Dtype::F16 => Element::Float16,
                _ => Element::Float,
            };
            let mut data = Data::Inline(&bytes);
            if let Some(file) = external.as_mut().filter(|_| bytes.len() >= PAGE) {
                let start = end.next_multiple_of(PAGE);
                let padded = file.write_all(&[0; PAGE][..start - end]);
                let written = padded.and_then(|()| file.write_all(&bytes));
                written.map_err(|cause| file.error(cause))?;
                end = start + bytes.len();
                data = Data::External(&beside, start..end);
            }
            state.graph.initializer(name, element, &info.shape, data);
        }
        external.map(Output::finish).transpose()?;
        Ok(Output::save(path, state.graph.into_model(&name))?)
    }

    fn constant(&self, element: Element, shape: &[usize], bytes: Vec<u8>) -> Value<'_> {
        let constant = self.named(self.fresh("Constant"));
        let State { graph, names, .. } = &mut *self.state.borrow_mut();
        graph.initializer(&names[constant.id], element, shape, Data::Inline(&bytes));
        constant
    }

    fn push(&self, op: &str, inputs: &[Value], with: Vec<Attribute>, name: String) -> Value<'_> {
        let output = self.named(name);
        let State { graph, names, .. } = &mut *self.state.borrow_mut();
        let inputs = Vec::from_iter(inputs.iter().map(|value| &*names[value.id]));
        graph.node(op, &inputs, &names[output.id], with);
        output
    }

    fn fresh(&self, stem: &str) -> String {
        format!("{stem}_{}", self.state.borrow().names.len())
    }

    fn named(&self, name: String) -> Value<'_> {
        let names = &mut self.state.borrow_mut().names;
        names.push(name);
        Value::new(self, names.len() - 1)
    }
}
