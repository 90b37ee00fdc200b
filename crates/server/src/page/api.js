// Calls to the server. The token lives only here, and only until the page is closed.

const TRIES = 5;
let token = "";

export function useToken(text) {
  token = text.trim();
}

/** An answer that is no result. `field` is a path into the request, such as `segments[2].mt`. */
export class Refusal extends Error {
  constructor({ message, help, field }, status) {
    super(message);
    Object.assign(this, { help, field, status });
  }
}

/** Gets `v1/path`, or posts `body` to it. While the server is busy, it waits and tries again. */
export async function call(path, body, signal) {
  for (let tries = 1; ; tries++) {
    const response = await send(path, body, signal);
    if (response.ok) return response.json();
    if (response.status !== 503 || tries === TRIES) {
      // A proxy's own refusals are not JSON.
      const { error } = await response.json().catch(() => ({}));
      throw new Refusal(error ?? { message: `the server answered ${response.status}` }, response.status);
    }
    const seconds = Number(response.headers.get("Retry-After")) || 1;
    await new Promise((resolve) => setTimeout(resolve, 1000 * seconds));
  }
}

async function send(path, body, signal) {
  if (/[^!-~]/.test(token)) throw new Refusal({ message: "the token is wrong" }, 401);
  const headers = token ? { Authorization: `Bearer ${token}` } : {};
  if (body) headers["Content-Type"] = "application/json";
  try {
    return await fetch(`v1/${path}`, { method: body ? "POST" : "GET", headers, body: JSON.stringify(body), signal });
  } catch {
    signal?.throwIfAborted();
    throw new Refusal({ message: "the server cannot be reached", help: "check that it still runs" });
  }
}
