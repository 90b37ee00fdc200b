//! What `info` says of an ensemble.

use postedit_pipeline::Ensemble;

use crate::table::Table;

pub(crate) fn describe(ensemble: &Ensemble, table: &mut Table) {
    let method = "pooled consensus";
    table.row(["kind", &format!("{method} of {}", ensemble.members.len())]);
    table.row(["size", &format!("{} parameters", ensemble.parameters)]);
    for (member, number) in ensemble.members.iter().zip(1..) {
        let weight = (member.weight * 1000.0).round() / 1000.0;
        table.row([
            format!("member {number}"),
            format!("{} ({}), weight {weight}", member.name, member.kind),
        ]);
    }
}
