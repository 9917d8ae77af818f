// Giving back every place that was lost through absence. The forecast is a dry run. dialog.js says what an action is.

import { get, post } from "../data/api.js";
import { clock, counted, whole } from "../format.js";
import { say } from "../wording/phrases.js";

const HOUR_MS = 3_600_000;
const MOST_NAMED = 8;
const SKIPPED = {
  matched: "matched since",
  left: "left by choice since",
  removed: "removed since",
  moved_to_tail: "moved to the tail since",
  already_restored: "restored already",
  banned: "banned",
  in_another_queue: "in another queue",
  unknown_place: "with no record of their place",
};

export const restorationOfAll = (queue) => ({
  title: `Restore the lost places of ${queue}`,
  fields: { since: "required", reason: "required" },
  initial: { since: asFieldValue(Date.now() - HOUR_MS) },
  readsField: "since",
  async read({ since }) {
    const age = Date.now() - Date.parse(since);
    if (!(age >= 0 && age < 24 * HOUR_MS)) return { trial: null };
    const [trial, { paused }] = await Promise.all([
      post([queue, "restore"], order(since, "A dry run"), { query: { dry_run: true } }),
      get([queue, "stats"]),
    ]);
    return { trial, paused };
  },
  // While an outage lasts the count keeps growing, and the operator means all of them.
  gist: ({ trial }) => trial?.restored_count > 0,
  forecast({ trial, paused }, { since }) {
    if (!trial) return { says: ["Choose a time within the last 24 hours."], verb: null };
    const count = trial.restored_count;
    if (!count) {
      const none = trial.skipped_count ? "None of the lost places can come back." : `The log has no place lost through absence since ${clock(since)}.`;
      return { says: [none, ...leftOut(trial)], verb: null };
    }
    return {
      says: [
        `${counted(count, "driver")} would get back the place that they lost through absence. Nothing has changed yet.`,
        named(trial),
        ...leftOut(trial),
        "Drivers who stood behind them move back.",
        !paused && "The queue is not paused, so offers go on while the line is only partly back.",
      ],
      verb: `Restore ${counted(count, "place")}`,
    };
  },
  send: ({ since, reason }, key) => post([queue, "restore"], order(since, reason), { key }),
  outcome: (reply) => ({
    says: [
      `${counted(reply.restored_count, "driver")} got their place back.`,
      reply.restored_count > 0 && "Each gets offers once their phone is heard from.",
      ...leftOut(reply),
    ],
    isPartial: !reply.restored_count || reply.warnings.length > 0,
  }),
});

const order = (since, reason) => ({ since: new Date(since).toISOString(), reason });

const asFieldValue = (time) => new Date(time - new Date(time).getTimezoneOffset() * 60_000).toISOString().slice(0, 16);

function named({ restored, restored_count: count }) {
  const ids = restored.slice(0, MOST_NAMED).flatMap(({ driver_id: id }, index) => [index ? ", " : "", { kind: "driver", id }]);
  return say`In their old order: ${ids}${count > MOST_NAMED ? `, and ${whole(count - MOST_NAMED)} more` : ""}.`;
}

function leftOut({ skipped_by_reason: reasons, warnings }) {
  const groups = Object.entries(reasons).map(([reason, count]) => `${whole(count)} ${SKIPPED[reason] ?? "for another reason"}`);
  return [groups.length > 0 && `Left out: ${groups.join(", ")}.`, ...warnings];
}
