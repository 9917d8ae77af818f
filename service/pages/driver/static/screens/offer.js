// An offer: to answer, with the answer on its way, or with a yes that is held.

import { counted, duration, money } from "../format.js";
import { aboutMoney, requestFacts } from "../wording/figures.js";
import { whyYou } from "../wording/why_you.js";

const AFTER_COSTS = "“After costs” is the pay less the cost of your time, allowing for where the trip ends.";

export function offerScreen(shift) {
  const { offer } = shift.driver;
  const seconds = shift.secondsLeft(offer.expires_in_seconds);
  const word = shift.answer?.offerId === offer.offer_id && shift.answer.word;
  const settled = (stage, headline, lead) => ({
    key: `${stage} ${offer.offer_id}`,
    tone: "held",
    label: `${money(offer.earnings)} to ${offer.destination}`,
    headline,
    lead,
  });
  if (offer.accepted) {
    const within = duration(shift.queue.rules.offer_seconds);
    const lead = `A driver with an earlier offer is still deciding. You will know within ${within}.`;
    return settled("held", "Your yes is in. Don't drive off yet", lead);
  }
  if (word === "accept") return settled("sending", "Sending your yes…", "Don't drive off until the trip is yours.");
  if (word === "decline") return settled("sending", "Sending your no…");
  if (seconds === 0) return settled("late", "The time to answer is up");
  return openOffer(shift, seconds);
}

function openOffer(shift, seconds) {
  const { driver, queue, plan } = shift;
  const { offer } = driver;
  const worth = driver.places[offer.product]?.suggested_min_net_earnings ?? null;
  const answer = (word) => () => shift.answerOffer(offer.offer_id, word);
  const bins = plan?.offerId === offer.offer_id ? plan.bins : null;
  return {
    key: `offer ${offer.offer_id}`,
    tone: "offer",
    rings: true,
    label: "New offer",
    headline: `${money(offer.earnings)} to ${offer.destination}`,
    lead: comparison(offer, worth),
    facts: [
      ["This trip, after costs", money(offer.net_earnings)],
      worth !== null && ["Waiting, after costs", aboutMoney(worth)],
      offer.duration_minutes > 0 && ["Trip time", duration(offer.duration_minutes * 60)],
      ...requestFacts(offer),
    ],
    notes: [costOfDeclining(driver), pastTheFloor(driver, worth)],
    more: { title: "Why you?", text: `${whyYou(offer, queue.mechanism, bins)} ${AFTER_COSTS}` },
    timer: { seconds, share: seconds / queue.rules.offer_seconds },
    actions: [
      { label: "Decline", run: answer("decline") },
      { label: "Accept", run: answer("accept"), isMain: true },
    ],
  };
}

function comparison(offer, worth) {
  if (worth === null) return null;
  return offer.net_earnings < worth ? "Waiting is likely to earn you more." : "This is as good as waiting, or better.";
}

function costOfDeclining({ offer, declines_left: left }) {
  if (!offer.decline_counts) return "If you decline, you keep your place.";
  if (left <= 1) return "If you decline or miss this one, you go to the back of the line.";
  return `After ${counted(left, "more decline")} or missed offers, you go to the back of the line.`;
}

function pastTheFloor({ offer, min_net_earnings: floor, auto_floor: isAutomatic }, worth) {
  if (floor !== null && offer.net_earnings < floor) {
    return "This is below your floor. It is shown to check that you are still there.";
  }
  const isBelow = isAutomatic && worth !== null && offer.net_earnings < worth;
  return isBelow && "Your automatic floor let this through, because its rider is running out of chances.";
}
