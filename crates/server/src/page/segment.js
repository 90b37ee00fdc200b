// The card of one segment. Users' text only ever becomes text nodes, never markup.

const percent = (share) => `${Math.round(100 * share)}%`;
const keyOf = (edit) => JSON.stringify([edit.start, edit.end, edit.new]);
const isBad = (tagged) => tagged.tag === "BAD";
const copyOf = (template) => document.getElementById(template).content.firstElementChild.cloneNode(true);

/** `h("span.soft", "text", child)`; children that are empty or false are left out. */
export function h(name, ...children) {
  const [tag, ...classes] = name.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  element.append(...children.flat().filter(Boolean));
  return element;
}

export class Segment {
  edits = [];
  /** Kept by what an edit does, so that a decision outlives a move of the caution. */
  #rejected = new Set();
  /** The edits that the result was last written from. */
  #applied = "[]";

  /** `decided` is called when an edit is accepted or rejected. */
  constructor({ src, mt }, estimate, number, decided) {
    Object.assign(this, { src, mt, number, decided, card: copyOf("segment") });
    this.words = (estimate.words ?? []).filter(isBad);
    this.gaps = (estimate.gaps ?? []).filter(isBad);
    this.result = this.#find(".result");
    this.result.value = mt;
    this.result.ariaLabel = `Result of segment ${number}`;
    this.#find("h3").textContent = `Segment ${number}`;
    this.#find(".score").append("Expected HTER ", h("b", estimate.hter.toFixed(2)));
    this.#find(".src").append(...marked([...src], (estimate.source ?? []).filter(isBad), [], 0, Infinity));
    const doubt = (word) => h("li", h("bdi", word.text), " ", h("span.soft", percent(word.probability)));
    this.#list(".doubts", this.words.map(doubt));
    this.propose([]);
  }

  get accepted() {
    return this.edits.filter((edit) => !this.#rejected.has(keyOf(edit)));
  }

  /** Whether the result was written from other edits. If not, what was typed into it stays. */
  get isStale() {
    return this.#applied !== JSON.stringify(this.accepted.map(keyOf));
  }

  write(text) {
    this.result.value = text;
    this.#applied = JSON.stringify(this.accepted.map(keyOf));
  }

  propose(edits) {
    this.edits = edits;
    this.#list(".edits", edits.map((edit, index) => this.#row(edit, index)));
    this.#drawMt();
  }

  #find(selector) {
    return this.card.querySelector(selector);
  }

  #list(selector, items) {
    this.#find(selector).replaceChildren(...(items.length ? items : [h("li.none", "None")]));
  }

  #drawMt() {
    // The server counts code points, where a JavaScript string counts an emoji as two.
    const chars = [...this.mt];
    const isFilled = ({ offset }) => this.edits.some(({ start, end }) => start <= offset && offset <= end);
    const gaps = this.gaps.filter((gap) => !isFilled(gap));
    const part = (start, end) => marked(chars, this.words, gaps, start, end);
    const nodes = [];
    let done = 0;
    for (const edit of this.edits) {
      const both = h("span.change", edit.old && h("del", part(edit.start, edit.end)), edit.new && h("ins", edit.new));
      both.classList.toggle("rejected", this.#rejected.has(keyOf(edit)));
      both.classList.toggle("inserted", !edit.old);
      nodes.push(...part(done, edit.start), both);
      done = edit.end;
    }
    this.#find(".mt").replaceChildren(...nodes, ...part(done, Infinity));
  }

  #row(edit, index) {
    const row = copyOf("edit");
    const [key, change] = [keyOf(edit), row.querySelector(".change")];
    change.append(...[edit.old && h("del", edit.old), edit.new && h("ins", edit.new)].filter(Boolean));
    row.querySelector(".rule").append(...explained(edit.rule));
    row.querySelector("meter").value = edit.confidence;
    row.querySelector(".confidence span").textContent = `${percent(edit.confidence)} sure`;
    row.querySelector(".choice").ariaLabel = `${spoken(edit)}, ${percent(edit.confidence)} sure`;
    const show = () => change.classList.toggle("rejected", this.#rejected.has(key));
    for (const radio of row.querySelectorAll("input")) {
      const rejects = radio.value === "reject";
      radio.name = `edit-${this.number}-${index}`;
      radio.checked = rejects === this.#rejected.has(key);
      radio.onchange = () => {
        this.#rejected[rejects ? "add" : "delete"](key);
        show();
        this.#drawMt();
        this.decided();
      };
    }
    show();
    return row;
  }
}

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
