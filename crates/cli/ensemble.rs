//! What `info` says of an ensemble.

use postedit_pipeline::{Combination, Ensemble};

use crate::table::Table;

pub(crate) fn describe(ensemble: &Ensemble, table: &mut Table) {
    let method = match ensemble.method {
        Combination::LogLinear => "log-linear ensemble",
        Combination::Rerank => "reranker of the n-best lists",
        _ => "pooled consensus",
    };
    let rounded = |weight: f32| (weight * 1000.0).round() / 1000.0;
    table.row(["kind", &format!("{method} of {}", ensemble.members.len())]);
    table.row(["size", &format!("{} parameters", ensemble.parameters)]);
    for (member, number) in ensemble.members.iter().zip(1..) {
        let weight = rounded(member.weight);
        table.row([
            format!("member {number}"),
            format!("{} ({}), weight {weight}", member.name, member.kind),
        ]);
    }
    for (name, &weight) in &ensemble.features {
        table.row([
            format!("feature {name}"),
            format!("weight {}", rounded(weight)),
        ]);
    }
}
