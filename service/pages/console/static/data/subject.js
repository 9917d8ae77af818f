// Finds a driver, trip or rider, and reads their present state and their history.

import { LONG_MS, get, orNull } from "./api.js";
import { eventsAfter } from "./queue.js";

const MOST_FOUND = 20;
const PAGE = 100;
const LINE_PAGE = 1000;

/** An id that is the whole text hides those that only contain it. `sure` is the answer, if there is just one. */
export async function readFound(queue, text, last) {
  if (last) return last;
  const logged = await get([queue.name, "ids"], { contains: text, limit: MOST_FOUND }, LONG_MS);
  const exact = logged.items.filter(({ id }) => id === text);
  const all = exact.length ? exact : [...logged.items, ...(await onlyInLine(queue, text, logged.items))];
  const more = !exact.length && (logged.more || all.length > MOST_FOUND);
  return { items: all.slice(0, MOST_FOUND), more, sure: all.length === 1 ? all[0] : null };
}

/** A driver can wait for longer than the log keeps their events, and then stands near the head. */
async function onlyInLine({ name }, text, logged) {
  const known = new Set(logged.filter(({ kind }) => kind === "driver").map(({ id }) => id));
  const { items } = await get([name, "drivers"], { limit: LINE_PAGE });
  return items
    .map(({ driver_id: id }) => ({ kind: "driver", id }))
    .filter(({ id }) => !known.has(id) && id.toLowerCase().includes(text.toLowerCase()));
}

/** `state` is null if the service has no record, and it keeps none of a rider. */
export async function readRecord({ name }, { kind, id }) {
  return { state: kind === "rider" ? null : await orNull(get([name, `${kind}s`, id])) };
}

/** Searching the log is slow, so newer events are picked from those that the console reads anyway. Oldest first. */
export async function readHistory(queue, subject, last, pages) {
  const { news, skipped } = eventsAfter(queue, last?.seq ?? 0);
  let history = last && !skipped ? withEvents(last, ownOf(news, subject, last.events)) : { events: [], next: null, pages: 0 };
  while (history.pages === 0 || (history.pages < pages && history.next)) {
    const query = { [`${subject.kind}_id`]: subject.id, newest_first: true, limit: PAGE, cursor: history.next };
    const page = await orNull(get([queue.name, "events"], query, LONG_MS));
    history = { ...withEvents(history, page?.items ?? []), next: page?.next ?? null, pages: history.pages + 1 };
  }
  return { ...history, seq: queue.seq };
}

function withEvents(history, more) {
  const byId = new Map([...history.events, ...more].map((event) => [event.id, event]));
  return { ...history, events: [...byId.values()].sort((one, other) => one.seq - other.seq) };
}

function ownOf(news, { kind, id }, earlier) {
  if (kind !== "rider") return news.filter((event) => event[`${kind}_id`] === id);
  // Only a trip's request names its rider, and another rider may use an old trip's id again.
  const trips = new Set(earlier.map((event) => event.trip_id));
  return news.filter(({ type, trip_id: tripId, rider_id: riderId }) => {
    if (type === "trip_requested") trips[riderId === id ? "add" : "delete"](tripId);
    return trips.has(tripId);
  });
}
