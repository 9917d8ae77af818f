// Lists of facts: of a place, an offer and a trip.

import { element, syncChildren } from "./dom.js";
import { duration, money, whole } from "./format.js";

const UNKNOWN = "Not known";

/** `facts` are pairs of a name and a text. */
export function showFacts(list, facts) {
  const row = ([name, text]) => element("div", {}, element("dt", {}, name), element("dd", {}, text));
  syncChildren(list, facts, (fact, index) => JSON.stringify([index, fact]), row);
}

export function placeFacts(place) {
  const { estimated_wait_seconds: wait, next_offer_seconds: next, suggested_min_net_earnings: worth } = place;
  const about = (seconds) => (seconds === null ? UNKNOWN : `About ${duration(Math.round(seconds))}`);
  return [
    ["Place", `${whole(place.position)} of ${whole(place.queue_length)}`],
    ["Wait for a fair trip", about(wait)],
    ["Next offer", next === 0 ? "Any time now" : about(next)],
    ["Your place is worth", worth === null ? UNKNOWN : money(worth)],
  ];
}

export function offerFacts(offer) {
  const destination = offer.accepted ? [["To", offer.destination]] : [];
  return [["Net earnings", money(offer.net_earnings)], ...destination, ...detailsOf(offer)];
}

export const tripFacts = (trip) => [["To", trip.destination], ...detailsOf(trip)];

function detailsOf({ earnings, duration_minutes: minutes, product, metadata }) {
  const asText = (value) => (typeof value === "string" ? value : JSON.stringify(value));
  return [
    ["The trip pays", `${money(earnings)}${minutes ? ` for ${duration(minutes * 60)}` : ""}`],
    ...(product === "standard" ? [] : [["Product", product]]),
    ...Object.entries(metadata ?? {}).map(([name, value]) => [name, asText(value)]),
  ];
}
