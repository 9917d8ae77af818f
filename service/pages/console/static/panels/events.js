// Lists of events, and the one of the queue's latest.

import { concerns } from "../data/queue.js";
import { byId, element, setNotice } from "../dom.js";
import { clock } from "../format.js";
import { showPanel } from "../page/frame.js";
import { sentence, syncLinked } from "../page/sentences.js";
import { listTerms } from "../wording/terms.js";
import { eventWords } from "../wording/words.js";

const LATEST = 40;
// The lanes show these, and they would crowd out the rest.
const ROUTINE = new Set(["offer_made", "offer_declined", "checkpoint", "checkpoint_part"]);
const isRoutine = ({ type, reason, accepted }) =>
  ROUTINE.has(type) || (type === "offer_withdrawn" && reason === "taken_ahead" && !accepted);
const TONES = {
  offer_accepted: "good",
  offer_made: "offer",
  offer_held: "held",
  trip_unfulfilled: "bad",
  driver_removed: "bad",
};

export function showLatestEvents({ queue, product }) {
  showPanel("latest", queue?.data, product);
  const notable = (queue?.data?.events ?? []).filter((event) => !isRoutine(event)).filter(concerns(product));
  showEvents(byId("latest-events"), notable.slice(-LATEST).reverse(), queue?.data);
  setNotice(byId("latest-note"), notable.length ? "" : "Nothing lately.");
  listTerms(byId("latest-terms"), byId("latest-events").textContent);
}

export function showEvents(list, events, queue) {
  syncLinked(list, events, ({ id }) => id, (event) => {
    const time = element("time", { dateTime: event.at, title: event.at }, clock(event.at));
    const item = element("li", {}, time, sentence(eventWords(event, queue.products.length > 0)));
    item.dataset.tone = TONES[event.type] ?? "quiet";
    return item;
  });
  list.hidden = !events.length;
}
