// The source words and phrases whose translations cost the post-editors most.

const BLAME = { data: "Data: it cannot write that", scoring: "Scoring: it preferred another" };

function diagnosisSection({ diagnosis }) {
  if (!diagnosis?.words.length) return null;
  const percent = (share) => `${fixed(100 * share, 0)}%`;
  const texts = (all) => {
    const each = all.map(([text, times], at) => [at > 0 && ", ", h("bdi", text), h("span.soft", `\u00a0${count(times)}`)]);
    return h("span", { style: "white-space: normal" }, all.length ? each : "–");
  };
  const list = (title, all) => {
    const isBlamed = all.some(({ blame }) => blame);
    const head = ["Source", "Times", "Edits", "Kept", "The MT had", "Post-editors wrote", ...(isBlamed ? ["The engine's fault"] : [])];
    const row = (it) => [h("bdi", it.source), count(it.count), count(it.edits), percent(it.kept), texts(it.mt), texts(it.pe), BLAME[it.blame] ?? "–"];
    return all.length > 0 && card(title, "", table(head, all.map((it) => row(it).slice(0, head.length))));
  };
  return section(
    "diagnosis",
    "Costliest source",
    `Post-editors kept ${percent(diagnosis.kept)} of the MT's words. The translations of these were edited most beyond that. Words are aligned automatically, so some pairs are wrong.`,
    cards(list("Words", diagnosis.words)),
    cards(list("Phrases", diagnosis.phrases)),
  );
}
