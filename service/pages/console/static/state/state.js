// The console's one state: the view that the address gives, and a source for each thing that the view shows.

import { token } from "../data/api.js";
import { readLine } from "../data/line.js";
import { readCounts, readRevisions, readSession, readTrips } from "../data/lists.js";
import { readQueue } from "../data/queue.js";
import { readFound, readHistory, readRecord } from "../data/subject.js";
import { STANDARD } from "../wording/phrases.js";
import { currentView, linkTo, linkToSubject } from "./address.js";
import { Source } from "./source.js";

const REFRESH_MS = 1000;
const OF_THE_QUEUE = ["counts", "line", "trips", "revisions", "found", "record", "history"];

/** It also has `session`, `queue` and each of OF_THE_QUEUE: a Source, or null while the view has no need of it. */
export const state = {
  view: null,
  /** The product that the address names, if the queue has it. Null is all of them. */
  product: null,
  /** While a token is needed: the service's `error`, whether it `hadToken`, and whether that `hadWorked`. */
  refusal: null,
};

let draw = null;

export function start(drawState) {
  draw = drawState;
  addEventListener("hashchange", update);
  document.addEventListener("visibilitychange", refresh);
  setInterval(refresh, REFRESH_MS);
  update();
}

export async function refresh() {
  if (document.hidden) return;
  // A call that hangs reports nothing, and the data grows old all the same.
  draw(state);
  state.session?.refresh();
  await state.queue?.refresh();
  if (!state.queue?.error) for (const name of OF_THE_QUEUE) state[name]?.refresh();
}

export function signIn(text) {
  token.set(text);
  state.refusal = null;
  update();
}

function update() {
  noteRefusal();
  chooseSources();
  const better = betterAddress();
  if (better) {
    history.replaceState(null, "", better);
    chooseSources();
  }
  draw(state);
}

function noteRefusal() {
  const error = [state.session?.error, state.queue?.error].find((each) => each?.needsSignIn);
  if (!error) return;
  state.refusal = { error, hadToken: token.get() !== null, hadWorked: state.session.data !== null };
  token.clear();
}

/** An address with no queue means the first one, and a search with one sure answer means that answer. */
function betterAddress() {
  const [first, sure] = [state.session?.data?.queues[0], state.found?.data?.sure];
  if (first && !state.view.queue) return linkTo({ queue: first });
  return sure ? linkToSubject(sure) : null;
}

function chooseSources() {
  state.view = currentView();
  const { queue: name, period, screen, status, find, subject } = state.view;
  keep("session", !state.refusal && [], (last) => readSession(last, Boolean(state.queue?.data)));
  keep("queue", state.session?.data && name && [name], (last) => readQueue(name, last));

  const source = state.queue;
  const products = source?.data?.products ?? [];
  state.product = products.includes(state.view.product) ? state.view.product : null;
  const { product } = state;
  // Each product has its own bins, so the line can only be drawn for one.
  const drawn = product ?? (products.length ? STANDARD : null);
  const ofQueue = (key, wanted, of, read) =>
    keep(key, source?.data && wanted && [name, source.data.life, of], (...more) => read(source.data, of, ...more));
  ofQueue("counts", screen === "overview", period, readCounts);
  ofQueue("line", screen !== "trips", drawn, readLine);
  ofQueue("trips", screen === "trips", { product, period, status }, readTrips);
  ofQueue("revisions", screen === "rules", null, readRevisions);
  ofQueue("found", find, find, readFound);
  ofQueue("record", subject, subject, readRecord);
  ofQueue("history", subject, subject, readHistory);
}

/** Keeps a source for as long as it is `of` the same thing. Otherwise its data goes at once. */
function keep(name, of, read) {
  const tag = of ? JSON.stringify(of) : null;
  if (tag && state[name]?.tag === tag) return;
  state[name] = tag && new Source(tag, read, update);
  state[name]?.refresh();
}
