// From a file or pasted text to a job, and from a job back to its file. A job is plain data.

import { Problem, connect, info, send } from "../api.js";
import { count } from "../dom.js";
import { Table } from "./table.js";

const MOST_SEGMENTS = 20000;
/** A document may be sixteen bodies, and Base64 makes it a third longer; its targets need room too. */
const BODIES = 8;

const toBase64 = (bytes) => btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
const fromBase64 = (text) => Uint8Array.from(atob(text), (char) => char.charCodeAt(0));
const linesOf = (text) => text.replace(/^\ufeff/, "").replace(/(\r\n|\r|\n)+$/, "").split(/\r\n|\r|\n/);

export async function openFile(file, confirmed, signal) {
  await connect(signal);
  const most = BODIES * info.limits.body;
  if (file.size > most) throw new Problem(`The file is larger than ${(most / 2 ** 20).toFixed(1)} MB.`, "Split it, or ask for a server with a higher --max-body.");
  const [bytes, { name }] = [new Uint8Array(await file.arrayBuffer()), file];
  if (/\.(tsv|csv|tab|txt|text|src)$/i.test(name)) {
    const [text, isWide] = decoded(bytes);
    if (!/\.(tsv|csv|tab)$/i.test(name) && !text.includes("\t")) return pasted(text, "", name);
    return job({ kind: "table", name, text, isWide }, new Table(text, name).segments);
  }
  const request = { file: toBase64(bytes), confirmed };
  return job({ kind: "document", name, request }, (await send("documents/read", request, signal)).segments);
}

export function pasted(source, translation, name = "pasted.txt") {
  const [src, mt] = [linesOf(source), translation.trim() ? linesOf(translation) : undefined];
  if (mt && mt.length !== src.length) {
    throw new Problem(`The source has ${count(src.length, "line")}, and the MT has ${mt.length}.`, "Quick review shows where they stop matching.");
  }
  const lines = src.map((line, index) => ({ src: line.toWellFormed(), mt: (mt?.[index] ?? "").toWellFormed(), index }));
  return job({ kind: "lines", name, lines: lines.map((line) => line.mt) }, lines.filter((line) => line.src.trim()));
}

function job(fields, segments) {
  if (!segments.length) throw new Problem("There is no open segment.", fields.kind === "document" && "All are locked or confirmed; you can open it with those that are confirmed.");
  if (segments.length > MOST_SEGMENTS) throw new Problem(`A job may have ${count(MOST_SEGMENTS, "segment")}.`, "Split the file.");
  return { ...fields, segments, id: `${Date.now()}-${Math.random().toString(36).slice(2)}` };
}

function decoded(bytes) {
  const isWide = bytes[0] === 0xff && bytes[1] === 0xfe;
  try {
    return [new TextDecoder(isWide ? "utf-16le" : "utf-8", { fatal: true, ignoreBOM: true }).decode(bytes), isWide];
  } catch {
    throw new Problem("The file is not in UTF-8 or UTF-16.", "Save it as “CSV UTF-8” or as “Unicode text”.");
  }
}

/** The job's file with `targets`, null where a segment is not confirmed; and those that it refused. */
export async function finished(job, targets, signal) {
  if (job.kind === "document") {
    const { file, refused } = await send("documents/write", { ...job.request, targets }, signal);
    return [fromBase64(file), refused];
  }
  if (job.kind === "table") {
    const text = new Table(job.text, job.name).with(targets);
    return [job.isWide ? Uint16Array.from(text.split(""), (unit) => unit.charCodeAt(0)) : text, []];
  }
  const lines = [...job.lines];
  // A typed line break would shift every line after it.
  targets.forEach((target, at) => target !== null && (lines[job.segments[at].index] = target.replaceAll("\n", " ")));
  return [`${lines.join("\n")}\n`, []];
}

export function save(name, contents) {
  const href = URL.createObjectURL(new Blob([contents], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
