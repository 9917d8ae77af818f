// What sentences are made of. A sentence is a list of parts: strings of ours, `{ text }` for a caller's own
// words, and `{ kind, id }` for a driver, trip or rider to link to.

export const STANDARD = "standard";

export const KINDS = { driver: "Driver", trip: "Trip", rider: "Rider" };

export const TRIP_STATUSES = {
  searching: "No driver yet",
  matched: "Matched",
  completed: "Completed",
  cancelled: "Cancelled",
  unfulfilled: "Unfulfilled",
};
/** One of TRIP_STATUSES. For the service, a completed trip is still matched. */
export const stageOf = (record) => (record.completed_at ? "completed" : record.status);

export const say = (strings, ...values) =>
  strings.flatMap((text, index) => [text, values[index] ?? ""]).flat();
// An id such as "driver-17" says by itself what it is.
const saysKind = (kind, id) => id.toLowerCase().startsWith(kind);
export const titleOf = ({ kind, id }) => (saysKind(kind, id) ? id : `${KINDS[kind]} ${id}`);
export const nameOf = (kind, id) => (saysKind(kind, id) ? id : `${kind} ${id}`);
const named = (kind, id) => (saysKind(kind, id) ? [{ kind, id }] : [`${kind} `, { kind, id }]);
export const driver = (fields) => named("driver", fields.driver_id);
export const trip = (fields) => named("trip", fields.trip_id);
// An older replica leaves out what a newer one gives as null.
export const isKnown = (figure) => typeof figure === "number";
export const theirs = (text) => ({ text });

export const AWAY = {
  silent: "their phone went silent",
  outside_lot: "they left the lot",
  returning: "their place was given back, and they are not yet seen in the lot",
  missed_offers: "they missed too many offers in a row",
  break: "they are on a break",
};
export const GONE = {
  left: "they left",
  removed: "an operator removed them",
  grace_expired: "they were away for too long",
  released: "they backed out of a trip",
  trip_cancelled: "the trip was cancelled",
};
export const UNFULFILLED = {
  no_driver: "no driver came free in time",
  out_of_patience: "the rider's patience ran out",
};
export const why = (reasons, { reason }) => reasons[reason] ?? theirs(reason);
