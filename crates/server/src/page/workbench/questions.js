// The phrases that are worth settling before a job begins. Answers become the terms of its corrections.

import { info, send } from "../api.js";
import { $, count, h, prose } from "../dom.js";

/** The sources that fit into one request. A later one could only add to what these show. */
function sourcesOf(units) {
  const encoder = new TextEncoder();
  let bytes = 64;
  const sources = units.map((unit) => unit.src);
  return sources.filter((src) => (bytes += encoder.encode(JSON.stringify(src)).length + 1) <= info.limits.body);
}

/** Lists them with the `answers` so far, and tells `answer` of each new one. */
export async function showQuestions(units, answers, answer, signal) {
  const list = $("questions").querySelector("ul");
  const { questions } = await send("questions", { sources: sourcesOf(units) }, signal);
  const item = ({ source, suggestions, count: times, contexts }, number) => {
    const known = Object.assign(h("datalist", ...suggestions.map((it) => new Option(it))), { id: `suggestions-${number}` });
    const box = Object.assign(h("input"), { type: "text", dir: "auto", value: answers.find((it) => it.source === source)?.target ?? "" });
    box.setAttribute("list", known.id);
    box.onchange = () => answer(source, box.value.trim().toWellFormed());
    const label = h("label.option", h("bdi", source), " ", h("small.soft", count(times, "time")), box);
    return h("li", label, known, ...contexts.map(({ segment }) => prose("p.soft", units[segment].src)));
  };
  list.replaceChildren(...(questions.length ? questions.map(item) : [h("li.soft", "No phrase seems worth it.")]));
}
