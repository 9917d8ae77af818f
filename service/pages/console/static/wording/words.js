// Events in plain words.

import { counted, duration, money, span, whole } from "../format.js";
import { AWAY, GONE, UNFULFILLED, driver, say, theirs, trip, why } from "./phrases.js";

const operator = ({ by }) => (by ? say`Operator ${theirs(by)}` : "An operator");
// The sentences of these name the operator themselves.
const ORDERS = new Set(["driver_removed", "driver_restored", "ban_lifted", "queue_paused", "queue_resumed", "plan_reset", "queue_configured"]);
const doneBy = ({ type, by }) => (by && !ORDERS.has(type) ? say` This was done by ${theirs(by)}.` : []);
const places = ({ first, last }) =>
  first === last ? `place ${whole(first)}` : `places ${whole(first)} to ${whole(last)}`;

const WITHDRAWN = {
  ...GONE,
  rejoined: "they moved to the tail",
  product_dropped: "they dropped its product",
  backup_restored: "the queue was restored from a backup",
  taken_ahead: "a driver with an earlier offer said yes, which costs this one nothing",
};
const DECLINED_BY = {
  left: " by leaving the line",
  rejoined: " by moving to the tail",
  product_dropped: " by dropping its product",
  break: " by taking a break",
};
const forProduct = ({ product }) => product && ` for ${product}`;
const serving = ({ products }) => products && ` They serve ${products.join(", ")}.`;
// An offer's place is in its product's part of the line, but these events count every driver.
const linePlace = ({ position }, hasProducts) => `place ${whole(position)}${hasProducts ? " of the whole line" : ""}`;

function offerMade(event) {
  const range = places(event) + (event.bin ? ` (bin ${event.bin})` : "");
  const offer = say`Offer ${event.attempt} of ${trip(event)}${forProduct(event)}`;
  const holder = say`${driver(event)} at place ${whole(event.position)}`;
  if (event.pick === "drawn" && event.first === event.last) {
    return say`${offer} went to ${holder}, the only place to draw from${event.bin && ` in bin ${event.bin}`}.`;
  }
  if (event.pick === "drawn") {
    return say`${offer} was drawn from ${range}, among ${counted(event.eligible, "eligible driver")}: it went to ${holder}.`;
  }
  if (event.pick === "first") return say`${offer} went to ${holder}, the first eligible driver in ${range}.`;
  const side = event.pick === "nearest_behind" ? "behind" : "ahead";
  return say`${offer} found nobody eligible in ${range}, so it went to the nearest driver ${side}: ${holder}.`;
}

const PAST_FLOOR = " Their floor has long hidden every trip, so this one is shown, to check that they are there.";
const PAST_AUTO_FLOOR = " It is below their automatic floor, but is shown so that the rider keeps a chance.";

function floors({ min_net_earnings: own, auto_floor: automatic }) {
  const standing = own !== undefined && `a standing floor of ${money(own)}`;
  return [standing, automatic && "an automatic floor"].filter(Boolean).join(" and ");
}

const replacedBan = ({ replaced_ban_seconds: left }) => left && ` It replaced a ban that had ${duration(left)} left.`;
const keptTrip = ({ matched_trip_id: id }) => id && say` They are still matched with ${trip({ trip_id: id })}.`;

function excluded({ exclude_drivers: ids }) {
  const drivers = ids?.flatMap((id, index) => say`${index ? ", " : ""}${driver({ driver_id: id })}`);
  return drivers && say` It is never offered to ${drivers}.`;
}

function unsettled({ trip_ids: ids }) {
  const trips = ids?.flatMap((id, index) => say`${index ? ", " : ""}${trip({ trip_id: id })}`);
  return trips && say` Before resuming, check what became of ${trips}.`;
}

function cancelled(event) {
  const after = event.driver_id && say`, after ${driver(event)} had ${event.started ? "picked up the rider" : "accepted it"}`;
  // With no tokens, the log can't tell a rider's cancel from an operator's.
  return say`${trip(event)} was cancelled${after}${event.reason && say`: “${theirs(event.reason)}”`}.`;
}

