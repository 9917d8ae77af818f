// The present state of a driver or trip, in plain words. `product` is the one on show, or null without products.

import { clock, duration, money, whole } from "../format.js";
import { AWAY, GONE, STANDARD, UNFULFILLED, driver, isKnown, say, theirs, trip, why } from "./phrases.js";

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

export function driverWords(record, product) {
  // A driver who does not serve the product on show is told of by one that they do.
  const served = product && [product, STANDARD, ...record.products].find((name) => record.products.includes(name));
  const state = { ...record, ...(served && record.places[served]) };
  if (state.status === "matched") return say`Matched with ${trip(state)}.`;
  if (state.status === "left") return say`Out of the line: ${why(GONE, state)}.`;
  const place = placeWords(state) + (served ? `, for ${served}` : "");
  const floor = floorWords(state);
  if (state.offer?.accepted) {
    return say`At ${place}. Said yes to ${trip(state.offer)}, and the yes is held until earlier offers end.${floor}`;
  }
  if (state.offer) return say`At ${place}, with an offer of ${trip(state.offer)}.${floor}`;
  if (state.status === "away") return say`Away from ${place}: ${why(AWAY, state)}.${floor}`;
  return say`Waiting at ${place}.${estimateWords(state)}${floor}`;
}

const openOfferWords = (offer) =>
  say` Offer ${offer.attempt} is with ${driver(offer)}${offer.accepted ? ", whose yes is held" : ""}.`;

export function tripWords(state) {
  const { status, offer, offers = [offer] } = state;
  const about = say`To ${theirs(state.destination)}, for ${money(state.earnings)}.`;
  if (offer) return say`${about}${offers.flatMap(openOfferWords)}`;
  if (status === "searching") return say`${about} Waiting for a driver.`;
  const started = state.started_at && ` The rider was picked up at ${clock(state.started_at)}.`;
  if (status === "matched") return say`${about} Matched with ${driver(state)} at offer ${state.attempts}.${started}`;
  return status === "cancelled"
    ? say`${about} Cancelled.`
    : say`${about} Unfulfilled: ${why(UNFULFILLED, state)}.`;
}

/** Each detail is a label and a sentence. */
export function driverDetails(state, product) {
  const places = Object.entries(state.places ?? {});
  const hasProducts = product || places.some(([name]) => name !== STANDARD);
  return [
    ...(hasProducts ? places.map(([name, own]) => [name, [own.position ? placeWords(own) : "not in line"]]) : []),
    state.banned_until && ["Banned until", [clock(state.banned_until)]],
    state.last_trip_id && ["Last trip", [{ kind: "trip", id: state.last_trip_id }]],
    metadataFact("Metadata", state.metadata),
  ].filter(Boolean);
}

export function tripDetails(state, product) {
  const own = state.product ?? STANDARD;
  return [
    state.rider_id && ["Rider", [{ kind: "rider", id: state.rider_id }]],
    (product || own !== STANDARD) && ["Product", [own]],
    metadataFact("Metadata", state.metadata),
    metadataFact("Of the driver", state.driver_metadata),
  ].filter(Boolean);
}

/** A rider has no record, so this comes from the events that have been read, which are oldest first. */
export function riderWords({ events, hasEarlier }) {
  const ids = [...new Set(events.map((event) => event.trip_id).reverse())];
  const trips = ids.flatMap((id, index) => say`${index ? ", " : ""}${{ kind: "trip", id }}`);
  return ids.length ? say`${hasEarlier ? "Their latest trips" : "Their trips in the log"}, newest first: ${trips}.` : [];
}

function metadataFact(label, metadata) {
  const entries = Object.entries(metadata ?? {}).flatMap(([key, value], index) => {
    const text = typeof value === "string" ? value : JSON.stringify(value);
    return say`${index ? " · " : ""}${theirs(key)}: ${theirs(text)}`;
  });
  return entries.length > 0 && [label, entries];
}
