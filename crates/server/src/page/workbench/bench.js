// One open job: its rows, the active segment, the keys and the settings.

import { Problem, offers } from "../api.js";
import { $, arrange, count, h, prose } from "../dom.js";
import { complain, dismiss, say } from "../messages.js";
import { Assistant } from "./assistant.js";
import { Editor, verdict } from "./editor.js";
import { finished, save } from "./files.js";
import { showQuestions } from "./questions.js";
import { Work } from "./store.js";
import { Unit } from "./unit.js";

/** Each has a control of its name. */
const DEFAULTS = { interactive: false, isWorstFirst: false, teaches: true, isRecorded: false, isGated: false, risk: 0.1, tolerance: 0.1 };

export class Bench {
  #rows = new Map();
  /** When the active segment's time was last counted. */
  #counted = performance.now();
  /** The text that was last refused for its tags. */
  #refused;

  constructor(job) {
    this.job = job;
    this.work = new Work(job);
    this.settings = { ...DEFAULTS, ...this.work.read("settings") };
    this.terms = this.work.read("terms") ?? [];
    this.units = job.segments.map(({ src, mt }, index) => new Unit({ src, mt, number: index + 1, ...this.work.read(index + 1) }));
    this.order = this.units;
    this.active = this.units[this.work.read("active") - 1] ?? this.units[0];
    this.assistant = new Assistant(this);
    for (const unit of this.units) this.#rows.set(unit, Object.assign(h("li.unit"), { onclick: () => this.activate(unit) }));
    $("name").textContent = job.name;
    $("goto").max = this.units.length;
    this.#showSettings();
    this.units.forEach((unit) => this.#drawRow(unit));
    this.activate(this.active);
  }

  close() {
    this.#count(0);
    this.assistant.stop();
    $("units").replaceChildren();
    $("questions").open = false;
    $("questions").querySelector("ul").replaceChildren();
  }

  showOffers() {
    $("may-teach").hidden = !offers("learn");
    $("may-gate").hidden = !offers("estimate");
    $("questions").hidden = !offers("questions") || !offers("correct");
  }

  ask() {
    const answer = (source, target) => {
      this.terms = [...this.terms.filter((term) => term.source !== source), ...(target ? [{ source, target }] : [])];
      this.work.write("terms", this.terms);
      const touched = this.units.filter((unit) => !unit.hasWork && unit.src.toLowerCase().includes(source.toLowerCase()));
      for (const { told } of touched) told.isJudged = false;
      this.assistant.wake();
    };
    return showQuestions(this.units, this.terms, answer, this.assistant.signal);
  }

  #showSettings() {
    for (const [name, value] of Object.entries(this.settings)) $(name)[typeof value === "number" ? "value" : "checked"] = value;
    $("post-editing").checked = !this.settings.interactive;
    Unit.isInteractive = this.settings.interactive;
  }

  set(name, value) {
    this.#count(0);
    this.settings[name] = value;
    this.work.write("settings", this.settings);
    this.#showSettings();
    if (["isGated", "risk", "tolerance"].includes(name)) for (const { told } of this.units) Object.assign(told, { isJudged: false, accept: undefined });
    if (name === "isWorstFirst") this.#sort(true);
    this.editor.draw();
    this.assistant.wake();
  }

  loseGate(problem) {
    complain(new Problem("This model has no gate for these settings.", problem.detail));
    this.set("isGated", false);
  }

  /** Every segment has its estimate now. */
  judged() {
    if (this.settings.isWorstFirst) this.#sort(false);
  }

  #sort(goesToFirst) {
    const effort = (unit) => (unit.isConfirmed ? -2 : (unit.hter ?? -1));
    this.order = this.settings.isWorstFirst ? this.units.toSorted((a, b) => effort(b) - effort(a)) : this.units;
    if (goesToFirst && this.settings.isWorstFirst) return this.activate(this.order[0], false);
    // Moving the editor would end a composition, so the rows move around it.
    const rows = this.order.map((unit) => this.#rows.get(unit));
    const at = this.order.indexOf(this.active);
    this.editor.element.before(...rows.slice(0, at));
    this.editor.element.after(...rows.slice(at + 1));
    this.editor.element.scrollIntoView({ block: "center" });
  }

