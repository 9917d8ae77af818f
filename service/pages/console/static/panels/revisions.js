// Who changed the rules, when, and what differs. Each revision brings all its rules, so few are read at a time.

import { get } from "../data/api.js";
import { byId, element, setNotice, syncChildren } from "../dom.js";
import { clock, counted } from "../format.js";

const PAGE = 5;
const MAX_CHANGES = 50;
const MAX_CHARACTERS = 200;
const isChange = ({ type }) => type === "queue_configured";

export class Revisions {
  #watch = null;
  #rules = null;
  /** What is read of the newest revisions: `items`, `next`, `reading` and `error`. */
  #list = null;

  constructor() {
    byId("earlier-revisions").addEventListener("click", () => this.#readMore(this.#list));
  }

  /** Takes in a refresh. */
  follow(watch) {
    // A busy queue's events may have been passed over, but then its rules were read again.
    const rules = watch.skipped || watch.news.some(isChange) ? JSON.stringify(watch.queue.rules) : this.#rules;
    const changed = rules !== this.#rules || watch.news.some(isChange);
    this.#rules = rules;
    if (watch !== this.#watch || changed) {
      if (watch !== this.#watch) byId("revision-list").replaceChildren();
      this.#watch = watch;
      this.#list = { items: [], next: null };
      this.#readMore(this.#list);
    } else if (this.#list.error && this.#list.error.status !== 404) {
      this.#readMore(this.#list);
    }
  }

  async #readMore(list) {
    if (list.reading) return;
    list.reading = true;
    try {
      const page = await get([this.#watch.name, "revisions"], { limit: PAGE, cursor: list.next });
      Object.assign(list, { items: [...list.items, ...page.items], next: page.next, error: null });
    } catch (error) {
      list.error = error;
    }
    list.reading = false;
    if (list !== this.#list) return;
    syncChildren(byId("revision-list"), list.items, ({ revision, at }) => `${revision}/${at}`, makeItem);
    byId("earlier-revisions").hidden = !list.next;
    setNotice(byId("revision-note"), list.error ? `The revisions could not be read. ${list.error.message}` : "");
  }
}

function makeItem({ revision, by, at, changes, inherited }) {
  const author = by ? [" by ", element("bdi", {}, by)] : [inherited ? " by an older version, which kept no author" : ""];
  const time = at ? [" at ", element("time", { dateTime: at, title: at }, clock(at))] : [];
  const head = element("p", {}, element("strong", {}, `Revision ${revision}`), ", set", ...time, ...author, ".");
  if (changes?.length) return element("li", {}, head, ...differences(changes));
  const unknown = revision === 1 ? "These are the first rules on record." : "The revision before is no longer kept.";
  return element("li", {}, head, element("p", { className: "muted" }, changes ? "No value differs." : unknown));
}

function differences(changes) {
  const heads = ["Key", "Before", "After"].map((text) => element("th", { scope: "col" }, text));
  const rows = changes.slice(0, MAX_CHANGES).map(({ path, before, after }) => {
    const keys = path.flatMap((key, index) => [index ? " › " : "", element("bdi", {}, key)]);
    return element("tr", {}, element("th", { scope: "row" }, ...keys), cell(before), cell(after));
  });
  const table = element("table", {}, element("thead", {}, element("tr", {}, ...heads)), element("tbody", {}, ...rows));
  const more = changes.length - rows.length;
  return more ? [table, element("p", { className: "muted" }, `GET /revisions has ${counted(more, "more difference")}.`)] : [table];
}

function cell(value) {
  if (value === null) return element("td", { className: "muted" }, "not set");
  // A product's keys that are null only say that it shares the queue's.
  const text = typeof value === "string" ? value : JSON.stringify(value, (_, each) => each ?? undefined);
  if (text.length <= MAX_CHARACTERS) return element("td", {}, element("bdi", {}, text));
  const start = element("summary", {}, element("bdi", {}, `${text.slice(0, 40)}…`));
  return element("td", {}, element("details", {}, start, element("bdi", {}, text)));
}
