//! [`Tables`] on the device, for the pass that this thread is taking.

use std::cell::RefCell;
use std::sync::Arc;

use burn::backend::fusion::custom::{OperationIr, StreamId};
use burn::backend::fusion::{NoOp, get_client};
use burn::backend::ir::InitOperationIr;
use burn::backend::{Cube, CubeDevice};
use burn::tensor::{DType, Device, Tensor};
use burn_cubecl::CubeBackend;
use burn_cubecl::cubecl::prelude::BufferArg;
use burn_cubecl::tensor::CubeTensor;

use super::cube_device;
use super::launch::ON_A_GPU;
use crate::ops::tables::{Form, Tables};
use crate::ops::{Shapes, Spans, traffic};

/// A table on the device.
#[derive(Clone)]
pub(super) struct Table(CubeTensor);

type Entry = (Form, Arc<[u32]>, Table);

struct Pass {
    device: CubeDevice,
    precision: DType,
    tables: Vec<Entry>,
}

thread_local! {
    static PASS: RefCell<Option<Pass>> = const { RefCell::new(None) };
}

/// Ends a pass when it is dropped.
pub(in crate::ops) struct Staged(Option<Pass>);

impl Drop for Staged {
    fn drop(&mut self) {
        PASS.set(self.0.take());
    }
}

pub(in crate::ops) fn stage(tables: &Tables, on: &Device, precision: DType) -> Staged {
    Staged(PASS.replace(cube_device(on).map(|device| Pass {
        tables: upload(tables, on),
        device,
        precision,
    })))
}

/// That of this pass, or else f32.
#[cfg(feature = "train")]
pub(super) fn precision() -> DType {
    PASS.with_borrow(|pass| pass.as_ref().map_or(DType::F32, |pass| pass.precision))
}

/// `None` outside a pass on this device.
pub(in crate::ops) fn staged_matrix(
    values: &[f32],
    shape: [usize; 2],
    on: &Device,
) -> Option<Tensor<2>> {
    let device = PASS.with_borrow(|pass| Some(pass.as_ref()?.device.clone()))?;
    cube_device(on).filter(|it| *it == device)?;
    let Table(CubeTensor { client, handle, .. }) = Table::floats(values, on);
    let fusion = get_client::<CubeBackend>(&device);
    let tensor = CubeTensor::new_contiguous(client, device, shape.into(), handle, DType::F32);
    let register = || fusion.register_tensor_handle(tensor.into());
    let operation = OperationIr::Init(InitOperationIr::create(shape.into(), DType::F32, register));
    let mut outputs = fusion.register(StreamId::current(), operation, NoOp::<CubeBackend>::new());
    Some(Tensor::from_primitive::<Cube>(outputs.pop()?))
}

impl Table {
    pub(super) fn new(form: Form, numbers: &[u32], on: &Device) -> Self {
        let device = cube_device(on).expect(ON_A_GPU);
        PASS.with_borrow_mut(|pass| {
            let mut alone = Vec::new();
            let pass = pass.as_mut().filter(|pass| pass.device == device);
            let known = pass.map_or(&mut alone, |pass| &mut pass.tables);
            let found = (known.iter()).position(|it| it.0 == form && *it.1 == *numbers);
            let index = found.unwrap_or_else(|| {
                let mut tables = Tables::new(Shapes::Packed);
                tables.add(form, numbers);
                known.extend(upload(&tables, on));
                known.len() - 1
            });
            known[index].2.clone()
        })
    }

    pub(super) fn indices(indices: &[u32], on: &Device) -> Self {
        Self::new(Form::Plain, indices, on)
    }

    pub(super) fn floats(values: &[f32], on: &Device) -> Self {
        Self::indices(bytemuck::cast_slice(values), on)
    }

    pub(super) fn spans(spans: &Spans, on: &Device) -> Self {
        Self::new(Form::Spans, &spans.bounds(), on)
    }

    pub(super) fn buffer(&self) -> BufferArg {
        self.0.clone().into_buffer_arg()
    }
}

fn upload(tables: &Tables, on: &Device) -> Vec<Entry> {
    if tables.words.is_empty() {
        return Vec::new();
    }
    let device = cube_device(on).expect(ON_A_GPU);
    let (client, bytes) = (device.client(), bytemuck::cast_slice(&tables.words));
    traffic::UPLOADS.add(bytes.len(), on);
    let all = client.create_from_slice(bytes);
    let entries = tables.entries.iter().map(|(form, numbers, words)| {
        let part = all.clone().offset_start(4 * words.start as u64);
        let part = part.offset_end((bytes.len() - 4 * words.end) as u64);
        let (client, device, shape) = (client.clone(), device.clone(), [words.len()].into());
        let table = CubeTensor::new_contiguous(client, device, shape, part, DType::U32);
        (*form, numbers.clone(), Table(table))
    });
    entries.collect()
}
