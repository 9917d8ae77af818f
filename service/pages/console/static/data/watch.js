// What the console knows of one queue, or of one product's part of it. A quiet queue costs two small calls a refresh.

import { get } from "./api.js";
import { traitsOf } from "../mechanisms.js";
import { Period, periodStart } from "./period.js";
import { STANDARD } from "../wording/phrases.js";

const PAGE = 1000;
const MAX_PAGES = 10;
const EVENTS_PAGE = 300;
// A new plan that moves no bin logs no event.
const PLAN_MS = 15_000;
const PLAN_EVENTS = ["queue_configured", "plan_changed", "plan_reset"];
// A product without these has none. It takes any other rule from the queue.
const NEVER_SHARED = ["bins", "destinations", "drivers_per_minute"];

export class Watch {
  /** With the length, trips and offers of the product on show. */
  stats = null;
  /** Empty, and null, for a queue without products. */
  products = [];
  product = null;
  queue = null;
  plan = null;
  /** From the head of the line. */
  drivers = [];
  /** The events that the last refresh brought, oldest first, and whether some before them were passed over. */
  news = [];
  skipped = false;
  period = new Period();

  #cursor = null;
  #planAt = -Infinity;
  #lineMoved = true;
  #refreshesSinceLine = 0;

  constructor(name, wantedProduct) {
    Object.assign(this, { name, wantedProduct });
  }

  /** Changes nothing unless every call succeeds. With `eager`, a long line does not wait for its turn. */
  async refresh(eager, periodName) {
    const since = periodStart(periodName);
    const [totals, ofPeriod, { news, skipped }] = await Promise.all([
      get([this.name, "stats"]),
      since && get([this.name, "stats"], { since }),
      this.#readNews(),
    ]);
    const names = Object.keys(totals.products ?? {});
    const products = names.length > 1 ? names : [];
    const product = [this.wantedProduct, STANDARD].find((name) => products.includes(name)) ?? null;
    const ofProduct = (all) => ({ ...all, ...all.products?.[product] });
    const stats = ofProduct(totals);
    const switched = product !== this.product;
    const logged = (type) => skipped || news.some((event) => event.type === type);
    const planDue = switched || PLAN_EVENTS.some(logged) || performance.now() - this.#planAt > PLAN_MS;
    const lineMoved = this.#lineMoved || news.length > 0;
    // On average, one page of the line for each refresh.
    const isLinesTurn = eager || this.#refreshesSinceLine + 1 >= this.drivers.length / PAGE;
    const lineDue = switched || (lineMoved && isLinesTurn);
    const [queue, plan, drivers] = await Promise.all([
      // The queue's warnings depend on its plans.
      planDue ? get([this.name]) : this.queue,
      planDue ? get([this.name, "plan"], { product }) : this.plan,
      lineDue ? this.#readLine(product) : this.drivers,
    ]);

    Object.assign(this, { stats, products, product, queue, plan, drivers, news, skipped });
    if (switched) this.period = new Period();
    this.period.record(stats, since && { start: since, stats: ofProduct(ofPeriod) });
    this.#cursor = news.at(-1)?.id ?? this.#cursor;
    this.#lineMoved = lineMoved && !lineDue;
    this.#refreshesSinceLine = lineDue ? 0 : this.#refreshesSinceLine + 1;
    if (planDue) this.#planAt = performance.now();
  }

  /** Every plan has bins, but only randomized FIFO follows them. */
  get bins() {
    return traitsOf(this.stats.mechanism).hasBins ? this.plan.bins : [];
  }

  /** Those of the product on show. */
  get rules() {
    const own = Object.entries(this.queue.rules.products?.[this.product] ?? {});
    const set = own.filter(([key, value]) => value !== null || NEVER_SHARED.includes(key));
    return { ...this.queue.rules, ...Object.fromEntries(set) };
  }

  async #readNews() {
    const path = [this.name, "events"];
    if (this.#cursor) {
      const page = await get(path, { limit: EVENTS_PAGE, cursor: this.#cursor });
      if (!page.next) return { news: page.items, skipped: false };
    }
    const newest = await get(path, { limit: EVENTS_PAGE, newest_first: true });
    return { news: newest.items.reverse(), skipped: true };
  }

  async #readLine(product) {
    const drivers = [];
    let cursor = null;
    do {
      const page = await get([this.name, "drivers"], { limit: PAGE, cursor, product });
      drivers.push(...page.items);
      cursor = page.next;
    } while (cursor && drivers.length < PAGE * MAX_PAGES);
    return drivers;
  }
}
