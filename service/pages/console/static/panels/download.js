// Saves events as CSV: all that the log has for the chosen filters, however few are on show.

import { get } from "../data/api.js";
import { csvFile } from "./csv.js";
import { byId, element, setText } from "../dom.js";
import { counted } from "../format.js";
import { periodStart } from "../data/period.js";
import { eventWords } from "../wording/words.js";

const PAGE = 1000;
const SEARCH_MS = 60_000;
const COLUMNS = ["at", "seq", "type", "description", "driver_id", "trip_id", "rider_id"];
// The browser reads the file after the click.
const KEEP_FILE_MS = 60_000;

/** `watch` and `dossier` return what is on show. */
export function connectDownload({ watch, dossier }) {
  const dialog = byId("download");
  const note = (text) => setText(byId("download-note"), text);
  let source = null;
  let running = null;

  async function save(event) {
    event.preventDefault();
    if (running) return;
    const job = (running = Symbol("download"));
    const filters = { type: byId("download-types").value || null, since: periodStart(byId("download-from").value) };
    const records = [];
    try {
      note("Reading the log…");
      for await (const events of pages(source.name, { ...source.filter, ...filters })) {
        if (running !== job) return;
        records.push(...events.map((each) => record(each, source.hasProducts)));
        note(`Read ${counted(records.length, "event")}…`);
      }
      if (records.length) offer(csvFile(records, COLUMNS), `${source.name}-events.csv`);
      note(records.length ? `Saved ${counted(records.length, "event")}.` : "The log has no such events.");
    } catch (error) {
      if (running !== job) return;
      note(`Nothing was saved. ${error.message}`);
    }
    running = null;
  }

  byId("open-download").addEventListener("click", () => {
    const { name, product } = watch();
    const subject = dossier();
    source = { name, hasProducts: product !== null, filter: subject && { [`${subject.kind}_id`]: subject.id } };
    setText(byId("download-title"), `Events of ${subject ? `${subject.kind} ${subject.id}` : `queue ${name}`}`);
    note("");
    dialog.showModal();
  });
  byId("download-close").addEventListener("click", () => dialog.close());
  dialog.addEventListener("close", () => (running = null));
  dialog.addEventListener("submit", save);
}

/** Checkpoints are copies of the whole line, for audits, and would not fit in a cell. */
async function* pages(queue, filters) {
  let cursor = null;
  do {
    const page = await get([queue, "events"], { ...filters, limit: PAGE, cursor }, SEARCH_MS);
    yield page.items.filter(({ type }) => !type.startsWith("checkpoint"));
    cursor = page.next;
  } while (cursor);
}

function record(event, hasProducts) {
  const words = eventWords(event, hasProducts).map((part) => part?.text ?? part?.id ?? part);
  return { ...event, description: words.join("") };
}

function offer(file, name) {
  const href = URL.createObjectURL(file);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_FILE_MS);
}
