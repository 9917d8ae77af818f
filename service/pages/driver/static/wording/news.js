// What the service says has happened. It is in the past tense and has its time, so it stays true.

import { money } from "../format.js";
import { timeOf } from "./figures.js";

const CHANGES = {
  decline_limit: "You reached the limit on declined and missed offers, and moved to the back of the line.",
  imported: "Your platform put you in this line.",
  rejoined: "You moved to the back of the line.",
  released_by_driver: "You gave your trip back.",
  released_by_platform: "Your platform took your trip back. Do not pick up the rider.",
  restored: "The staff gave you your place back.",
  trip_cancelled: "Your trip was cancelled, and your place could not be given back.",
  trip_cancelled_place_back: "Your trip was cancelled, and you got your place back.",
};

const OUTCOMES = {
  cancelled: "was cancelled",
  declined_by_floor: "was declined by your floor",
  expired: "ran out before your answer came",
  taken_ahead: "went to a driver ahead of you",
  withdrawn: "was withdrawn",
};

export function offerEndWords({ earnings, destination, outcome, accepted, ended_at: at }) {
  const trip = `${money(earnings)} to ${destination}`;
  if (outcome === "declined") return `${timeOf(at)}: You declined the offer of ${trip}.`;
  // A page that stays open across an upgrade may meet an outcome that it doesn't know.
  const end = OUTCOMES[outcome] ?? "ended";
  return `${timeOf(at)}: ${accepted ? `You said yes to ${trip}, but it` : `The offer of ${trip}`} ${end}.`;
}

export function newsWords(item) {
  if (item.topic !== "place") return offerEndWords(item);
  return `${timeOf(item.at)}: ${CHANGES[item.kind] ?? "Your place changed."}`;
}

export function pauseWords({ reason, close, freeze }) {
  return [
    `Offers are paused${reason ? `: “${reason}”` : ""}.`,
    close ? "Nobody new can join. Drivers in line keep their order." : "Drivers in line keep their order.",
    freeze && "Time away does not count for now.",
  ]
    .filter(Boolean)
    .join(" ");
}
