// The active segment: the review page's card, with the completer, terms, matches and the concordance.

import { offers, send } from "../api.js";
import { Card } from "../card.js";
import { h, prose } from "../dom.js";
import { complain } from "../messages.js";
import { Completer } from "./completer.js";
import { protect, tagsIn } from "./tags.js";
import { Unit } from "./unit.js";

const percent = (share) => `${Math.floor(100 * share + 1e-3)}%`;

export class Editor extends Card {
  listsGlosses = false;
  /** What the lists were drawn from: drawing them again would take the focus from their buttons. */
  #listed;

  constructor(unit, assistant, changed) {
    super(unit, changed);
    const [box, form] = [".result", ".concordance"].map((selector) => this.element.querySelector(selector));
    Object.assign(this, { assistant, box, form, query: form.querySelector("input") });
    protect(box, unit.tags);
    this.completer = new Completer(this);
    form.onsubmit = (event) => {
      event.preventDefault();
      this.#search().catch(complain);
    };
  }

  get isCompleting() {
    return this.completer.isWaiting;
  }

  focus() {
    this.box.focus({ preventScroll: true });
    this.element.scrollIntoView({ block: "center" });
  }

  /** As if it were typed, so that it can be undone. */
  insert(text, replacesAll) {
    this.box.focus();
    if (replacesAll) this.box.select();
    document.execCommand("insertText", false, text);
  }

  lookUp() {
    const { value, selectionStart, selectionEnd } = this.box;
    this.query.value = value.slice(selectionStart, selectionEnd) || getSelection().toString() || this.query.value;
    this.query.focus();
    this.query.select();
    this.form.requestSubmit();
  }

  draw() {
    super.draw();
    const { told, isConfirmed } = this.segment;
    this.element.classList.toggle("interactive", Unit.isInteractive);
    this.element.querySelector(".score").hidden = this.segment.hter === undefined;
    // Only where the edits could give something else is it worth saying that they do not.
    this.element.querySelector(".typed").hidden ||= !this.segment.edits.length;
    this.form.hidden = !offers("concordance");
    this.markStale(isConfirmed ? "Confirmed" : verdict(this.segment));
    if (this.#listed?.matches !== told.matches || this.#listed.listsGlosses !== this.listsGlosses) this.#drawLists();
    this.completer.update();
  }

  /** Cut wherever a tag, a term, a gloss, a doubt or the shading starts or ends. */
  drawSource() {
    const { src, source, told } = this.segment;
    const chars = [...src];
    const tags = tagsIn(src).map(({ start, end }) => ({ start: [...src.slice(0, start)].length, end: [...src.slice(0, end)].length }));
    const covered = Unit.isInteractive ? this.completer.answer.covered : [];
    const kinds = { tag: tags, term: told.terms, doubtful: source, covered };
    const ends = [...Object.values(kinds), told.glosses].flat().flatMap(({ start, end }) => [start, end]);
    const cuts = [...new Set([0, ...ends, chars.length])].sort((a, b) => a - b);
    this.element.querySelector(".src").replaceChildren(...cuts.slice(1).map((end, index) => {
      const has = (place) => place.start <= cuts[index] && end <= place.end;
      const classes = Object.keys(kinds).filter((kind) => kinds[kind].some(has));
      const span = h(["span", ...classes].join("."), chars.slice(cuts[index], end).join(""));
      const title = told.terms.find(has)?.targets ?? told.glosses.find(has)?.translations;
      return title && !classes.includes("tag") ? Object.assign(span, { title: title.join("\n") }) : span;
    }));
  }

  #drawLists() {
    const { src, told: { matches, terms, glosses } } = this.segment;
    const list = (selector, items) => this.element.querySelector(selector).replaceChildren(...items);
    const button = (label, onclick) => Object.assign(prose("button.quiet", label), { type: "button", onclick });
    this.#listed = { matches, listsGlosses: this.listsGlosses };
    list(".terms", terms.map(({ source, targets }) => h("li", h("bdi", source), " →", targets.map((target) => button(target, () => this.insert(target))))));
    const gloss = ({ start, end, translations }) => h("li", h("b", h("bdi", [...src].slice(start, end).join(""))), " ", h("bdi", translations.join(", ")));
    list(".glosses", this.listsGlosses ? glosses.map(gloss) : []);
    list("dd .matches", matches.slice(0, 3).map((match) => {
      const places = match.differences.map((it) => ({ start: it.match_start, end: it.match_end }));
      const scores = h("small", `${percent(match.score)} match\n${percent(match.usefulness)} useful`);
      return h("li", sides(match, match.src ? places : [], match.src ? [] : places), scores, button("Use", () => this.insert(match.pe, true)));
    }));
  }

  async #search() {
    const phrase = this.query.value.toWellFormed();
    const { entries } = phrase.trim() ? await send("concordance", { phrase }, this.assistant.signal) : {};
    const items = entries?.map((entry) => h("li", sides(entry, entry.in_src, entry.in_pe))) ?? [];
    if (phrase === this.query.value) this.form.querySelector("ul").replaceChildren(...(entries?.length === 0 ? [h("li.soft", "Not in the memory.")] : items));
  }
}

/** What the gate said, if it was asked. */
export function verdict({ told: { accept, critical } }) {
  if (accept === undefined) return "";
  return accept ? "May skip review" : ["Needs review", ...critical].join(": ").replaceAll("_", " ");
}

function sides({ src, pe }, inSource, inTarget) {
  return h("div", src && prose("p.soft", withMarks(src, inSource)), prose("p", withMarks(pe, inTarget)));
}

/** `places` are in order, in code points. */
function withMarks(text, places) {
  const part = (start, end) => [...text].slice(start, end).join("");
  const nodes = places.flatMap(({ start, end }, index) => [part(places[index - 1]?.end, start), h(start < end ? "mark" : "mark.gap", part(start, end))]);
  return [...nodes, part(places.at(-1)?.end)];
}
