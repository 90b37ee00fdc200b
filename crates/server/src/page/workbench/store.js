// Jobs and the work on them, in the browser. A job is large and never changes, so it is in IndexedDB.
// Each segment's work is its own item of local storage, which is written before the next key.

import { Problem } from "../api.js";
import { complain } from "../messages.js";

// Servers under different prefixes of one proxy share a storage.
const KEY = `postedit-workbench-1:${location.pathname}`;
const FULL = new Problem("This browser cannot keep your work.", "Download the file before you reload or leave, or remove other jobs.");

const settled = (request) => new Promise((resolve, reject) => Object.assign(request, { onsuccess: () => resolve(request.result), onerror: () => reject(FULL) }));

async function jobs(mode) {
  const opening = indexedDB.open(KEY);
  opening.onupgradeneeded = () => opening.result.createObjectStore("jobs", { keyPath: "id" });
  return (await settled(opening)).transaction("jobs", mode).objectStore("jobs");
}

export const savedJobs = async () => settled((await jobs()).getAll());
export const keepJob = async (job) => settled((await jobs("readwrite")).put(job));

export async function removeJob({ id }) {
  await settled((await jobs("readwrite")).delete(id));
  for (const key of Object.keys(localStorage)) if (key.startsWith(`${KEY}:${id}:`)) localStorage.removeItem(key);
}

/** The id of this tab's job, which outlives a reload. */
export const current = {
  get: () => sessionStorage.getItem(KEY),
  set: (id) => sessionStorage.setItem(KEY, id ?? ""),
};

/** The work on one job, by the number of a segment or another name. */
export class Work {
  /** Whether something would be lost by a reload. */
  isAtRisk = false;

  constructor({ id }) {
    this.prefix = `${KEY}:${id}:`;
  }

  read(name) {
    try {
      return JSON.parse(localStorage.getItem(this.prefix + name));
    } catch {
      return null;
    }
  }

  write(name, value) {
    try {
      localStorage.setItem(this.prefix + name, JSON.stringify(value));
    } catch {
      if (!this.isAtRisk) complain(FULL);
      this.isAtRisk = true;
    }
  }
}
