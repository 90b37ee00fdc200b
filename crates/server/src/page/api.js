// Calls to the server. The token lives only here, and only until the page is closed.

const TRIES = 5;
/** Bytes of a request that are left for what is not a segment. */
const ENVELOPE = 64;
let token = "";

/** What the server offers, once it is known. */
export let info;
export const offers = (path) => Boolean(info) && [...info.paths, ...info.aids].includes(`/v1/${path}`);

export function useToken(text) {
  token = text.trim();
  info = undefined;
}

/** A failure in words for a translator. `status` is that of the server's answer, if there was one. */
export class Problem extends Error {
  constructor(message, help, status) {
    super(message);
    Object.assign(this, { help, status });
  }
}

export async function connect(signal) {
  info ??= await call("info", undefined, signal);
}

/**
 * Posts `segments` to `v1/path`, in as many requests as the server's limits need, and gives their
 * answers. Each has a `number`, which is not sent: its line, for messages.
 */
export async function post(path, segments, signal, options) {
  await connect(signal);
  const answers = [];
  for (const batch of batches(segments)) {
    const body = { segments: batch.map(({ number, ...fields }) => fields), ...options };
    answers.push(await call(path, body, signal, batch));
  }
  return answers;
}

/** Posts a body that has no segments. */
export const send = (path, body, signal) => call(path, body, signal);

/** The server's answer to each of `segments`. */
export async function ask(path, segments, signal, options) {
  const answers = (await post(path, segments, signal, options)).flatMap((answer) => answer.segments ?? []);
  if (answers.length !== segments.length) throw unreadable();
  return answers;
}

function* batches(segments) {
  let [batch, bytes] = [[], ENVELOPE];
  for (const segment of segments) {
    const size = new TextEncoder().encode(JSON.stringify(segment)).length;
    if (batch.length && (batch.length === info.limits.segments || bytes + size > info.limits.body)) {
      yield batch;
      [batch, bytes] = [[], ENVELOPE];
    }
    batch.push(segment);
    bytes += size;
  }
  if (batch.length) yield batch;
}

/** While the server is busy, it waits and tries again. */
async function call(path, body, signal, batch = []) {
  for (let tries = 1; ; tries++) {
    const response = await request(path, body, signal);
    // A proxy's own answers are not JSON.
    const answer = await response.json().catch(() => undefined);
    signal.throwIfAborted();
    if (response.ok && answer) return answer;
    if (response.ok) throw unreadable();
    if (response.status !== 503 || tries === TRIES) throw explained(response.status, answer?.error, batch);
    await pause(1000 * (Number(response.headers.get("Retry-After")) || 1), signal);
  }
}

export function pause(milliseconds, signal) {
  return new Promise((resolve, reject) => {
    setTimeout(resolve, milliseconds);
    signal.addEventListener("abort", () => reject(signal.reason));
  });
}

async function request(path, body, signal) {
  if (/[^!-~]/.test(token)) throw explained(401, undefined, []);
  const headers = token ? { Authorization: `Bearer ${token}` } : {};
  if (body) headers["Content-Type"] = "application/json";
  try {
    return await fetch(`v1/${path}`, { method: body ? "POST" : "GET", headers, body: JSON.stringify(body), signal });
  } catch {
    signal.throwIfAborted();
    throw new Problem("The server cannot be reached.", "Your work is kept. Try again when it runs.");
  }
}

const AGAIN = "Try again, or tell whoever runs this server.";
const unreadable = () => new Problem("The server's answer cannot be read.", AGAIN);

/** The server's own words are for programmers: they name headers, flags and fields. */
function explained(status, error, batch) {
  const [, index, field] = error?.field?.match(/^segments\[(\d+)\]\.?(\w*)/) ?? [];
  const line = batch[index ?? (batch.length === 1 ? 0 : -1)]?.number;
  const side = { src: " of the source", mt: " of the MT", pe: " of the result" }[field] ?? "";
  const problem = (message, help) => Object.assign(new Problem(message, help, status), { field: error?.field, detail: error?.message });
  if (status === 401) return problem("The token is wrong.", "Ask whoever runs this server.");
  if (status === 403) return problem("The server does not answer at this address.", "Ask whoever runs it for the right one.");
  if (status === 404) return problem("The server no longer offers this.", "Reload the page; your work is kept.");
  if (status === 408 || status === 504) return problem("The connection to the server is too slow.", AGAIN);
  if (status === 429 || status === 503) return problem("The server is busy.", "Try again in a moment.");
  if (status === 413 && !line) return problem("The text is too long for this server.", "Send fewer lines at a time.");
  if (status === 413) {
    const limit = side && `: the limit is ${info.limits.words.toLocaleString("en")} words`;
    return problem(`Line ${line}${side} is too long${limit}.`, "Split it into sentences.");
  }
  if (status >= 500) return problem("The server failed.", AGAIN);
  if (error?.field === "file") return problem(`The file cannot be opened: ${error.message}.`, "Export it again as XLIFF or PO, or open a table.");
  if (index) return problem(`The server cannot take line ${line}${side}.`, "Look in it for stray characters or broken tags.");
  return problem("The server refused this text.", AGAIN);
}
