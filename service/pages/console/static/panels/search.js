// Finds a driver, trip or rider by any part of an id. One sure answer is opened, and several are listed.

import { get } from "../data/api.js";
import { byId, element, setText } from "../dom.js";
import { KINDS } from "../wording/phrases.js";
import { linkTo } from "../route.js";

const LIMIT = 20;
const SEARCH_MS = 60_000;

export class Search {
  #watch = null;
  /** Stands for the search whose answer is awaited. */
  #current = null;

  constructor() {
    byId("lookup").addEventListener("submit", (event) => {
      event.preventDefault();
      this.#run(byId("lookup-id").value.trim(), byId("lookup-kind").value || null);
    });
    byId("lookup-id").addEventListener("input", () => this.#clear());
    byId("found").addEventListener("click", ({ target }) => {
      const link = target.closest("a");
      if (link?.hash === location.hash) open(link.hash);
    });
  }

  follow(watch) {
    if (watch !== this.#watch) this.#clear();
    this.#watch = watch;
  }

  #clear() {
    this.#current = null;
    this.#show("");
  }

  async #run(text, kind) {
    if (!text) return this.#clear();
    const search = (this.#current = Symbol(text));
    this.#show("Searching…");
    try {
      const logged = await get([this.#watch.name, "ids"], { contains: text, kind, limit: LIMIT }, SEARCH_MS);
      if (search === this.#current) this.#answer(text, kind, logged);
    } catch (error) {
      if (search === this.#current) this.#show(`The search failed. ${error.message}`);
    }
  }

  #answer(text, kind, { items, more }) {
    const found = [...items, ...(!kind || kind === "driver" ? this.#onlyInLine(text, items) : [])];
    // With the kind given, a whole id is a sure answer, and the panel can tell of one that is unknown.
    const isWhole = kind && (!found.length || found.some(({ id }) => id === text));
    if (isWhole || found.length === 1) {
      this.#clear();
      return open(linkTo(this.#watch, isWhole ? { kind, id: text } : found[0]));
    }
    if (!found.length) return this.#show(`No driver, trip or rider in this queue's log has “${text}” in their id.`);
    const note = more || found.length > LIMIT ? `More than ${LIMIT} ids contain that. Type more of it.` : `${found.length} ids contain that.`;
    this.#show(note, found.slice(0, LIMIT));
  }

  /** A driver can wait for longer than the log keeps their events. */
  #onlyInLine(text, logged) {
    const known = new Set(logged.filter(({ kind }) => kind === "driver").map(({ id }) => id));
    return this.#watch.drivers
      .map(({ driver_id: id }) => ({ kind: "driver", id }))
      .filter(({ id }) => !known.has(id) && id.toLowerCase().includes(text.toLowerCase()));
  }

  #show(note, found = []) {
    setText(byId("lookup-note"), note);
    const link = (subject) =>
      element("a", { className: "button", href: linkTo(this.#watch, subject) }, ...label(subject));
    byId("found").replaceChildren(...found.map((subject) => element("li", {}, link(subject))));
  }
}

const label = ({ kind, id }) => [element("span", { className: "muted" }, KINDS[kind]), " ", element("bdi", {}, id)];

/** What is open already must still be scrolled to. */
function open(hash) {
  if (hash === location.hash) dispatchEvent(new HashChangeEvent("hashchange"));
  else location.hash = hash;
}
