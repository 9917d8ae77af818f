// The period that the figures cover. The service knows the last hour and today. The last few minutes are the
// difference between two of this page's own readings.

import { clock } from "../format.js";

const RECENT_MS = 5 * 60_000;
const HOUR_MS = 60 * 60_000;
// The service samples its counters every five minutes.
const NEAR_MS = 6 * 60_000;

/** Where the last hour, or the viewer's own day, starts. Null for any other period. */
export function periodStart(name) {
  const start = { hour: Date.now() - HOUR_MS, today: new Date().setHours(0, 0, 0, 0) }[name];
  return start ? new Date(start).toISOString() : null;
}

export class Period {
  #readings = [];
  #asked = null;

  /** `asked` is null, or has the `start` that the service was asked to count from, and its `stats`. */
  record(totals, asked) {
    const now = Date.now();
    // Counts fall only if the queue was made anew.
    const restarted = totals.trips.matched < this.#readings.at(-1)?.counts.trips.matched;
    this.#readings = restarted ? [] : this.#readings.filter(({ at }) => now - at <= RECENT_MS);
    this.#readings.push({ at: now, counts: countsOf(totals) });
    this.#asked = asked;
  }

  /** The `counts`, and `words` that say from when they really run. */
  figures(onlyRecent) {
    const [first, last] = [this.#readings[0], this.#readings.at(-1)];
    if (onlyRecent) return { counts: minus(last.counts, first.counts), words: runFrom(first.at) };
    const { start, stats } = this.#asked ?? {};
    if (!stats?.since) {
      const lack = stats ? " The service has kept no figures for a shorter period yet." : "";
      return { counts: last.counts, words: `Counted since the queue was made.${lack}` };
    }
    const isNear = Math.abs(Date.parse(stats.since) - Date.parse(start)) <= NEAR_MS;
    const lack = isNear ? "" : " The service has no figures nearer the period's start.";
    return { counts: countsOf(stats), words: runFrom(stats.since) + lack };
  }
}

const runFrom = (time) => `Counted since ${clock(time)}.`;
const histogram = ({ counts, sum_seconds: seconds }) => ({ buckets: counts, seconds });

function countsOf({ trips, offers, match_seconds: matches, driver_wait_seconds: waits }) {
  return { trips, offers, matches: histogram(matches), waits: histogram(waits) };
}

function minus(now, before) {
  if (typeof now === "number") return now - (before ?? 0);
  if (Array.isArray(now)) return now.map((value, index) => minus(value, before?.[index]));
  return Object.fromEntries(Object.entries(now).map(([key, value]) => [key, minus(value, before?.[key])]));
}
