// All that a job asks of the server, in the background. Nothing that a person does waits for it, and
// what fails for want of the server is tried again until that is back.

import { ask, connect, offers, pause, post } from "../api.js";
import { $ } from "../dom.js";
import { complain } from "../messages.js";

/** Few segments at a time, so that a completion does not wait long behind them. */
const BATCH = 8;
const RETRY = 1500;

export class Assistant {
  #controller = new AbortController();
  /** How often the model has been taught, which outdates what it said before. */
  #lessons = 0;
  #wakers = [];

  /** `bench` has the job, its units and its settings, and draws a unit when it is told to. */
  constructor(bench) {
    this.bench = bench;
    this.signal = this.#controller.signal;
    // Only as raw text are a document's inline tags known for what they are.
    this.options = bench.job.kind === "document" ? { text: "raw" } : {};
    this.#loop(() => this.#serveActive());
    this.#loop(() => this.#judgeOthers());
  }

  stop() {
    this.#controller.abort();
    this.wake();
  }

  /** To be called when there may be something new to ask. */
  wake() {
    for (const wake of this.#wakers.splice(0)) wake();
  }

  /** Repeats `step` for as long as it finds something to do. */
  async #loop(step) {
    while (!this.signal.aborted) {
      const woken = new Promise((resolve) => this.#wakers.push(resolve));
      try {
        await connect(this.signal);
        this.bench.showOffers();
        if (await step()) $("offline").textContent = "";
        else await woken;
      } catch (problem) {
        if (this.signal.aborted) return;
        if (problem.status === 401) complain(problem);
        else $("offline").textContent = `${problem.message} Go on: your work is kept.`;
        await (problem.status === 401 ? woken : pause(RETRY, this.signal).catch(() => {}));
      }
    }
  }

  /** First what was confirmed, since that may change what the active segment gets. */
  async #serveActive() {
    const { units, active, settings } = this.bench;
    const untaught = settings.teaches && offers("learn") ? units.filter((unit) => unit.isConfirmed && !unit.isTaught) : [];
    if (untaught.length) await this.#each(untaught.slice(0, BATCH), (some) => this.#teach(some), (unit) => (unit.isTaught = true));
    else if (!active.told.isJudged || active.told.lessons < this.#lessons) await this.#refresh(active);
    else if (active.isProvisional && !active.told.isRefused) await this.#each([active], () => this.#space(active), (unit) => (unit.told.isRefused = true));
    else return false;
    return true;
  }

  async #judgeOthers() {
    const { order, active, editor } = this.bench;
    const at = order.indexOf(active) + 1;
    const waiting = [...order.slice(at), ...order.slice(0, at - 1)].filter((unit) => !unit.told.isJudged && !unit.isConfirmed);
    if (!waiting.length) return false;
    if (editor.isCompleting) return pause(200, this.signal).then(() => true);
    await this.#each(waiting.slice(0, BATCH), (some) => this.#judge(some), (unit) => (unit.told.isJudged = true));
    if (waiting.length <= BATCH) this.bench.judged();
    return true;
  }

  /** Does `work`, and calls `done` on each unit. One that the server refuses holds up no other. */
  async #each(units, work, done) {
    try {
      await work(units);
    } catch (problem) {
      if (![400, 413, 422].includes(problem.status)) throw problem;
      if (problem.field === "risk") return this.bench.loseGate(problem);
      if (units.length === 1) complain(problem);
      else for (const unit of units) await this.#each([unit], work, done);
      units.forEach(done);
      return;
    }
    for (const unit of units) this.bench.draw(unit);
  }

  async #refresh(unit) {
    const lessons = this.#lessons;
    const done = () => Object.assign(unit.told, { isJudged: true, lessons });
    await this.#each([unit], async () => {
      await this.#judge([unit]);
      this.bench.draw(unit);
      Object.assign(unit.told, ...(await this.#ask("lookup", [unit])));
      done();
    }, done);
  }

  async #judge(units) {
    const blank = offers("translate") ? units.filter((unit) => !unit.mt.trim()) : [];
    (await ask("translate", blank.map(({ src, number }) => ({ src, number })), this.signal, this.options)).forEach(({ mt }, index) => {
      // Edits and decisions point into an MT, so one that has come meanwhile stays.
      if (!blank[index].mt.trim()) blank[index].mt = mt;
    });
    const { isGated, risk, tolerance } = this.bench.settings;
    const estimates = await this.#ask("estimate", units, isGated && { risk, tolerance });
    const { terms } = this.bench;
    const proposals = await this.#ask("correct", units, terms.length > 0 && { terms, terms_match: "inflected" });
    units.forEach((unit, index) => {
      if (estimates[index]) unit.estimate(estimates[index]);
      if (proposals[index]) unit.propose(proposals[index]);
      const { accept, critical = [] } = estimates[index] ?? {};
      Object.assign(unit.told, { isJudged: true, accept, critical });
    });
  }

  async #teach(units) {
    const triplets = units.map((unit) => ({ ...unit.request, pe: unit.confirmedText.toWellFormed(), doc: this.bench.job.name }));
    const texts = units.map((unit) => unit.confirmedText);
    await post("learn", triplets, this.signal, this.options);
    this.#lessons++;
    units.forEach((unit, index) => {
      unit.isTaught = unit.confirmedText === texts[index];
      this.bench.keep(unit);
    });
  }

  /** Only the server knows how words are spaced beside a comma or in Chinese. */
  async #space(unit) {
    const edits = unit.accepted;
    const [{ text }] = await ask("apply", [{ ...unit.request, edits }], this.signal, this.options);
    unit.remember(edits, text);
  }

  async #ask(path, units, options) {
    return offers(path) ? ask(path, units.map((unit) => unit.request), this.signal, { ...this.options, ...options }) : [];
  }
}