const PAUSE_CHANGES = {
  close: (isOn) => (isOn ? " The line is closed to new drivers." : " Drivers can join again."),
  freeze: (isOn) => (isOn ? " Time away is frozen." : " Time away counts again."),
};

function paused(event) {
  const { reason, replaced_reason: replaced, already_paused: isChange } = event;
  const switched = isChange ? (event.changed ?? []) : Object.keys(PAUSE_CHANGES).filter((name) => event[name]);
  const effects = switched.map((name) => PAUSE_CHANGES[name](event[name]));
  const because = reason && say`: “${theirs(reason)}”${replaced && say`, in place of “${theirs(replaced)}”`}`;
  return say`${operator(event)} ${isChange ? "changed the pause" : "paused the queue"}${because}.${effects}`;
}

const EVENTS = {
  driver_joined: (e, hasProducts) =>
    say`${driver(e)} ${e.imported ? "was imported" : "joined"} at ${linePlace(e, hasProducts)}${e.imported && `, having waited ${duration(e.waited_seconds ?? 0)}`}${floors(e) && `, with ${floors(e)}`}.${serving(e)}`,
  driver_rejoined: (e, hasProducts) =>
    e.reason === "decline_limit"
      ? say`${driver(e)} reached the limit on declines and was sent to the tail, ${linePlace(e, hasProducts)}.`
      : say`${driver(e)} moved to the tail, ${linePlace(e, hasProducts)}.`,
  driver_left: (e) =>
    e.reason === "left"
      ? say`${driver(e)} left the line.`
      : say`${driver(e)} lost their place: ${why(GONE, e)}.`,
  driver_removed: (e) =>
    say`${operator(e)} removed ${driver(e)}${e.ban_seconds && `, with a ban of ${duration(e.ban_seconds)}`}: “${theirs(e.reason)}”.${replacedBan(e)}`,
  driver_restored: (e, hasProducts) =>
    e.trip_id
      ? say`${driver(e)} is back at ${linePlace(e, hasProducts)}, because ${trip(e)} was cancelled.`
      : say`${operator(e)} restored ${driver(e)} to ${linePlace(e, hasProducts)}${e.lost_seq && ", in a restore of all lost places"}: “${theirs(e.reason)}”.${keptTrip(e)}`,
  driver_away: (e) =>
    e.reason === "break"
      ? say`${driver(e)} began a break${e.break_seconds_left && ` of up to ${duration(e.break_seconds_left)}`}, and keeps their place.`
      : say`${driver(e)} is away, and keeps their place for now: ${why(AWAY, e)}.`,
  driver_returned: (e) => say`${driver(e)} ${e.reason ? "is no longer away under the new rules" : "is back"}, and gets offers again.`,
  break_ended: (e) => say`The break of ${driver(e)} ${e.ran_out ? "ran out" : "ended"} after ${duration(e.seconds)}.`,
  products_set: (e) => say`${driver(e)} now serves ${theirs(e.products.join(", "))}.`,
  ban_lifted: (e) => say`${operator(e)} lifted the ban on ${driver(e)}: “${theirs(e.reason)}”.`,
  trip_started: (e) => say`${driver(e)} picked up the rider of ${trip(e)}.`,
  earnings_set: (e) => say`${trip(e)} paid ${driver(e)} ${money(e.earnings)} in the end.`,
  trip_completed: (e) => say`${driver(e)} completed ${trip(e)}${"earnings" in e ? `, which paid ${money(e.earnings)}` : ""}.`,
  floor_set: (e) => say`${driver(e)} now has ${floors(e) || "no floor"}.`,

  trip_requested: (e) => {
    const expected = e.expected_bin ? ` It is expected to be taken in bin ${e.expected_bin}.` : "";
    return say`${trip(e)} was requested${forProduct(e)}, ${e.pickup_zone && say`from ${theirs(e.pickup_zone)} `}to ${theirs(e.destination)}: earnings ${money(e.earnings)}, net ${money(e.net_earnings)}.${expected}${excluded(e)}`;
  },
  trip_waiting: (e) => say`${trip(e)} is waiting: it can be offered to nobody for now.`,
  trip_cancelled: cancelled,
  trip_released: (e) => say`${driver(e)} backed out of ${trip(e)}, and the search goes on.`,
  trip_unfulfilled: (e) =>
    say`${trip(e)} went unfulfilled after ${counted(e.attempts, "offer")}: ${why(UNFULFILLED, e)}.`,

  offer_made: (e) => say`${offerMade(e)}${e.past_floor && PAST_FLOOR}${e.past_auto_floor && PAST_AUTO_FLOOR}`,
  offer_held: (e) => say`${driver(e)} said yes to ${trip(e)}. The yes is held until earlier offers end.`,
  offer_accepted: (e) =>
    say`${driver(e)} accepted ${trip(e)}, ${duration(e.match_seconds)} after the request and ${duration(e.waited_seconds)} after joining.`,
  offer_declined: (e) =>
    e.reason === "floor"
      ? say`${driver(e)} declined ${trip(e)} at once: it is below their floor of ${money(e.min_net_earnings)}.`
      : say`${driver(e)} declined ${trip(e)}${DECLINED_BY[e.reason]}.`,
  offer_expired: (e) =>
    say`The offer of ${trip(e)} to ${driver(e)} ran out${e.missed ? " unanswered" : ", and does not count as missed"}.`,
  offer_withdrawn: (e) =>
    e.accepted
      ? say`The held yes of ${driver(e)} to ${trip(e)} was withdrawn: ${why(WITHDRAWN, e)}.`
      : say`The offer of ${trip(e)} to ${driver(e)} was withdrawn: ${why(WITHDRAWN, e)}.`,

  queue_configured: (e) =>
    e.inherited
      ? say`The rules that an older version had set became revision ${e.revision}.`
      : say`The queue's rules were set${e.by && say` by ${theirs(e.by)}`}${e.revision && `, as revision ${e.revision}`}.`,
  queue_paused: paused,
  queue_resumed: (e) => say`${operator(e)} resumed the queue.`,
  plan_changed: (e) => {
    const bins = e.bins.map(([first, last]) => span(first, last)).join(", ");
    return say`Plan ${e.version}${forProduct(e)} took effect${bins && `, with bins at places ${bins}`}.`;
  },
  fares_shifted: (e) =>
    say`Fares${forProduct(e)} have ${e.direction === "up" ? "risen" : "fallen"}, so the plan goes by the trips since then.`,
  plan_reset: (e) => say`${operator(e)} reset the plan: the queue forgot its estimates, its learned cost and its reach.`,
  clock_stepped_back: (e) => say`Redis' clock stepped back by ${duration(e.seconds)}. Every deadline kept its length.`,
  backup_restored: (e) =>
    say`The queue was restored from a backup, and its log lacks the ${duration(e.seconds)} before this.${unsettled(e)}`,
  outage_ended: (e) => say`An outage of ${duration(e.seconds)} ended. It uses up no driver's grace.`,
  backlog_started: () => say`Many trips are waiting. They are being served in steps, oldest first.`,
  backlog_cleared: () => say`Every waiting trip that had a driver to go to has been served.`,
  checkpoint_part: (e) => say`Part ${e.part} of the line's record was written, for audits to start from.`,
  checkpoint: () => say`The line was recorded, for audits to start from.`,
};

/** A newer replica may log a type that this page does not know. */
export function eventWords(event, hasProducts = false) {
  const parts = EVENTS[event.type]?.(event, hasProducts) ?? say`The log has an event of type ${theirs(event.type)}.`;
  const [first, ...rest] = [...parts, ...doneBy(event)].filter((part) => part !== "");
  return [typeof first === "string" ? first[0].toUpperCase() + first.slice(1) : first, ...rest];
}
