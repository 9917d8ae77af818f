// What is known of one driver, trip or rider. Searching the log is slow, so that is done once, and newer events are
// picked from those that the console reads anyway.

import { get } from "./api.js";

const PAGE = 100;
const SEARCH_MS = 60_000;
// As the service has it. Any other id, such as "..", would change the address that is called.
const VALID_ID = /^\.*[^/.][^/]*$/;

export class Dossier {
  /** Undefined until it is read, and null if the service no longer knows it, or never did. */
  state = undefined;
  searching = false;
  hasEarlier = false;
  error = null;
  /** What the service warned of at the operator's last action on this driver. */
  warnings = [];

  #events = new Map();
  #cursor = null;
  #changed;

  constructor(queue, { kind, id }, changed) {
    Object.assign(this, { queue, kind, id });
    this.#changed = changed;
  }

  /** Oldest first. */
  get events() {
    return [...this.#events.values()].sort((one, other) => one.seq - other.seq);
  }

  async load() {
    if (!VALID_ID.test(this.id)) {
      this.state = null;
      return this.#changed();
    }
    await Promise.all([this.#readState(), this.#search(null)]);
  }

  async loadEarlier() {
    if (!this.searching) await this.#search(this.#cursor);
  }

  warn(warnings) {
    this.warnings = warnings;
    this.#changed();
  }

  async follow({ news, skipped }) {
    const own = this.kind === "rider" ? this.#ofRider(news) : news.filter((event) => event[`${this.kind}_id`] === this.id);
    this.#add(own);
    if ((skipped || this.error) && !this.searching) await this.load();
    // Others' events move a driver's place.
    else if (own.length || (news.length && this.state?.position)) await this.#readState();
  }

  /** Only a trip's request names its rider, and another rider may use an old trip's id again. */
  #ofRider(news) {
    const trips = new Set(this.events.map((event) => event.trip_id));
    return news.filter(({ type, trip_id: tripId, rider_id: riderId }) => {
      if (type === "trip_requested") trips[riderId === this.id ? "add" : "delete"](tripId);
      return trips.has(tripId);
    });
  }

  async #readState() {
    // The service keeps no record of a rider.
    if (this.kind === "rider") return;
    try {
      this.state = await get([this.queue, `${this.kind}s`, this.id]);
    } catch (error) {
      if (error.status === 404 || error.status === 422) this.state = null;
      else this.error = error;
    }
    this.#changed();
  }

  async #search(cursor) {
    Object.assign(this, { searching: true, error: null });
    this.#changed();
    try {
      const query = { [`${this.kind}_id`]: this.id, newest_first: true, limit: PAGE, cursor };
      const page = await get([this.queue, "events"], query, SEARCH_MS);
      this.#add(page.items);
      this.#cursor = page.next;
      this.hasEarlier = page.next !== null;
    } catch (error) {
      if (error.status !== 422) this.error = error;
    }
    this.searching = false;
    this.#changed();
  }

  #add(events) {
    for (const event of events) this.#events.set(event.id, event);
  }
}
