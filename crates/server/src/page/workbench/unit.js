// A segment of a job: the review page's, with its confirmation and the effort that it took.

import { Segment } from "../segment.js";
import { missing, tagsIn } from "./tags.js";

/** Seconds. A longer pause is a break. */
const LONGEST_PAUSE = 60;

export class Unit extends Segment {
  /** In this mode, the box of a segment that nobody has worked on starts empty. */
  static isInteractive = false;
  /** What the server said, which is asked for again after a reload. It is no part of the draft. */
  #told = { isJudged: false, lessons: -1, matches: [], terms: [], glosses: [] };

  /** From `src`, `mt` and `number`, and whatever was kept of the work. */
  constructor(fields) {
    super({ words: [], gaps: [], source: [], isConfirmed: false, isTaught: false, ...fields });
  }

  get told() {
    return this.#told;
  }

  /** What the edits make of the MT, or what was typed. */
  get text() {
    return super.result;
  }

  get result() {
    return Unit.isInteractive && !this.usesTyped && !this.decisions.length ? "" : this.text;
  }

  /** Those that its translation must have. */
  get tags() {
    return tagsIn(this.src).map((tag) => tag.text);
  }

  missingIn(text) {
    return missing(this.tags, text);
  }

  /** From now on no answer of the server changes it. */
  confirm(text) {
    this.isTaught &&= text === this.confirmedText;
    this.type(text);
    Object.assign(this, { isConfirmed: true, confirmedText: text });
  }

  /** After anything that a person did to it. */
  touch() {
    this.isConfirmed &&= this.text === this.confirmedText;
  }

  record(seconds, keystrokes) {
    this.seconds = (this.seconds ?? 0) + Math.min(seconds, LONGEST_PAUSE);
    this.keystrokes = (this.keystrokes ?? 0) + keystrokes;
  }
}
