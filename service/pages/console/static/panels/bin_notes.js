// The two things about bins that look like faults, and are not.

import { byId, setNotice } from "../dom.js";
import { counted, money, whole } from "../format.js";

export function showBinNotes({ line }) {
  if (!line?.data) return;
  const { bins, plan, length } = line.data;
  const outside = length - placesInBins(bins, length);
  setNotice(byId("outside-bins"), bins.length && outside ? outsideWords(outside, length, plan) : "");
  setNotice(byId("first-bin"), bins.length > 1 ? firstBinWords(bins[0]) : "");
}

/** Neighbouring bins may share a place. */
function placesInBins(bins, length) {
  let [places, reached] = [0, 0];
  for (const { first, last } of bins) {
    places += Math.max(0, Math.min(last, length) - Math.max(first - 1, reached));
    reached = Math.max(reached, last);
  }
  return places;
}

function outsideWords(outside, length, { source }) {
  const cause =
    source === "pinned"
      ? "The rules pin the bins to these places."
      : "That is intended: between bins, a driver does better by waiting for the trips of the bin ahead than by " +
        "taking a lesser one, so asking them would only keep the rider waiting.";
  return (
    `${whole(outside)} of ${counted(length, "driver")} ${outside === 1 ? "is" : "are"} in no bin. ${cause} ` +
    "They move up as drivers ahead leave, and may be asked when a bin has nobody free or a trip has tried every bin."
  );
}

const firstBinWords = ({ min_net_earnings: least }) =>
  "Expect bin 1 to decline nearly everything. It is asked first about every trip, but its drivers have waited " +
  `longest, and hold out for the best${least ? `: those that net ${money(least)} or more` : ""}. ` +
  "Declining costs them nothing, and the trip moves on to the next bin.";
