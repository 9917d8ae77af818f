// The driver's state, and what to do about it, in plain words.

import { clock, duration, money } from "./format.js";

export const NEWS = {
  offer_expired: "The offer ran out. You keep your place.",
  offer_withdrawn: "That trip went to a driver ahead of you, or its rider cancelled. You keep your place.",
  yes_lost: "A driver with an earlier offer took that trip, or its rider cancelled. You keep your place.",
  place_given_back: "Your match has ended, and you have your place back.",
};

const REFUSALS = {
  unauthorized: "Your token is not valid, or has run out. Sign in with a new one.",
  banned: "You are barred from this queue for now.",
  in_another_queue: "You are in another queue of this airport. Leave that one first.",
  outside_lot: "You are outside the waiting lot. Drive in, and try again.",
  queue_full: "The line is full. Try again later.",
  trip_ended: "It is too late for that: the trip has ended, or you can no longer back out of it.",
};
export const problemWords = (error) => REFUSALS[error.code] ?? error.message;

const AWAY = {
  silent: "Your phone went silent. Keep this page open, with the screen on.",
  outside_lot: "Your phone is outside the waiting lot. Drive back in.",
  missed_offers: "You missed too many offers in a row. Tell us when you are ready for more.",
};
const LEFT = {
  left: "You left the line.",
  removed: "An operator removed you from the line.",
  grace_expired: "You were away for too long, and lost your place.",
  released: "You backed out of your trip.",
  trip_cancelled: "The rider cancelled, and your place could not be given back.",
};

/** A headline, advice, and the tone to show them in. */
export function statusWords({ driver, queue, trip }) {
  if (driver?.banned_until) {
    return ["Barred from this queue", `An operator has barred you until ${clock(driver.banned_until)}.`, "bad"];
  }
  switch (driver?.status) {
    case "waiting":
      return ["You are in line", "Keep this page open. Offers appear here.", "good"];
    case "offered":
      return offerWords(driver.offer, queue.rules);
    case "away":
      return awayWords(driver.reason, queue.rules);
    case "matched":
      return trip?.started_at
        ? ["Trip under way", "Join again when you are back.", "good"]
        : ["The trip is yours", "Drive to your rider.", "good"];
    case "left":
      return ["Not in line", `${LEFT[driver.reason] ?? ""} A new join starts at the tail.`, "quiet"];
    default:
      return ["Not in line", "You will join at the tail.", "quiet"];
  }
}

function offerWords(offer, rules) {
  if (!offer.accepted) return [`Offer: ${offer.destination}`, "", "offer"];
  const wait = `You will know within ${duration(rules.offer_seconds)}, and keep your place if they take it.`;
  return ["Your yes is held", `Don't drive off yet: a driver with an earlier offer is still deciding. ${wait}`, "held"];
}

function awayWords(reason, rules) {
  if (reason === "returning") {
    const advice = `Be in the waiting lot within ${duration(rules.return_seconds)} of getting it back, or it is lost.`;
    return ["Drive back to keep your place", advice, "warn"];
  }
  const cost = `You get no offers, and keep your place for up to ${duration(rules.grace_seconds)} away in all.`;
  return ["You are away", `${AWAY[reason] ?? ""} ${cost}`, "warn"];
}

export function pauseWords({ paused, pause_reason: reason }) {
  if (!paused) return "";
  return `The queue is paused${reason ? `: “${reason}”` : ""}. No new offers are made, and places are kept.`;
}

const STILL_RINGS =
  "A trip below your automatic floor still rings if its rider is running out of chances. Missing that one does not count against you.";

export function floorWords({ min_net_earnings: own, auto_floor: isAutomatic }) {
  const ownFloor = own !== null && money(own);
  if (!ownFloor && !isAutomatic) return "You have none. A floor declines poorer trips for you, at no cost.";
  const floors = [ownFloor, isAutomatic && "what your place is worth"].filter(Boolean);
  const declined = `Trips below ${floors.join(" or below ")} are declined for you.`;
  return isAutomatic ? `${declined} ${STILL_RINGS}` : declined;
}
