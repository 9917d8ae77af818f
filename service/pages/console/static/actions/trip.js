// Cancelling a trip. dialog.js says what an action is.

import { get, post } from "../data/api.js";
import { duration, whole } from "../format.js";
import { driver, nameOf, say } from "../wording/phrases.js";
import { isOpen } from "../wording/standing.js";

export const cancellation = (queue, id) => ({
  title: `Cancel ${nameOf("trip", id)}`,
  fields: { reason: "required" },
  reasonLabel: "Reason, which the rider and the driver can see",
  async read() {
    const [trip, { rules }] = await Promise.all([get([queue, "trips", id]), get([queue])]);
    return { trip, rules };
  },
  gist: ({ trip }) => [trip.status, trip.driver_id, trip.started_at, trip.completed_at],
  isMoot: ({ trip }) => !isOpen(trip),
  forecast({ trip, rules }) {
    if (!isOpen(trip)) return { says: ["This trip has ended, so there is nothing to cancel."], verb: null };
    return { says: [...cancelWords(trip, rules), "This can't be undone."], verb: "Cancel the trip" };
  },
  send: ({ reason }, key) => post([queue, "trips", id, "cancel"], { reason }, { key }),
  outcome: async (trip) => ({ says: ["The trip is cancelled.", trip.driver_id && (await driverAfterwards(queue, trip))] }),
});

function cancelWords(trip, { restore_seconds: window }) {
  if (trip.status === "searching") return ["The search ends, and the rider gets no driver. Any open offer is withdrawn, at no cost to its driver."];
  const loses = say`The rider loses ${driver(trip)}.`;
  if (trip.started_at) return [say`The rider has been picked up by ${driver(trip)}, who gets no place back.`];
  if (!window) return [loses, "Under this queue's rules, the driver gets no place back."];
  const age = duration(Math.max(0, Date.now() - Date.parse(trip.matched_at)) / 1000);
  return [loses, `The match was ${age} ago. Within ${duration(window)} of a match, a cancel can give the driver their place back.`];
}

async function driverAfterwards(queue, trip) {
  // The cancel stands, even if this read fails.
  const record = await get([queue, "drivers", trip.driver_id]).catch(() => null);
  if (!record) return say`Look up ${driver(trip)} to see whether their place came back.`;
  return record.position ? say`Now ${driver(trip)} is at place ${whole(record.position)}.` : say`No place came back for ${driver(trip)}.`;
}
