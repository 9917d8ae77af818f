// Calls to the service, with the operator's token.

const TOKEN_KEY = "rfifo-token";
const TIMEOUT_MS = 8000;
/** For a call that may go through the whole log, or the whole line. */
export const LONG_MS = 60_000;
// As the service has it. Any other id, such as "..", would change the address that is called.
const VALID_PART = /^\.*[^/.][^/]*$/;

/** `status` is 0 where nothing came back. wording/failures.js says it in the operator's words. */
export class CallFailed extends Error {
  constructor(status, code = null, detail = "") {
    super(detail);
    this.status = status;
    this.code = code;
  }

  get needsSignIn() {
    return this.code === "unauthorized" || this.code === "forbidden";
  }

  /** A name that no queue, driver or trip could have is as unknown as any other. */
  get isUnknown() {
    return Boolean(this.code?.startsWith("unknown_")) || this.code === "invalid_request";
  }

  /** Whether a change may have been made all the same. */
  get isUnsure() {
    return this.status === 0 || (this.status >= 500 && this.code !== "store_full");
  }
}

export const token = {
  get: () => sessionStorage.getItem(TOKEN_KEY),
  set: (value) => sessionStorage.setItem(TOKEN_KEY, value),
  clear: () => sessionStorage.removeItem(TOKEN_KEY),
};

export const getCaller = () => call("v1/me", {}, TIMEOUT_MS);

/** `path` is the segments under /v1/queues. */
export async function get(path, query = {}, timeoutMs = TIMEOUT_MS) {
  return call(address(path, query), {}, timeoutMs);
}

/** The service takes a call with the same `key` only once. */
export async function post(path, body, { key, query = {} }) {
  const headers = key ? { "Idempotency-Key": key } : {};
  return call(address(path, query), { method: "POST", body: JSON.stringify(body), headers }, LONG_MS);
}

/** What a call gives, or null if the service does not know the driver or trip. */
export async function orNull(reply) {
  try {
    return await reply;
  } catch (error) {
    if (error.isUnknown && error.code !== "unknown_queue") return null;
    throw error;
  }
}

function address(path, query) {
  if (!path.every((part) => VALID_PART.test(part))) throw new CallFailed(422, "invalid_request");
  const given = Object.entries(query).filter(([, value]) => value !== null);
  return ["v1/queues", ...path.map(encodeURIComponent)].join("/") + (given.length ? `?${new URLSearchParams(given)}` : "");
}

async function call(url, options, timeoutMs) {
  const headers = { "Content-Type": "application/json", ...options.headers };
  if (token.get()) headers.Authorization = `Bearer ${token.get()}`;
  let reply, body;
  try {
    reply = await fetch(url, { ...options, headers, signal: AbortSignal.timeout(timeoutMs) });
    body = await reply.json();
  } catch {
    // A proxy's error page is no JSON.
    throw new CallFailed(0);
  }
  if (!reply.ok) throw new CallFailed(reply.status, body?.code, body?.detail);
  return body;
}
