// The workbench's controls: choosing a job, and the keys that work anywhere in one.

import { connect, useToken } from "../api.js";
import { $, count, h } from "../dom.js";
import { complain, dismiss, say } from "../messages.js";
import { Bench } from "./bench.js";
import { openFile, pasted } from "./files.js";
import { current, keepJob, removeJob, savedJobs } from "./store.js";

const { signal } = new AbortController();
let bench;

/** A handler that shows what goes wrong in `work`. */
const trying = (work) => async (event) => {
  if (event?.type === "submit") event.preventDefault();
  try {
    await work(event);
  } catch (problem) {
    if (problem.name !== "AbortError") complain(problem);
  }
};

function show(job) {
  bench?.close();
  dismiss();
  say("");
  $("offline").textContent = "";
  $("start").hidden = Boolean(job);
  $("job").hidden = $("actions").hidden = !job;
  bench = job && new Bench(job);
  current.set(job?.id);
}

async function begin(job) {
  show(job);
  await keepJob(job).catch((problem) => {
    bench.work.isAtRisk = true;
    throw problem;
  });
}

async function showStart() {
  show(undefined);
  $("file").focus();
  const button = (label, name, work) => Object.assign(h("button", label), { ariaLabel: `${label} ${name}`, onclick: trying(work) });
  const remove = (job) => confirm(`Remove ${job.name} and your work on it from this browser?`) && removeJob(job).then(showStart);
  const items = (await savedJobs()).toReversed().map((job) => {
    const about = h("span", h("bdi", job.name), `: ${count(job.segments.length, "segment")}, opened ${new Date(parseInt(job.id)).toLocaleString()}`);
    return h("li.row", about, button("Resume", job.name, () => show(job)), button("Remove", job.name, () => remove(job)));
  });
  $("saved").querySelector("ul").replaceChildren(...items);
  $("saved").hidden = !items.length;
}

const SHORTCUTS = {
  ArrowDown: () => bench.move(1),
  ArrowUp: () => bench.move(-1),
  KeyI: () => bench.set("interactive", !bench.settings.interactive),
  KeyT: ({ editor, active }) => active.missingIn(editor.box.value).slice(0, 1).forEach((tag) => editor.insert(tag)),
  KeyM: ({ editor, active }) => active.told.matches.slice(0, 1).forEach((match) => editor.insert(match.pe, true)),
  KeyK: ({ editor }) => editor.lookUp(),
  KeyG: ({ editor }) => Object.assign(editor, { listsGlosses: !editor.listsGlosses }).draw(),
  KeyS: () => bench.download(),
};

onkeydown = trying((event) => {
  if (bench && event.key === "Escape" && !event.isComposing && bench.editor.element.contains(event.target)) bench.editor.box.focus();
  // AltGr types letters, and is reported as Ctrl with Alt. So does a Mac's Option, unless Ctrl is held.
  const isAlt = event.altKey && event.ctrlKey === (navigator.platform.startsWith("Mac") && event.code.startsWith("Key"));
  if (!bench || !isAlt || event.isComposing || !SHORTCUTS[event.code]) return;
  event.preventDefault();
  return SHORTCUTS[event.code](bench);
});
onbeforeunload = (event) => void (bench?.work.isAtRisk && event.preventDefault());

$("unlock").onsubmit = trying(async () => {
  useToken($("token").value);
  await connect(signal);
  $("unlock").hidden = true;
  dismiss();
  bench?.assistant.wake();
  (bench?.editor ?? $("file")).focus();
});
$("file").onchange = trying(async () => {
  const [file] = $("file").files;
  // So that the same file can be chosen again.
  $("file").value = "";
  if (file) await begin(await openFile(file, $("reopen").checked, signal));
});
$("input").onsubmit = trying(() => begin(pasted($("src").value, $("mt").value)));
$("close").onclick = trying(() => (!bench.work.isAtRisk || confirm("This browser has not kept all your work. Leave the job?")) && showStart());
$("download").onclick = trying(() => bench.download());
$("questions").ontoggle = trying(() => $("questions").open && bench.ask());
$("corpus").onclick = trying(() => bench.downloadCorpus());
$("post-editing").onchange = $("interactive").onchange = () => bench.set("interactive", $("interactive").checked);
for (const name of ["isWorstFirst", "teaches", "isRecorded", "isGated"]) $(name).onchange = () => bench.set(name, $(name).checked);
for (const name of ["risk", "tolerance"]) $(name).onchange = () => $(name).value && $(name).reportValidity() && bench.set(name, $(name).valueAsNumber);
$("goto").onkeydown = (event) => {
  const unit = event.key === "Enter" && bench.units[$("goto").valueAsNumber - 1];
  if (!unit) return;
  event.preventDefault();
  $("goto").value = "";
  bench.activate(unit);
};

trying(async () => {
  const job = (await savedJobs().catch(() => [])).find(({ id }) => id === current.get());
  if (job) return show(job);
  await showStart();
  await connect(signal);
})();
