// The present state of a driver or trip, in plain words. Of the queue's products, `all` is empty if it has
// only one, and `shown` is null unless one is chosen.

import { clock, duration, money, whole } from "../format.js";
import { AWAY, GONE, STANDARD, UNFULFILLED, driver, isKnown, say, stageOf, theirs, trip, why } from "./phrases.js";

function floorWords({ min_net_earnings: own, auto_floor: automatic, suggested_min_net_earnings: suggested }) {
  const standing = own === null ? "" : ` Standing floor: ${money(own)}.`;
  if (automatic) return `${standing} Automatic floor: ${isKnown(suggested) ? money(suggested) : "none here"}.`;
  return isKnown(suggested) ? `${standing} Suggested floor: ${money(suggested)}.` : standing;
}

function estimateWords({ estimated_wait_seconds: wait, next_offer_seconds: next, bin }) {
  const match = isKnown(wait) ? ` Estimated wait: ${duration(wait)}.` : " No estimate of the wait for now.";
  if (next > 0) return `${match} Reaches the next bin in about ${duration(next)}.`;
  return next === 0 && bin ? `${match} An offer can come at any time.` : match;
}

const placeWords = ({ position, queue_length: length, bin }) =>
  `place ${whole(position)} of ${whole(length)}${bin ? `, in bin ${bin}` : ""}`;

function awayWords({ grace_seconds_left: grace, break_seconds_left: rest, reason, pause, position_too_vague: isVague }) {
  if (pause?.freeze) return " The pause has frozen their time away.";
  if (reason === "break") return isKnown(rest) ? ` It can last another ${duration(rest)}.` : "";
  const vague = isVague ? " Their phone's position is too vague to use." : "";
  return vague + (isKnown(grace) ? ` They lose the place in ${duration(grace)}.` : "");
}

function matchWords(state) {
  const { started_at: started, completed_at: completed } = state.trip ?? {};
  if (completed) return say`Out of the line: they completed ${trip(state)} at ${clock(completed)}.`;
  return say`Matched with ${trip(state)}.${started && ` The rider was picked up at ${clock(started)}.`}`;
}

export function driverWords(record, { shown, all }) {
  // A driver who does not serve the product on show is told of by one that they do.
  const served = all.length > 0 && [shown, STANDARD, ...record.products].find((name) => record.products.includes(name));
  const state = { ...record, ...(served && record.places[served]) };
  if (state.status === "matched") return matchWords(state);
  if (state.status === "left") return say`Out of the line: ${why(GONE, state)}.`;
  const place = placeWords(state) + (served ? `, for ${served}` : "");
  const floor = floorWords(state);
  if (state.offer?.accepted) {
    return say`At ${place}. Said yes to ${trip(state.offer)}, and the yes is held until earlier offers end.${floor}`;
  }
  if (state.offer) return say`At ${place}, with an offer of ${trip(state.offer)}.${floor}`;
  if (state.status === "away") return say`Away from ${place}: ${why(AWAY, state)}.${awayWords(state)}${floor}`;
  return say`Waiting at ${place}.${estimateWords(state)}${floor}`;
}

const openOfferWords = (offer) =>
  say`Offer ${offer.attempt} is with ${driver(offer)}${offer.accepted ? ", whose yes is held" : ""}.`;

/** Whether it can still be cancelled. */
export const isOpen = (record) => ["searching", "matched"].includes(stageOf(record));

const TRIP_TONES = { searching: "offer", matched: "good", unfulfilled: "bad" };
export const tripTone = (record) => TRIP_TONES[stageOf(record)] ?? "quiet";

const routeWords = ({ pickup_zone: zone, destination, earnings }) =>
  say`${zone ? say`From ${theirs(zone)} to` : "To"} ${theirs(destination)}, for ${money(earnings)}.`;

function stageWords(state) {
  const { offer, offers = [offer], started_at: started, cancel_reason: reason } = state;
  switch (stageOf(state)) {
    case "searching":
      return offer ? offers.flatMap((each, index) => [index ? " " : "", ...openOfferWords(each)]) : ["Waiting for a free driver."];
    case "matched":
      return say`Matched with ${driver(state)} at offer ${state.attempts}.${started && ` The rider was picked up at ${clock(started)}.`}`;
    case "completed":
      return say`Completed by ${driver(state)} at ${clock(state.completed_at)}.`;
    case "cancelled":
      return say`Cancelled${reason && say`: “${theirs(reason)}”`}.`;
    default:
      return say`Unfulfilled: ${why(UNFULFILLED, state)}.`;
  }
}

export const tripWords = (state) => say`${stageWords(state)} ${routeWords(state)}`;

export const tripSummary = (state, hasProducts) =>
  say`${{ kind: "trip", id: state.trip_id }}${hasProducts ? ` (${state.product})` : ""}: ${tripWords(state)}`;

export function pauseWords({ at, by, reason, close, freeze }) {
  const paused = say`Paused${at && ` at ${clock(at)}`}${by && say` by ${theirs(by)}`}${reason ? say`: “${theirs(reason)}”` : ", with no reason given"}.`;
  return say`${paused}${close ? " The line is closed to new drivers." : ""}${freeze ? " Time away is frozen." : ""}`;
}

/** Each detail is a label and a sentence. */
export function driverDetails(state, { all }) {
  const places = Object.entries(state.places ?? {});
  const hasProducts = all.length > 0 || places.some(([name]) => name !== STANDARD);
  return [
    ...(hasProducts ? places.map(([name, own]) => [name, [own.position ? placeWords(own) : "not in line"]]) : []),
    state.position && state.joined_at && ["In line since", [clock(state.joined_at)]],
    isKnown(state.break_seconds_left) && ["Breaks left", [duration(state.break_seconds_left)]],
    state.banned_until && ["Banned until", [clock(state.banned_until)]],
    state.last_trip_id && ["Last trip", [{ kind: "trip", id: state.last_trip_id }]],
    metadataFact("Metadata", state.metadata),
  ].filter(Boolean);
}

export function tripDetails(state, { all }) {
  const own = state.product ?? STANDARD;
  return [
    state.requested_at && ["Requested", [clock(state.requested_at)]],
    state.matched_at && ["Matched", [clock(state.matched_at)]],
    state.rider_id && ["Rider", [{ kind: "rider", id: state.rider_id }]],
    (all.length > 0 || own !== STANDARD) && ["Product", [own]],
    metadataFact("Metadata", state.metadata),
    metadataFact("Of the driver", state.driver_metadata),
  ].filter(Boolean);
}

/** A rider has no record, so this comes from the events that have been read, which are oldest first. */
export function riderWords({ events, next }) {
  const ids = [...new Set(events.map((event) => event.trip_id).reverse())];
  const trips = ids.flatMap((id, index) => say`${index ? ", " : ""}${{ kind: "trip", id }}`);
  return ids.length ? say`${next ? "Their latest trips" : "Their trips in the log"}, newest first: ${trips}.` : [];
}

function metadataFact(label, metadata) {
  const entries = Object.entries(metadata ?? {}).flatMap(([key, value], index) => {
    const text = typeof value === "string" ? value : JSON.stringify(value);
    return say`${index ? " · " : ""}${theirs(key)}: ${theirs(text)}`;
  });
  return entries.length > 0 && [label, entries];
}
