// The driver, trip or rider that the address names: their present state, what can be done, and their history.

import { byId, element, setNotice, setText } from "../dom.js";
import { showPanel } from "../page/frame.js";
import { sentence, syncLinked } from "../page/sentences.js";
import { linkToSubject } from "../state/address.js";
import { failureWords } from "../wording/failures.js";
import { titleOf } from "../wording/phrases.js";
import { driverDetails, driverWords, isOpen, riderWords, tripDetails, tripWords } from "../wording/standing.js";
import { listTerms } from "../wording/terms.js";
import { showEvents } from "./events.js";

// The tag of the subject that was last brought into sight.
let sighted = null;

export function showSubject({ view: { subject }, product, queue, record, history }) {
  const { kind } = subject ?? {};
  showPanel("history", record);
  setText(byId("subject"), record ? titleOf(subject) : "");
  byId("close-subject").href = linkToSubject(null);

  const known = record?.data?.state;
  const products = { shown: product, all: queue?.data?.products ?? [] };
  const keyOf = (parts) => JSON.stringify(parts);
  syncLinked(byId("standing"), record ? [standingWords(kind, record, history, products)] : [], keyOf, (parts) => sentence(parts));
  const details = known ? (kind === "trip" ? tripDetails : driverDetails)(known, products) : [];
  syncLinked(byId("fields"), details, keyOf, ([label, parts]) =>
    element("div", {}, element("dt", {}, label), element("dd", {}, sentence(parts))),
  );
  // One who has left can still be banned, and one in line may have joined again after losing a better place.
  byId("remove").hidden = byId("restore").hidden = !(known && kind === "driver");
  byId("cancel-trip").hidden = !(known && kind === "trip" && isOpen(known));

  // A trip is a short story, read from its start. Of a driver's long day, the end matters most.
  const events = history?.data?.events ?? [];
  showEvents(byId("events"), kind === "trip" ? events : events.toReversed(), queue?.data);
  setNotice(byId("history-note"), history ? historyNote(kind, history) : "");
  byId("earlier").hidden = !history?.data?.next;
  listTerms(byId("history-terms"), `${byId("details").textContent} ${byId("events").textContent}`);
  bringIntoSight(record);
}

function standingWords(kind, { data, error }, history, products) {
  if (!data) return [error ? `This ${kind} can't be read. ${failureWords(error)}` : "Reading…"];
  if (kind === "rider") return history.data ? riderWords(history.data) : [];
  if (!data.state) return [`The queue has no record of this ${kind} now.`];
  return kind === "trip" ? tripWords(data.state) : driverWords(data.state, products);
}

function historyNote(kind, { data, error, pages }) {
  if (error) return `The history ${data ? "may be incomplete" : "can't be read"}. ${failureWords(error)}`;
  if (!data || (data.next && data.pages < pages)) return "Searching the log…";
  return data.events.length ? "" : `The log has nothing on this ${kind}. Check the id and the queue.`;
}

function bringIntoSight(record) {
  const tag = record?.data || record?.error ? record.tag : null;
  if (tag && tag !== sighted && !document.querySelector("dialog[open]")) {
    byId("subject").focus({ preventScroll: true });
    byId("events").scrollTop = 0;
    const { top, bottom } = byId("details").getBoundingClientRect();
    if (top < 0 || bottom > innerHeight) byId("history").scrollIntoView();
  }
  sighted = tag;
}
