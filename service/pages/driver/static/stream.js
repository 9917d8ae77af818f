// Server-sent events, read with fetch because EventSource can't send a token.

import { authorization, reportConnection, waitOrGiveUp } from "./api.js";

const SILENCE_MS = 45_000;

/** Passes on each state until the service refuses. A connection starts with the current one, so none is missed. */
export async function follow(url, onState) {
  for (;;) {
    const hangUp = new AbortController();
    let silence;
    const heard = () => {
      clearTimeout(silence);
      silence = setTimeout(() => hangUp.abort(), SILENCE_MS);
    };
    heard();
    const reply = await fetch(url, { headers: authorization(), signal: hangUp.signal }).catch(() => null);
    if (reply?.ok) {
      for await (const line of lines(reply.body)) {
        heard();
        reportConnection(true);
        if (line.startsWith("data:")) onState(JSON.parse(line.slice("data:".length)));
      }
    }
    clearTimeout(silence);
    await waitOrGiveUp(reply);
  }
}

/** Whole lines, until the body ends or breaks. */
async function* lines(body) {
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (;;) {
    const { done, value } = await reader.read().catch(() => ({ done: true }));
    if (done) return;
    const parts = (unfinished + value).split("\n");
    unfinished = parts.pop();
    yield* parts;
  }
}
