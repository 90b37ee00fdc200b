// TSV and CSV, read with the place of each cell, so that a copy differs only in the cells that changed.

import { Problem } from "../api.js";

const NAMES = {
  src: ["src", "source", "sourcetext", "sourcesegment", "original"],
  mt: ["mt", "machinetranslation", "mttext", "mtoutput", "hyp", "hypothesis", "target", "tgt", "targettext", "translation"],
  pe: ["pe", "postedit", "postedited", "postedition", "petext"],
};

export class Table {
  /** Without a header, the first two columns are the source and the MT. */
  constructor(text, name) {
    const top = text.slice(0, text.search(/[\r\n]|$/));
    const times = (mark) => top.split(mark).length;
    this.text = text;
    this.mark = times("\t") > 1 || !/\.csv$/i.test(name) ? "\t" : times(";") > times(",") ? ";" : ",";
    const rows = parse(text, this.mark);
    const names = (rows[0] ?? []).map((cell) => cell.value.toLowerCase().replace(/[^\p{L}\p{N}]/gu, ""));
    const [src, mt, pe] = Object.values(NAMES).map((usual) => usual.map((it) => names.indexOf(it)).find((at) => at >= 0));
    const hasHeader = src !== undefined && (mt ?? pe) !== undefined;
    if (!hasHeader && rows.some((row) => row.length > 2)) {
      throw new Problem("The table's columns are not known.", "Give it a first row that names them src and mt.");
    }
    this.columns = hasHeader ? { src, mt: mt ?? pe, written: pe ?? mt } : { src: 0, mt: 1, written: 1 };
    this.rows = rows.slice(hasHeader ? 1 : 0).filter((row) => row[this.columns.src]?.value.trim());
  }

  get segments() {
    return this.rows.map((row) => ({ src: row[this.columns.src].value, mt: row[this.columns.mt]?.value ?? "" }));
  }

  /** The text with `targets`, of which a null changes nothing. */
  with(targets) {
    let [text, done] = ["", 0];
    this.rows.forEach((row, index) => {
      const [target, cell] = [targets[index], row[this.columns.written]];
      if (target === null || target === cell?.value) return;
      const { start, end } = cell ?? { start: row.at(-1).end, end: row.at(-1).end };
      const lacking = this.mark.repeat(Math.max(0, this.columns.written + 1 - row.length));
      text += this.text.slice(done, start) + lacking + this.#written(target, row[this.columns.src].value);
      done = end;
    });
    return text + this.text.slice(done);
  }

  #written(text, src) {
    // A spreadsheet would run it as a formula. If the source starts so too, the file is not for one.
    if (/^([=@]|[+-][\p{L}(])/u.test(text) && text[0] !== src[0]) text = `'${text}`;
    return text.includes(this.mark) || /["\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  }
}

/** A cell that only starts with a quotation mark is plain text. */
function parse(text, mark) {
  const cell = new RegExp(`(?:"((?:[^"]|"")*)"|([^${mark}\\r\\n]*))(${mark}|\\r\\n|\\r|\\n|$)`, "y");
  const rows = [[]];
  cell.lastIndex = text.startsWith("\ufeff") ? 1 : 0;
  for (let after = mark; after; ) {
    const start = cell.lastIndex;
    const [, quoted, plain, ending] = cell.exec(text);
    rows.at(-1).push({ value: quoted?.replaceAll('""', '"') ?? plain, start, end: cell.lastIndex - ending.length });
    if ((after = ending) && ending !== mark) rows.push([]);
  }
  return rows;
}
