//! What each CAT tool says about a segment.

use crate::passage::Status;
use crate::xml::Node;

impl Status {
    /// With what one more element says, which is inside those that came before.
    pub(super) fn within(self, node: &Node) -> Self {
        let value = |name| node.attribute(name).map(str::to_ascii_lowercase);
        let is_set = |name| value(name).map(|it| !matches!(&*it, "" | "0" | "no" | "false"));
        // XLIFF's own states, Trados' `conf`, memoQ's `status`, and WorldServer's two.
        let states = [
            "state",
            "subState",
            "conf",
            "status",
            "lock_status",
            "translation_status",
        ]
        .map(value);
        let is_any = |words: &[&str]| {
            // A `subState` starts with its tool's prefix, as in `tool:locked`.
            let mut states = states
                .iter()
                .flatten()
                .filter_map(|it| it.rsplit(':').next());
            states.any(|it| {
                words
                    .iter()
                    .any(|word| it.trim_start_matches("x-").starts_with(word))
            })
        };
        let is_confirmed = is_any(&[
            "final",
            "signed-off",
            "reviewed",
            "approved",
            "finished",
            "confirmed",
            "manuallyconfirmed",
            "reviewer1confirmed",
            "reviewer2confirmed",
            "proofread",
        ]);
        let is_draft = is_any(&[
            "new",
            "needs-",
            "initial",
            "draft",
            "rejected",
            "notstarted",
            "pretranslated",
            "machinetranslated",
            "partiallyedited",
            "assembled",
        ]);
        // In Trados a segment is `Translated` once it is confirmed, and MT is a `Draft`. XLIFF's own
        // `translated` says only that there is a target.
        let is_confirmed = is_confirmed || value("conf").is_some_and(|it| it == "translated");
        let flags = ["approved", "confirmed"].map(is_set);
        Self {
            is_excluded: node.is_translatable().map_or(self.is_excluded, |it| !it),
            is_locked: self.is_locked || is_any(&["locked"]) || is_set("locked") == Some(true),
            is_confirmed: self.is_confirmed || is_confirmed || flags.contains(&Some(true)),
            is_draft: self.is_draft || is_draft || is_set("confirmed") == Some(false),
            ..self
        }
    }
}
