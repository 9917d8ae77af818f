// Server-sent events, read with fetch because EventSource can't send a token.

import { authorization, health, sleep, waitOrGiveUp } from "./api.js";

// The service sends something every 15 seconds. An offer lasts about as long, so the page can't wait for much more.
const SILENCE_MS = 20_000;
const STORE_DOWN = ": store_unavailable";

/** Passes on each state until the service refuses. A connection starts with the current one, so none is missed. */
export async function follow(url, onState) {
  const onLine = (line) => {
    if (line === STORE_DOWN) health.note(url, "service");
    else health.clear(url);
    if (line.startsWith("data:")) onState(JSON.parse(line.slice("data:".length)));
  };
  for (let tries = 1; ; tries++) {
    const { signal, heard, hangUp } = watchForSilence();
    try {
      const reply = await fetch(url, { headers: authorization(), signal }).catch(() => null);
      if (!reply?.ok) {
        await waitOrGiveUp(url, reply, tries);
        continue;
      }
      tries = 0;
      // The service ends a stream when its replica stops, and that is no trouble.
      const hasEndedWell = await readLines(reply.body, (line) => {
        heard();
        onLine(line);
      });
      await (hasEndedWell ? sleep(Math.random() / 2) : waitOrGiveUp(url, null, 1));
    } catch (refusal) {
      health.clear(url);
      throw refusal;
    } finally {
      hangUp();
    }
  }
}

/** The signal aborts when the phone goes offline, or when `heard` has not been called for too long. */
function watchForSilence() {
  const connection = new AbortController();
  const hangUp = () => connection.abort();
  let heardAt = Date.now();
  // By the clock, since a timer stands still while the phone sleeps.
  const watch = setInterval(() => Date.now() - heardAt > SILENCE_MS && hangUp(), 1000);
  connection.signal.addEventListener("abort", () => clearInterval(watch));
  addEventListener("offline", hangUp, { signal: connection.signal });
  return { signal: connection.signal, heard: () => (heardAt = Date.now()), hangUp };
}

/** Passes on each line that is not empty. Resolves to false if the body broke off, or had none. */
async function readLines(body, onLine) {
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = null;
  for (;;) {
    const { done, value, isBroken } = await reader.read().catch(() => ({ isBroken: true }));
    if (done || isBroken) return !isBroken && unfinished !== null;
    const lines = ((unfinished ?? "") + value).split("\n");
    unfinished = lines.pop();
    lines.filter(Boolean).forEach(onLine);
  }
}
