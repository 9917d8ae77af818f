// Calls to the service, with the operator's token.

const TOKEN_KEY = "rfifo-token";
const TIMEOUT_MS = 8000;

/** `status` is 0 where nothing came back. */
export class CallFailed extends Error {
  constructor(status, code, detail) {
    super(detail);
    this.status = status;
    this.code = code;
  }
}

export const token = {
  get: () => sessionStorage.getItem(TOKEN_KEY),
  set: (value) => sessionStorage.setItem(TOKEN_KEY, value),
  clear: () => sessionStorage.removeItem(TOKEN_KEY),
};

/** `path` is the segments under /v1/queues. */
export function get(path, query = {}, timeoutMs = TIMEOUT_MS) {
  const given = Object.entries(query).filter(([, value]) => value !== null);
  return call(address(path) + (given.length ? `?${new URLSearchParams(given)}` : ""), {}, timeoutMs);
}

/** The service takes a call with the same `key` only once. */
export function post(path, body, key) {
  const headers = { "Idempotency-Key": key };
  return call(address(path), { method: "POST", body: JSON.stringify(body), headers }, TIMEOUT_MS);
}

/** A replica that lacks the route has no viewers. */
export async function callerRole() {
  try {
    return (await call("v1/me", {}, TIMEOUT_MS)).role;
  } catch (error) {
    if (error.status === 404) return "operator";
    throw error;
  }
}

const address = (path) => ["v1/queues", ...path.map(encodeURIComponent)].join("/");

async function call(url, options, timeoutMs) {
  const headers = { "Content-Type": "application/json", ...options.headers };
  if (token.get()) headers.Authorization = `Bearer ${token.get()}`;
  let reply, body;
  try {
    reply = await fetch(url, { ...options, headers, signal: AbortSignal.timeout(timeoutMs) });
    body = await reply.json();
  } catch {
    // A proxy's error page is no JSON.
    const detail =
      reply && !reply.ok ? `The reply had status ${reply.status}.` : "The service does not answer.";
    throw new CallFailed(0, null, detail);
  }
  if (!reply.ok) throw new CallFailed(reply.status, body.code, body.detail ?? `Status ${reply.status}.`);
  return body;
}
