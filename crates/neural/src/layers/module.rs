//! Parameters for any of Burn's modules.

use std::sync::Arc;

use burn::module::{Module, ModuleMapper, Param};
use burn::tensor::{Device, Tensor};

use super::builder::{Builder, Start};
use crate::error::{Error, Result};

impl Builder<'_, '_> {
    /// The module that `init` makes, with parameters that the trainer owns. They are stored under
    /// `name` and the path of their fields, and are never in half precision nor trained by Muon.
    ///
    /// This is called for every batch, so `init` should leave its parameters lazy, as the layers
    /// of `burn::nn` do. Running statistics, such as batch norm's, are not supported.
    pub fn module<M: Module>(&mut self, name: &str, init: impl FnOnce(&Device) -> M) -> Result<M> {
        let module = init(self.device);
        let mut mapper = Supplied {
            at: self.at(name),
            path: Vec::new(),
            failure: None,
        };
        let module = module.map(&mut mapper);
        mapper.failure.map_or(Ok(module), Err)
    }
}

struct Supplied<'a, 's> {
    at: Builder<'a, 's>,
    path: Vec<String>,
    failure: Option<Error>,
}

impl ModuleMapper for Supplied<'_, '_> {
    fn enter_module(&mut self, name: &str, _: &str) {
        self.path.push(name.to_owned());
    }

    fn exit_module(&mut self, _: &str, _: &str) {
        self.path.pop();
    }

    fn map_float<const D: usize>(&mut self, param: Param<Tensor<D>>) -> Param<Tensor<D>> {
        let (shape, lazy, device) = (param.lazy_shape(), param.clone(), self.at.device.clone());
        let columns = shape[D - 1];
        let matrix = [shape.num_elements() / columns.max(1), columns];
        let draw = move |seed| {
            device.seed(seed);
            lazy.val().reshape(matrix)
        };
        let slot = self
            .at
            .slot(&self.path.join("."), matrix, Start::Lazy(Arc::new(draw)));
        match (self.at.supply)(slot) {
            Ok(weight) => Param::initialized(param.id, weight.tensor().reshape(shape)),
            Err(error) => {
                self.failure.get_or_insert(error);
                param
            }
        }
    }
}