  activate(unit, takesFocus = true) {
    this.#count(0);
    this.#drawRow(this.active);
    this.active = unit;
    this.editor = new Editor(unit, this.assistant, () => this.#worked(unit));
    this.editor.box.onkeydown = (event) => this.#key(event);
    this.editor.element.querySelector(".confirm").onclick = () => this.confirm();
    arrange($("units"), this.order.map((it) => (it === unit ? this.editor.element : this.#rows.get(it))));
    this.editor.draw();
    if (takesFocus) this.editor.focus();
    this.work.write("active", unit.number);
    this.#showProgress();
    this.assistant.wake();
  }

  move(step) {
    const next = this.order[this.order.indexOf(this.active) + step];
    if (next) this.activate(next);
  }

  draw(unit) {
    if (unit === this.active) this.editor.draw();
    else this.#drawRow(unit);
  }

  #drawRow(unit) {
    const state = unit.isConfirmed ? "✓ confirmed" : unit.hasWork ? "edited" : verdict(unit) || unit.hter?.toFixed(2);
    const row = this.#rows.get(unit);
    row.replaceChildren(h("small", `${unit.number}`), h("small.state", state), prose("p.soft", unit.src), prose("p", unit.text));
    row.classList.toggle("confirmed", unit.isConfirmed);
  }

  #showProgress() {
    const confirmed = this.units.filter((unit) => unit.isConfirmed).length;
    $("progress").textContent = `${confirmed.toLocaleString("en")} of ${count(this.units.length, "segment")} confirmed`;
  }

  keep(unit) {
    this.work.write(unit.number, unit);
  }

  #worked(unit) {
    const wasConfirmed = unit.isConfirmed;
    unit.touch();
    this.keep(unit);
    if (wasConfirmed) this.editor.draw();
    this.#showProgress();
    this.assistant.wake();
  }

  #count(keystrokes) {
    const [before, now] = [this.#counted, performance.now()];
    this.#counted = now;
    if (!this.settings.isRecorded || !this.editor) return;
    this.active.record((now - before) / 1000, keystrokes);
    this.keep(this.active);
  }

  #key(event) {
    const { key, shiftKey, altKey, ctrlKey, metaKey } = event;
    if (!["Shift", "Alt", "Control", "Meta", "AltGraph"].includes(key)) this.#count(1);
    // Safari ends a composition before the key that ended it comes.
    if (event.isComposing || event.keyCode === 229 || shiftKey || altKey) return;
    if (!ctrlKey && !metaKey && this.editor.completer.takes(key)) return event.preventDefault();
    if (key !== "Enter") return;
    event.preventDefault();
    if (!event.repeat) this.confirm();
  }

  /** Takes what stands in the box, and goes on to the next segment that needs a person. */
  confirm() {
    const [unit, { value }] = [this.active, this.editor.box];
    // A text box has only line feeds, which is no change of the person's.
    const text = value === unit.text.replace(/\r\n?/g, "\n") ? unit.text : value;
    if (!text.trim()) return complain(new Problem("The translation is empty.", "Alt ↓ leaves the segment for later."));
    const lacking = unit.missingIn(text);
    if (lacking.length && text !== this.#refused) {
      this.#refused = text;
      return complain(new Problem(`The translation lacks ${lacking.join(" ")}.`, "Alt T puts in the next one. To do without, confirm again."));
    }
    dismiss();
    unit.confirm(text);
    this.keep(unit);
    const at = this.order.indexOf(unit) + 1;
    const next = [...this.order.slice(at), ...this.order.slice(0, at)].find((it) => !it.isConfirmed && !it.told.accept);
    this.activate(next ?? unit);
    say(next ? "" : "No segment is left to do.");
  }

  async download() {
    const targets = this.units.map((unit) => (unit.isConfirmed ? unit.confirmedText.toWellFormed() : null));
    const [contents, refused] = await finished(this.job, targets, this.assistant.signal);
    save(this.job.name, contents);
    const open = this.units.filter((unit) => unit.hasWork && !unit.isConfirmed).length;
    const left = open ? ` Left as they were: ${count(open, "segment")} that you edited and did not confirm.` : "";
    say(`Downloaded, with ${count(targets.filter(Boolean).length - refused.length, "confirmed segment")}.${left}`);
    if (!refused.length) return;
    const numbers = refused.map((index) => index + 1).join(", ");
    throw new Problem(`The file could not take segment ${numbers}.`, "It needs each inline tag once, in pairs that do not cross, and only letters of its encoding.");
  }

  /** JSON Lines, as `run` and `learn` read them. */
  downloadCorpus() {
    const confirmed = this.units.filter((unit) => unit.isConfirmed);
    if (!confirmed.length) throw new Problem("No segment is confirmed yet.");
    const line = ({ number: id, src, mt, confirmedText: pe, seconds, keystrokes }) =>
      `${JSON.stringify({ id, doc: this.job.name, src, mt, pe, seconds: seconds && Number(seconds.toFixed(2)), keystrokes })}\n`;
    save(`${this.job.name.replace(/\.[^.]*$/, "")}.jsonl`, confirmed.map(line).join(""));
    say(`Downloaded ${count(confirmed.length, "post-edit")}.`);
  }
}
