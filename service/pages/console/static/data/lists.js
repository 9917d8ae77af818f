// Reads the queues, a period's counts, the trips and the revisions.

import { get, getCaller } from "./api.js";
import { periodStart } from "./period.js";
import { eventsAfter } from "./queue.js";

// Listing the queues reads every one of them.
const QUEUES_MS = 30_000;
const TRIPS_PAGE = 50;
// Each revision brings all its rules.
const REVISIONS_PAGE = 5;

export async function readSession(last, hasQueue) {
  if (last && hasQueue && Date.now() - last.listedAt < QUEUES_MS) return last;
  const [{ role }, { items, unavailable = [] }] = await Promise.all([last ?? getCaller(), get([])]);
  return { role, queues: [...items.map(({ name }) => name), ...unavailable].sort(), listedAt: Date.now() };
}

export async function readCounts({ name, stats }, period) {
  const asked = periodStart(period);
  return { asked, ...(asked ? await get([name, "stats"], { since: asked }) : stats) };
}

export async function readTrips({ name }, { product, period, status }, _, pages) {
  // A rider who still waits matters however long ago they asked.
  const since = status === "searching" ? null : periodStart(period);
  const list = await readPages([name, "trips"], { limit: TRIPS_PAGE, status, since, newest_first: true }, pages);
  return { ...list, items: list.items.filter((trip) => !product || trip.product === product) };
}

export async function readRevisions(queue, _, last, pages) {
  const { news, skipped } = eventsAfter(queue, last?.seq ?? 0);
  const rules = JSON.stringify(queue.rules);
  const isCurrent = last?.pages === pages && (skipped ? rules === last.rules : !news.some(({ revision }) => revision));
  const list = isCurrent ? last : await readPages([queue.name, "revisions"], { limit: REVISIONS_PAGE }, pages);
  return { ...list, rules, seq: queue.seq };
}

async function readPages(path, query, pages) {
  const list = { items: [], next: null, pages };
  for (let page = 0; page === 0 || (page < pages && list.next); page++) {
    const { items, next } = await get(path, { ...query, cursor: list.next });
    list.items.push(...items);
    list.next = next;
  }
  return list;
}
