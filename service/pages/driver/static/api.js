// Calls to the service, with the token and the retries.

const TOKEN_KEY = "rfifo-driver-token";
const TIMEOUT_MS = 5000;
const TRIES = 30;

/** A reply that a repeat would not change. */
export class Refused extends Error {
  constructor(status, { code, detail }) {
    super(detail ?? `The reply had status ${status}.`);
    this.status = status;
    this.code = code;
  }
}

export const token = {
  get: () => sessionStorage.getItem(TOKEN_KEY),
  set: (value) => sessionStorage.setItem(TOKEN_KEY, value),
  clear: () => sessionStorage.removeItem(TOKEN_KEY),
};

/** Relative, so that the page works under a proxy's prefix. */
export const address = (...segments) => ["v1/queues", ...segments.map(encodeURIComponent)].join("/");
export const authorization = () => (token.get() ? { Authorization: `Bearer ${token.get()}` } : {});
export const sleep = (seconds) => new Promise((resolve) => setTimeout(resolve, seconds * 1000));

/** Tells the page, by an "up" or a "down" event, whether the service answers. */
export const connection = new EventTarget();
export const reportConnection = (isUp) => connection.dispatchEvent(new Event(isUp ? "up" : "down"));

export const get = (url, tries = TRIES) => call(url, { headers: authorization() }, tries);

/** Null for a driver or trip that the queue does not know, or no longer does. */
export async function find(url) {
  try {
    return await get(url);
  } catch (error) {
    if (["unknown_driver", "unknown_trip"].includes(error.code)) return null;
    throw error;
  }
}

export function post(url, body = {}, tries = TRIES) {
  // One key for all the tries: the change is made once, however many of them arrive.
  const headers = { ...authorization(), "Content-Type": "application/json", "Idempotency-Key": newKey() };
  return call(url, { method: "POST", headers, body: JSON.stringify(body) }, tries);
}

// crypto.randomUUID is missing on a page without HTTPS.
const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

async function call(url, options, tries) {
  for (let left = tries; left > 0; left--) {
    const reply = await fetch(url, { ...options, signal: AbortSignal.timeout(TIMEOUT_MS) }).catch(() => null);
    const body = reply?.ok && (await reply.json().catch(() => null));
    if (body) {
      reportConnection(true);
      return body;
    }
    await waitOrGiveUp(reply);
  }
  throw new Error("The service does not answer.");
}

/** After a try that failed. `reply` is null where none came. */
export async function waitOrGiveUp(reply) {
  const isRefusal = reply?.status >= 400 && reply.status < 500 && ![408, 429].includes(reply.status);
  reportConnection(isRefusal);
  // A proxy's error page is no JSON.
  if (isRefusal) throw new Refused(reply.status, await reply.json().catch(() => ({})));
  // The random part keeps a lot full of phones from coming back in the same instant.
  await sleep((Number(reply?.headers.get("Retry-After")) || 0.5) + Math.random() / 2);
}
