// The interactive mode: the grey rest of the translation, and the menu of phrases (Green et al., 2014).

import { ask } from "../api.js";
import { prose } from "../dom.js";
import { tagsIn } from "./tags.js";
import { Unit } from "./unit.js";

export class Completer {
  /** The server's last answer, and the `prefix` that it was for. */
  answer = { prefix: undefined, text: "", phrases: [], covered: [] };
  isWaiting = false;
  #chosen = -1;
  #isHidden = false;
  #isComposing = false;

  constructor(editor) {
    const { box, element } = editor;
    Object.assign(this, { editor, box, ghost: element.querySelector(".ghost"), menu: element.querySelector(".phrases") });
    box.addEventListener("compositionstart", () => this.#composing(true));
    box.addEventListener("compositionend", () => this.#composing(false));
    box.addEventListener("selectionchange", () => this.draw());
    box.addEventListener("input", () => {
      [this.#chosen, this.#isHidden] = [-1, false];
      this.update();
    });
  }

  #composing(isComposing) {
    this.#isComposing = isComposing;
    this.update();
  }

  get #isShown() {
    const { value, selectionStart } = this.box;
    return Unit.isInteractive && !this.#isHidden && !this.#isComposing && selectionStart === value.length && !this.editor.segment.isConfirmed;
  }

  /** Until the server answers, whatever it said last that still fits. */
  get #rest() {
    const [{ value }, { segment }] = [this.box, this.editor];
    const guesses = [this.answer.text, segment.usesTyped ? segment.mt : segment.text];
    return (this.#isShown && guesses.find((text) => text && text.startsWith(value))?.slice(value.length)) || "";
  }

  get #phrases() {
    const [{ value }, { prefix, phrases }] = [this.box, this.answer];
    const fitting = phrases.map((phrase) => prefix + phrase).filter((text) => text.startsWith(value) && text !== value);
    return this.#isShown && value.startsWith(prefix) ? fitting.map((text) => text.slice(value.length)) : [];
  }

  /** One request at a time: when it returns, the latest text is asked about. */
  async update() {
    this.draw();
    const [prefix, { segment, assistant }] = [this.box.value, this.editor];
    if (!Unit.isInteractive || this.#isComposing || this.isWaiting || (prefix === this.answer.prefix && segment.mt === this.answer.mt)) return;
    this.isWaiting = true;
    const { mt } = segment;
    const [answer] = await ask("complete", [{ ...segment.request, prefix: prefix.toWellFormed() }], assistant.signal, assistant.options).catch(() => []);
    this.isWaiting = false;
    if (!answer) return;
    this.answer = { covered: [], ...answer, prefix, mt };
    this.editor.drawSource();
    if (this.box.isConnected) this.update();
  }

  draw() {
    const [typed, grey] = this.ghost.children;
    [typed.textContent, grey.textContent] = [this.box.value, this.#rest];
    // A phrase is shown with the start of its word.
    const begun = this.box.value.match(/[\p{L}\p{M}\p{N}]{0,24}$/u)[0];
    this.menu.replaceChildren(...this.#phrases.map((phrase, index) => {
      const item = prose("li", /^\s/.test(phrase) ? phrase.trim() : begun + phrase);
      // The box must keep the focus.
      const onpointerdown = (event) => (event.preventDefault(), this.editor.insert(phrase));
      return Object.assign(item, { id: `phrase-${index}`, role: "option", ariaSelected: String(index === this.#chosen), onpointerdown });
    }));
    if (this.menu.children[this.#chosen]) this.box.setAttribute("aria-activedescendant", `phrase-${this.#chosen}`);
    else this.box.removeAttribute("aria-activedescendant");
  }

  /** Tells whether the key was one of its own. */
  takes(key) {
    const [rest, phrases] = [this.#rest, this.#phrases];
    const taken = { Tab: phrases[this.#chosen] ?? firstWord(rest), Enter: phrases[this.#chosen] ?? rest }[key];
    if (taken) this.editor.insert(taken);
    else if (key === "Escape" && (rest || phrases.length)) this.#isHidden = true;
    else if (key === "ArrowDown" && phrases.length) this.#chosen = (this.#chosen + 1) % phrases.length;
    else if (key === "ArrowUp" && this.#chosen >= 0) this.#chosen--;
    else return false;
    this.draw();
    return true;
  }
}

const WORDS = new Intl.Segmenter(undefined, { granularity: "word" });

/** With the spaces around it, and never half a tag. */
function firstWord(text) {
  const start = text.search(/\S|$/);
  const word = WORDS.segment(text).containing(start);
  const end = tagsIn(text).find((tag) => tag.start === start)?.end ?? (word ? word.index + word.segment.length : start);
  return text.slice(0, end + text.slice(end).search(/[^ ]|$/));
}
