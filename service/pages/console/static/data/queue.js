// Reads a queue as a whole: its health, its present figures, its rules and its latest events.

import { STANDARD } from "../wording/phrases.js";
import { get } from "./api.js";

const EVENTS_PAGE = 300;
const EVENTS_KEPT = 1000;
// A new plan that moves no bin logs no event.
const PLAN_MS = 15_000;
const PLAN_EVENTS = ["queue_configured", "plan_changed", "plan_reset"];
const OF_A_PLAN = ["plan_changed", "fares_shifted"];

let lives = 0;

/** `life` changes when the log is no longer the one that was being read, as when the queue is made anew. */
export async function readQueue(name, last) {
  const [health, stats, log] = await Promise.all([get([name, "health"]), get([name, "stats"]), readLog(name, last)]);
  const names = Object.keys(stats.products);
  const queue = { ...last, name, health, stats, products: names.length > 1 ? names : [], ...log };
  if (queue.life === last?.life && !planMayDiffer(queue, last.seq, last.plannedAt)) return queue;
  // The warnings depend on the plans.
  const { rules, warnings } = await get([name]);
  return { ...queue, rules, warnings, plannedAt: Date.now() };
}

async function readLog(name, last) {
  const path = [name, "events"];
  let life = last?.life;
  if (last?.events.length) {
    const { items, next } = await get(path, { limit: EVENTS_PAGE, cursor: last.events.at(-1).id });
    if (items.length && items[0].seq !== last.seq + 1) life = undefined;
    else if (!next) return logOf(life, [...last.events, ...items]);
  }
  const newest = await get(path, { limit: EVENTS_PAGE, newest_first: true });
  return logOf(life ?? ++lives, newest.items.reverse());
}

const logOf = (life, events) => ({ life, events: events.slice(-EVENTS_KEPT), seq: events.at(-1)?.seq ?? 0 });

/** The `news` since an event, oldest first, and whether some before them were `skipped`. */
export function eventsAfter({ events }, seq) {
  return { news: events.filter((event) => event.seq > seq), skipped: events[0]?.seq > seq + 1 };
}

export function planMayDiffer(queue, seq, readAt) {
  const { news, skipped } = eventsAfter(queue, seq);
  return skipped || news.some(({ type }) => PLAN_EVENTS.includes(type)) || Date.now() - readAt > PLAN_MS;
}

/** Null for an event of the one line or of the queue, which all products share. */
export const productOf = (event) => event.product ?? (event.trip_id || OF_A_PLAN.includes(event.type) ? STANDARD : null);

export const concerns = (product) => (event) => !product || (productOf(event) ?? product) === product;
