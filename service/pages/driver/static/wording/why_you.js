// Why an offer came to this driver.

import { span, whole } from "../format.js";
import { traitsOf } from "../mechanisms.js";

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
