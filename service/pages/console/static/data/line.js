// Reads one product's part of the line, and its plan. `product` is null in a queue without products.

import { traitsOf } from "../mechanisms.js";
import { get } from "./api.js";
import { eventsAfter, planMayDiffer } from "./queue.js";

const PAGE = 1000;
const MAX_PAGES = 10;
// A product without these has none. It takes any other rule from the queue.
const NEVER_SHARED = ["bins", "destinations", "drivers_per_minute"];

export async function readLine(queue, product, last) {
  const planDue = !last || planMayDiffer(queue, last.seq, last.plannedAt);
  // On average, one page of the line for each refresh.
  const lineDue = !last || (last.driversSeq !== queue.seq && last.turnsPassed + 1 >= last.drivers.length / PAGE);
  const [plan, drivers] = await Promise.all([
    planDue ? get([queue.name, "plan"], { product }) : last.plan,
    lineDue ? readDrivers(queue.name, product) : last.drivers,
  ]);
  return {
    product,
    plan,
    drivers,
    // Every plan has bins, but only randomized FIFO follows them.
    bins: traitsOf(queue.rules.mechanism).hasBins ? plan.bins : [],
    rules: rulesOf(queue.rules, product),
    length: (queue.stats.products[product] ?? queue.stats).length,
    news: eventsAfter(queue, last?.seq ?? 0).news,
    seq: queue.seq,
    plannedAt: planDue ? Date.now() : last.plannedAt,
    driversSeq: lineDue ? queue.seq : last.driversSeq,
    turnsPassed: lineDue ? 0 : last.turnsPassed + 1,
  };
}

function rulesOf(rules, product) {
  const own = Object.entries(rules.products?.[product] ?? {});
  return { ...rules, ...Object.fromEntries(own.filter(([key, value]) => value !== null || NEVER_SHARED.includes(key))) };
}

async function readDrivers(name, product) {
  const drivers = [];
  let cursor = null;
  do {
    const page = await get([name, "drivers"], { limit: PAGE, cursor, product });
    drivers.push(...page.items);
    cursor = page.next;
  } while (cursor && drivers.length < PAGE * MAX_PAGES);
  return drivers;
}
