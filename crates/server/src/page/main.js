// The page's controls, and the calls that they make.

import { Refusal, call, useToken } from "./api.js";
import { Segment, h } from "./segment.js";

const $ = (id) => document.getElementById(id);
const count = (number, thing) => `${number} ${thing}${number === 1 ? "" : "s"}`;
const say = (text) => ($("status").textContent = text);
const pairOf = ({ src, mt }) => ({ src, mt });

/** What the server offers, once it is known. */
let info;
let segments = [];
/** Undefined until the slider is moved: the server's own default also brings its tuned steering. */
let caution;
/** The caution that the edits on the page were made with. */
let shownCaution;
let underWay;

const offers = (path) => info.paths.includes(`/v1/${path}`);

/** Does `work` in place of whatever is under way, and shows what goes wrong. */
async function attempt(work) {
  underWay?.abort();
  underWay = new AbortController();
  const { signal } = underWay;
  document.body.classList.add("busy");
  $("problem").replaceChildren();
  try {
    if (!info) await connect(signal);
    await work?.(signal);
  } catch (error) {
    if (!signal.aborted) complain(error);
  }
  if (!signal.aborted) document.body.classList.remove("busy");
}

function complain({ message, help, field, status }) {
  say("");
  if (status === 401) {
    const isNews = $("unlock").hidden;
    $("unlock").hidden = false;
    $("token").select();
    $("token").focus();
    if (isNews) return;
    help = "ask whoever runs this server";
  }
  const index = field?.match(/^segments\[(\d+)\]/)?.[1];
  const sentence = (text) => `${text[0].toUpperCase()}${text.slice(1)}.`;
  const problem = index ? `line ${Number(index) + 1}: ${message}` : message;
  $("problem").replaceChildren(h("b", sentence(problem)), help ? ` ${sentence(help)}` : "");
}

async function connect(signal) {
  info = await call("info", undefined, signal);
  $("translate").hidden = !offers("translate");
  $("review").hidden = !offers("estimate");
  $("care").hidden = !offers("correct");
  $("learn").hidden = !offers("learn");
  $("caution").max = Math.max(3, info.caution);
  showCaution();
  if (!$("unlock").hidden) $("src").focus();
  $("unlock").hidden = true;
}

function showCaution() {
  const value = caution ?? info.caution;
  if (caution === undefined) $("caution").value = value ?? $("caution").max;
  $("level").textContent = value?.toFixed(2) ?? "off";
  $("caution").ariaValueText = $("level").textContent + (caution === undefined ? ", the default" : "");
  $("reset").ariaDisabled = String(caution === undefined);
  $("idle").hidden = value !== null || !offers("correct");
}

function lines(id, name) {
  const all = $(id).value.toWellFormed().split("\n");
  while (all.at(-1)?.trim() === "") all.pop();
  if (all.length) return all;
  $(id).focus();
  throw new Refusal({ message: `paste ${name} first` });
}

async function review(signal) {
  const [src, mt] = [lines("src", "a source"), lines("mt", "its machine translation")];
  if (src.length !== mt.length) {
    const message = `the source has ${count(src.length, "line")}, and the MT has ${mt.length}`;
    throw new Refusal({ message, help: "each line of one must belong to the same line of the other" });
  }
  say("Reviewing…");
  const pairs = src.map((line, index) => ({ src: line, mt: mt[index] }));
  const estimates = await call("estimate", { segments: pairs }, signal);
  const card = (pair, index) => new Segment(pair, estimates.segments[index], index + 1, () => attempt(refresh));
  const cards = pairs.map(card);
  await correct(cards, signal);
  segments = cards;
  $("segments").replaceChildren(...cards.map((segment) => segment.card));
  $("results").hidden = false;
  $("title").focus();
  await refresh(signal);
}

async function correct(cards, signal) {
  const asked = caution;
  if (offers("correct")) {
    const answer = await call("correct", { segments: cards.map(pairOf), caution: asked }, signal);
    answer.segments.forEach(({ text, edits }, index) => {
      const segment = cards[index];
      segment.propose(edits);
      if (segment.isStale && segment.accepted.length === edits.length) segment.write(text);
    });
  }
  shownCaution = asked;
}

/** Brings the edits up to the caution, and the results up to the decisions. */
async function refresh(signal) {
  if (shownCaution !== caution) await correct(segments, signal);
  const stale = segments.filter((segment) => segment.isStale);
  if (stale.length) {
    // Only the server knows how words are spaced beside a comma or in Chinese.
    const chosen = stale.map((segment) => ({ ...pairOf(segment), edits: segment.accepted }));
    const answer = await call("apply", { segments: chosen }, signal);
    answer.segments.forEach(({ text }, index) => stale[index].write(text));
  }
  const sum = (list) => segments.reduce((total, segment) => total + segment[list].length, 0);
  const edits = sum("edits") ? `${sum("accepted")} of ${count(sum("edits"), "edit")} accepted` : "no edits";
  say(`${count(segments.length, "segment")}, ${count(sum("words"), "doubtful word")}, ${edits}.`);
}

async function translate(signal) {
  const sources = lines("src", "a source").map((src) => ({ src }));
  say("Translating…");
  const answer = await call("translate", { segments: sources }, signal);
  $("mt").value = answer.segments.map(({ mt }) => mt).join("\n");
  if (offers("estimate")) await review(signal);
  else say("Translated.");
}

async function learn(signal) {
  await refresh(signal);
  const triplets = segments.map((segment) => ({ ...pairOf(segment), pe: segment.result.value.toWellFormed() }));
  const { learned, memory } = await call("learn", { segments: triplets }, signal);
  say(`Learned ${count(learned, "new post-edit")}; the model remembers ${memory.toLocaleString("en")}.`);
}

async function copy(signal) {
  await refresh(signal);
  // A line break that was typed into a result would shift every line after it.
  const text = segments.map((segment) => segment.result.value.replaceAll("\n", " ")).join("\n");
  if (navigator.clipboard) {
    await navigator.clipboard.writeText(text);
  } else {
    // Over plain HTTP, only localhost gets the newer way.
    const fill = (event) => {
      event.clipboardData.setData("text/plain", text);
      event.preventDefault();
    };
    document.addEventListener("copy", fill, { once: true });
    document.execCommand("copy");
  }
  say(`Copied ${count(segments.length, "line")}.`);
}

function setCaution(value) {
  caution = value;
  showCaution();
  attempt(async (signal) => {
    // A slider that is being dragged should not ask at every step.
    await new Promise((resolve) => setTimeout(resolve, 120));
    signal.throwIfAborted();
    await refresh(signal);
  });
}

$("unlock").onsubmit = (event) => {
  event.preventDefault();
  useToken($("token").value);
  info = undefined;
  attempt();
};
$("input").onsubmit = (event) => {
  event.preventDefault();
  attempt((signal) => (offers("estimate") ? review(signal) : translate(signal)));
};
$("input").onkeydown = (event) => {
  if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  $("input").requestSubmit();
};
$("caution").oninput = () => setCaution($("caution").valueAsNumber);
$("reset").onclick = () => setCaution(undefined);
$("translate").onclick = () => attempt(translate);
$("learn").onclick = () => attempt(learn);
$("copy").onclick = () => attempt(copy);
attempt();
