// The trips that the queue remembers: those that have no driver yet, longest wait first, and then the newest.

import { byId, element, setNotice, setText } from "../dom.js";
import { clock, counted, duration } from "../format.js";
import { showPanel } from "../page/frame.js";
import { sentence, syncLinked } from "../page/sentences.js";
import { tripSummary, tripTone } from "../wording/standing.js";

export function showTrips({ view, product, queue, trips }) {
  showPanel("trips", trips, product);
  const items = trips?.data?.items ?? [];
  const rows = items.map((trip) => ({ trip, words: tripSummary(trip, queue.data.products.length > 0) }));
  syncLinked(byId("trip-list"), rows, ({ words }) => JSON.stringify(words), makeItem);
  byId("earlier-trips").hidden = !trips?.data?.hasMore;
  if (!trips) return;

  const { waiting_trips: waiting, longest_wait_seconds: longest } = queue.data.stats.products[product] ?? queue.data.stats;
  const waits = waiting ? `${counted(waiting, "rider")} waiting for a free driver, for up to ${duration(longest)}.` : "No rider is waiting for a free driver.";
  setText(byId("trips-waiting"), waits);
  setNotice(byId("trips-note"), note(trips, view, queue.data.rules));
}

function note({ data, error }, { status }, rules) {
  if (!data) return error ? "The trips can't be read." : "Reading…";
  if (data.isCut) return "There are too many to read, so the newest are missing. Choose a shorter period.";
  if (data.hasMore) return "";
  const kept = status === "searching" ? "" : ` A trip is listed until ${duration(rules.retention_seconds)} after it ends. Look up an older one by its id.`;
  return `${data.items.length ? "There are no more." : "There are no such trips."}${kept}`;
}

function makeItem({ trip, words }) {
  const time = element("time", { dateTime: trip.requested_at, title: "When it was requested" }, clock(trip.requested_at));
  const item = element("li", {}, time, sentence(words));
  item.dataset.tone = tripTone(trip);
  return item;
}
