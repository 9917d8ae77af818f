// Calls to the service. Each is tried until it is answered or no longer wanted, and `health` tells of those that wait.

const TOKEN_KEY = "rfifo-driver-token";
const TIMEOUT_MS = 5000;
const LONGEST_WAIT_SECONDS = 2;

/** A reply that a repeat would not change. */
export class Refused extends Error {
  constructor(status, { code, detail, errors = [] }) {
    super(detail);
    this.status = status;
    this.code = code;
    this.fields = errors.map(({ field }) => field);
  }
}

export const token = {
  get: () => sessionStorage.getItem(TOKEN_KEY),
  set: (value) => sessionStorage.setItem(TOKEN_KEY, value),
  clear: () => sessionStorage.removeItem(TOKEN_KEY),
};

const troubles = new Map();

/** Each call or stream that can't get through has an entry until it does, so that a trouble lasts only while true. */
export const health = {
  note: (source, trouble) => troubles.set(source, trouble),
  clear: (source) => troubles.delete(source),
  /** "network", "service", "streams" or null. */
  get trouble() {
    return navigator.onLine ? ([...troubles.values()].at(-1) ?? null) : "network";
  },
};

/** Relative, so that the page works under a proxy's prefix. */
export const address = (...segments) => ["v1/queues", ...segments.map(encodeURIComponent)].join("/");
export const authorization = () => (token.get() ? { Authorization: `Bearer ${token.get()}` } : {});
export const sleep = (seconds) => new Promise((resolve) => setTimeout(resolve, seconds * 1000));

export const get = (url, isWanted) => call(url, () => ({ headers: authorization() }), isWanted);

export function send(url, { method = "POST", body, isWanted }) {
  // One key for all the tries: the change is made once, however many of them arrive.
  const headers = { ...jsonHeaders(), "Idempotency-Key": newKey() };
  return call(url, () => ({ method, headers, body: JSON.stringify(body) }), isWanted);
}

/** For a heartbeat, in which each try has a newer position than a repeat would. */
export function report(url, makeBody, isWanted) {
  const request = async () => ({ method: "POST", headers: jsonHeaders(), body: JSON.stringify(await makeBody()) });
  return call(url, request, isWanted);
}

const jsonHeaders = () => ({ ...authorization(), "Content-Type": "application/json" });
// crypto.randomUUID is missing on a page without HTTPS.
const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

/** Resolves to the reply's body, or to null if the call stopped being wanted before one came. */
async function call(url, makeRequest, isWanted = () => true) {
  const source = Symbol(url);
  try {
    for (let tries = 1; isWanted(); tries++) {
      const request = { ...(await makeRequest()), signal: AbortSignal.timeout(TIMEOUT_MS) };
      const reply = await fetch(url, request).catch(() => null);
      const body = reply?.ok && (await reply.json().catch(() => null));
      if (body) return body;
      await waitOrGiveUp(source, reply, tries);
    }
    return null;
  } finally {
    health.clear(source);
  }
}

/** After a try that failed. `reply` is null where none came. */
export async function waitOrGiveUp(source, reply, tries) {
  // A proxy's error page is no JSON.
  const problem = (await reply?.json().catch(() => null)) ?? {};
  if (reply?.status >= 400 && reply.status < 500 && ![408, 429].includes(reply.status)) {
    throw new Refused(reply.status, problem);
  }
  if (problem.code === "too_many_streams") health.note(source, "streams");
  else health.note(source, reply?.status > 408 ? "service" : "network");
  const seconds = Number(reply?.headers.get("Retry-After")) || Math.min(tries / 2, LONGEST_WAIT_SECONDS);
  // The random part keeps a lot full of phones from coming back in the same instant.
  await sleep(seconds + Math.random() / 2);
}
