// Saves events as CSV. The dialog starts from what is on screen, and the file's name says what it holds.

import { CallFailed, LONG_MS, get } from "../data/api.js";
import { periodStart } from "../data/period.js";
import { concerns, productOf } from "../data/queue.js";
import { byId, element, setText } from "../dom.js";
import { counted } from "../format.js";
import { fillPicker, periodOptions, productOptions } from "../page/frame.js";
import { failureWords } from "../wording/failures.js";
import { nameOf } from "../wording/phrases.js";
import { eventWords } from "../wording/words.js";
import { csvFile } from "./csv.js";

const PAGE = 1000;
const COLUMNS = ["at", "seq", "type", "product", "description", "driver_id", "trip_id", "rider_id"];
// The browser reads the file after the click.
const KEEP_FILE_MS = 60_000;
const SELECTIONS = {
  events: { label: "All", types: null },
  matches: { label: "Matches", types: "offer_accepted" },
  "lost-trips": { label: "Trips unfulfilled, cancelled or backed out of", types: "trip_unfulfilled,trip_cancelled,trip_released" },
  drivers: {
    label: "Drivers coming and going",
    types: "driver_joined,driver_rejoined,driver_left,driver_removed,driver_restored,driver_away,driver_returned,break_ended",
  },
  orders: {
    label: "Pauses, rules, resets, removals and restores",
    types: "queue_paused,queue_resumed,queue_configured,plan_reset,driver_removed,driver_restored,ban_lifted",
  },
};

const dialog = byId("download");
const note = (text) => setText(byId("download-note"), text);
let opened = null;

export function connectDownload() {
  byId("download-close").addEventListener("click", () => dialog.close());
  dialog.addEventListener("submit", (event) => {
    event.preventDefault();
    if (!opened.isSaving) save(opened);
  });
}

/** A subject's history is shown whole, whatever the product and the period. */
export function openDownload({ view, product, queue, counts }, subject) {
  const { name, products } = queue.data;
  // The figures on screen run from a sample, and so must a file that is to agree with them.
  const starts = counts?.data ? { [view.period]: counts.data.since } : {};
  opened = { name, subject, starts, hasProducts: products.length > 0, isSaving: false };
  setText(byId("download-title"), `Events of ${subject ? nameOf(subject.kind, subject.id) : `queue ${name}`}`);
  fillPicker(byId("download-types"), Object.entries(SELECTIONS).map(([key, { label }]) => [key, label]), "events");
  fillPicker(byId("download-product"), productOptions(products), subject ? null : product);
  fillPicker(byId("download-period"), periodOptions(), subject ? "all" : view.period);
  byId("download-products").hidden = !products.length;
  note("");
  dialog.showModal();
}

async function save(job) {
  const { name, subject, starts, hasProducts } = job;
  const [selection, product, period] = ["types", "product", "period"].map((id) => byId(`download-${id}`).value);
  const since = period in starts ? starts[period] : periodStart(period);
  const filters = { type: SELECTIONS[selection].types, since, ...(subject && { [`${subject.kind}_id`]: subject.id }) };
  const isWanted = () => job === opened && dialog.open;
  const records = [];
  job.isSaving = true;
  try {
    note("Reading the log…");
    for await (const events of pages(name, filters)) {
      if (!isWanted()) return;
      records.push(...events.filter(concerns(product)).map((each) => record(each, hasProducts)));
      note(`Read ${counted(records.length, "event")}…`);
    }
    const file = fileName([name, subject?.kind, subject?.id, product, selection, period !== "all" && period]);
    if (records.length) offer(csvFile(records, COLUMNS), file);
    note(records.length ? `Saved ${counted(records.length, "event")} as ${file}.` : "The log has no such events.");
  } catch (error) {
    if (!(error instanceof CallFailed)) throw error;
    if (isWanted()) note(`Nothing was saved. ${failureWords(error)}`);
  }
  job.isSaving = false;
}

/** Checkpoints are copies of the whole line, for audits, and would not fit in a cell. */
async function* pages(queue, filters) {
  let cursor = null;
  do {
    const page = await get([queue, "events"], { ...filters, limit: PAGE, cursor }, LONG_MS);
    yield page.items.filter(({ type }) => !type.startsWith("checkpoint"));
    cursor = page.next;
  } while (cursor);
}

function record(event, hasProducts) {
  const words = eventWords(event, hasProducts).map((part) => part?.text ?? part?.id ?? part);
  return { ...event, product: productOf(event) ?? "all products", description: words.join("") };
}

const fileName = (parts) => `${parts.filter(Boolean).map((part) => part.replace(/[^\p{L}\p{N}_-]+/gu, "_").slice(0, 64)).join("-")}.csv`;

function offer(file, name) {
  const href = URL.createObjectURL(file);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_FILE_MS);
}
