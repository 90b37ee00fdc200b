// The card that shows one segment, and takes the decisions on it.

import { copyOf, h, rewrite } from "./dom.js";

const percent = (share) => `${Math.round(100 * share)}%`;
/** Radio buttons are grouped by name, across the whole page. */
let choices = 0;

export class Card {
  element = copyOf("segment");
  /** The proposal that the rows were made for. */
  #listed;

  /** `changed` is called after anything that the person does here. */
  constructor(segment, changed) {
    this.segment = segment;
    this.act = (action) => () => {
      action();
      this.draw();
      changed();
    };
    const [result, check] = [this.#find(".result"), this.#find(".check input")];
    result.oninput = this.act(() => segment.type(result.value));
    if (check) check.onchange = this.act(() => (segment.isChecked = check.checked));
    this.#find(".swap").onclick = this.act(() => (segment.usesTyped = !segment.usesTyped));
  }

  draw() {
    const { number, hter, words } = this.segment;
    this.#find("h3").textContent = `Segment ${number}`;
    this.#find(".score b").textContent = hter?.toFixed(2);
    this.drawSource();
    const doubt = (word) => h("li", h("bdi", word.text), " ", h("span.soft", percent(word.probability)));
    if (this.#find(".doubts")) this.#list(".doubts", words.map(doubt));
    this.#drawMt();
    this.#drawEdits();
    this.#drawResult();
  }

  drawSource() {
    this.#find(".src").replaceChildren(...marked([...this.segment.src], this.segment.source, [], 0, Infinity));
  }

  /** Says why the card is out of date, or with an empty `reason` that it is not. */
  markStale(reason) {
    const badge = this.#find(".stale");
    if (badge.textContent !== reason) badge.textContent = reason;
  }

  #find(selector) {
    return this.element.querySelector(selector);
  }

  #list(selector, items) {
    this.#find(selector).replaceChildren(...(items.length ? items : [h("li.none", "None")]));
  }

  #drawResult() {
    const { number, result, typed, usesTyped, isChecked, isProvisional } = this.segment;
    const box = this.#find(".result");
    rewrite(box, result.replace(/\r\n?/g, "\n"));
    box.ariaLabel = `Result of segment ${number}`;
    for (const check of this.element.querySelectorAll(".check input")) check.checked = isChecked;
    this.#find(".provisional").hidden = !isProvisional;
    this.#find(".typed").hidden = !usesTyped && !typed;
    this.#find(".typed p").textContent = usesTyped ? "Typed by you: the edits above do not change it." : "Made from the edits above.";
    this.#find(".swap").textContent = usesTyped ? "Use the edits instead" : "Bring back what I typed";
  }

  #drawMt() {
    const { mt, words, edits } = this.segment;
    // The server counts code points, where a JavaScript string counts an emoji as two.
    const chars = [...mt];
    const isFilled = ({ offset }) => edits.some(({ start, end }) => start <= offset && offset <= end);
    const gaps = this.segment.gaps.filter((gap) => !isFilled(gap));
    const part = (start, end) => marked(chars, words, gaps, start, end);
    const nodes = [];
    let done = 0;
    for (const edit of edits) {
      const both = h("span.change", edit.old && h("del", part(edit.start, edit.end)), edit.new && h("ins", edit.new));
      both.classList.toggle("rejected", this.segment.isRejected(edit));
      both.classList.toggle("inserted", !edit.old);
      nodes.push(...part(done, edit.start), both);
      done = edit.end;
    }
    this.#find(".mt").replaceChildren(...nodes, ...part(done, Infinity));
  }

  #drawEdits() {
    const [{ segment }, list] = [this, this.#find(".edits")];
    const proposal = JSON.stringify(segment.edits);
    const isNew = proposal !== this.#listed;
    const losesFocus = isNew && list.contains(document.activeElement);
    if (isNew) this.#list(".edits", segment.edits.map((edit, index) => this.#row(edit, index)));
    this.#listed = proposal;
    segment.edits.forEach((edit, index) => {
      const [row, isRejected] = [list.children[index], segment.isRejected(edit)];
      row.querySelector(".change").classList.toggle("rejected", isRejected);
      row.querySelector(".inherited").hidden = !segment.inheritsRejection(edit);
      row.querySelector(`[value=${isRejected ? "reject" : "accept"}]`).checked = true;
    });
    if (losesFocus) (list.querySelector(":checked") ?? this.#find(".result")).focus();
  }

  #row(edit, index) {
    const [{ segment }, row, name] = [this, copyOf("edit"), `edit-${choices++}`];
    const partners = segment.groupOf(edit).filter((other) => other !== edit);
    const label = `${spoken(edit)}, ${percent(edit.confidence)} sure`;
    row.querySelector(".change").append(...changeOf(edit));
    row.querySelector(".rule").append(...explained(edit.rule));
    row.querySelector("meter").value = edit.confidence;
    row.querySelector(".confidence span").textContent = `${percent(edit.confidence)} sure`;
    row.querySelector(".choice").ariaLabel = [label, ...partners.map(spoken)].join(", linked with: ");
    if (partners.length) {
      row.classList.add("linked");
      const named = partners.flatMap((other) => [h("bdi", changeOf(other)), " "]);
      row.querySelector(".link").append("Linked with ", ...named, "(decided together)");
    }
    for (const radio of row.querySelectorAll("input")) {
      radio.name = name;
      // The row outlives an answer that brings the same edits as new objects.
      radio.onchange = this.act(() => segment.decide(segment.edits[index], radio.value === "reject"));
    }
    return row;
  }
}

const changeOf = (edit) => [edit.old && h("del", edit.old), edit.new && h("ins", edit.new)].filter(Boolean);

/** The code points from `start` to `end`, with their doubtful words and gaps marked. */
function marked(chars, words, gaps, start, end) {
  const places = [...gaps.map((gap) => ({ ...gap, start: gap.offset, end: gap.offset })), ...words];
  const inside = places.filter((place) => start <= place.start && place.start < end && place.end <= end);
  const text = (from, to) => chars.slice(from, to).join("");
  const nodes = [];
  for (const place of inside.sort((a, b) => a.start - b.start)) {
    const mark = h(place.text ? "mark" : "mark.gap", text(place.start, place.end));
    mark.title = `${percent(place.probability)} likely that ${place.text ? "this is wrong" : "something is missing"}`;
    mark.style.setProperty("--strength", place.probability);
    nodes.push(text(start, place.start), mark);
    start = place.end;
  }
  return [...nodes, text(start, end)];
}

function spoken(edit) {
  if (!edit.old) return `Insert ${edit.new}`;
  return edit.new ? `Replace ${edit.old} with ${edit.new}` : `Delete ${edit.old}`;
}

function explained(rule) {
  if (!rule) return [];
  const words = (text) => (text ? h("bdi", text) : "nothing");
  const times = (count) => (count === 1 ? "once" : `${count.toLocaleString("en")} times`);
  const where = rule.source ? [" where the source has ", words(rule.source)] : [];
  const record = `; it helped ${times(rule.helped)} and ${rule.harmed ? `harmed ${times(rule.harmed)}` : "never harmed"}`;
  return ["Rule: ", words(rule.from), " → ", words(rule.to), ...where, record];
}
