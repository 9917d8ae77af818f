// Lists of details: of a place, an offer and a trip.

import { element, syncChildren } from "./dom.js";
import { duration, money, whole } from "./format.js";

const UNKNOWN = "Not known";

/** `details` are pairs of a name and a text. */
export function showDetails(list, details) {
  const row = ([name, text]) => element("div", {}, element("dt", {}, name), element("dd", {}, text));
  syncChildren(list, details, (detail, index) => JSON.stringify([index, detail]), row);
}

export function placeDetails(place) {
  const { estimated_wait_seconds: wait, next_offer_seconds: next, suggested_min_net_earnings: worth } = place;
  const about = (seconds) => (seconds === null ? UNKNOWN : `About ${duration(Math.round(seconds))}`);
  return [
    ["Place", `${whole(place.position)} of ${whole(place.queue_length)}`],
    ["Wait for a fair trip", about(wait)],
    ["Next offer", next === 0 ? "Any time now" : about(next)],
    ["Your place is worth", worth === null ? UNKNOWN : money(worth)],
  ];
}

export function offerDetails(offer) {
  const destination = offer.accepted ? [["To", offer.destination]] : [];
  return [["Net earnings", money(offer.net_earnings)], ...destination, ...termsOf(offer)];
}

export const tripDetails = (trip) => [["To", trip.destination], ...termsOf(trip)];

function termsOf({ earnings, duration_minutes: minutes, product, metadata }) {
  const asText = (value) => (typeof value === "string" ? value : JSON.stringify(value));
  return [
    ["The trip pays", `${money(earnings)}${minutes ? ` for ${duration(minutes * 60)}` : ""}`],
    ...(product === "standard" ? [] : [["Product", product]]),
    ...Object.entries(metadata ?? {}).map(([name, value]) => [name, asText(value)]),
  ];
}
