//! The real binary, run in scratch folders as a user would run it.

mod configs;
mod correct;
mod data;
mod devices;
mod ensembles;
mod estimate;
mod guidance;
mod inputs;
mod label;
mod model_folders;
mod online;
mod pretrained;
mod quality;
mod report;
mod run;
mod score;
mod scratch;
mod serve;
mod stages;
mod streaming;
mod submit;
mod toy;
mod train;
mod translate;
mod usage;
