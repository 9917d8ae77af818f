// Why an offer came to this driver, and how it compares with waiting.

import { money, span, whole } from "./format.js";
import { traitsOf } from "./mechanisms.js";

/** `bins` are those of the offer's product, if they have been read. */
export function whyYou(offer, mechanism, bins) {
  const { hasBins, whyYou: how } = traitsOf(mechanism);
  return hasBins ? `${how} ${byBin(offer, bins)}` : how;
}

function byBin({ attempt, bin, position }, bins) {
  const which = `This is offer ${attempt}`;
  const you = `you, at place ${whole(position)},`;
  if (bin === null) return `${which}, and no group is left, so it was open to the back of the line, and ${you} got it.`;
  const range = bins?.[bin - 1];
  if (!range) return `${which}, and ${you} got it.`;

  const meant = `${which}, for place${range.first === range.last ? "" : "s"} ${span(range.first, range.last)}.`;
  if (position < range.first || position > range.last) {
    return `${meant} Nobody there could be asked, and ${you} were the nearest free driver.`;
  }
  return range.first === range.last
    ? `${meant} That place is yours.`
    : `${meant} Among the free drivers there, ${you} were drawn at random.`;
}

export function verdict({ offer, places, min_net_earnings: ownFloor, auto_floor: isAutomatic }, rules) {
  if (offer.accepted) return "";
  const cost = rules.decline_limit
    ? `At ${whole(rules.decline_limit)} declined or missed, you go to the tail.`
    : "Declining costs you nothing.";
  if (ownFloor !== null && offer.net_earnings < ownFloor) {
    return `This is below your floor. It is shown to check that you are still there. ${cost}`;
  }
  const worth = places[offer.product]?.suggested_min_net_earnings ?? null;
  if (worth === null) return cost;
  const paysLess = offer.net_earnings < worth;
  const letThrough = paysLess && isAutomatic ? " An automatic floor lets a trip through when its rider is running out of chances." : "";
  return `Your place is worth about ${money(worth)}, and this pays ${paysLess ? "less" : "at least that"}.${letThrough} ${cost}`;
}
