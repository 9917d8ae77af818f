// Reads the queues, a period's counts, the trips and the revisions.

import { stageOf } from "../wording/phrases.js";
import { get, getCaller } from "./api.js";
import { periodStart } from "./period.js";
import { eventsAfter } from "./queue.js";

// Listing the queues reads every one of them.
const QUEUES_MS = 30_000;
const TRIPS_SHOWN = 50;
const TRIPS_READ = 500;
const MOST_TRIP_READS = 10;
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

/** The service lists them oldest first, so all of the period's are read: on average, one page for each refresh. */
export async function readTrips({ name, seq }, { product, period, status }, last, pages) {
  const isDue = !last || (last.seq !== seq && last.turnsPassed + 1 >= last.all.length / TRIPS_READ);
  const query = { limit: TRIPS_READ, status: status === "completed" ? "matched" : status, since: periodStart(period) };
  const read = isDue && (await readPages([name, "trips"], query, MOST_TRIP_READS));
  // One that changes between two pages comes twice.
  const list = read
    ? { all: [...new Map(read.items.map((trip) => [trip.trip_id, trip])).values()], isCut: Boolean(read.next), seq, turnsPassed: 0 }
    : { ...last, turnsPassed: last.turnsPassed + 1 };
  const wanted = list.all.filter((trip) => (!product || trip.product === product) && (!status || stageOf(trip) === status));
  return { ...list, pages, items: wanted.sort(byUrgency).slice(0, pages * TRIPS_SHOWN), hasMore: wanted.length > pages * TRIPS_SHOWN };
}

function byUrgency(one, other) {
  const [waits, otherWaits] = [one.status === "searching", other.status === "searching"];
  const later = Date.parse(one.requested_at) - Date.parse(other.requested_at);
  return otherWaits - waits || (waits ? later : -later);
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
