// Out of the line: what a join would bring, or why there can be none.

import { whole } from "../format.js";
import { aboutMoney, aboutWait, productName, timeOf } from "../wording/figures.js";
import { CHANGE_CHOICES, choiceFacts, floorWarning } from "./choices.js";

const HOW_THE_STAY_ENDED = {
  grace_expired: "You were away for too long, and lost your place",
  left: "You left the line",
  removed: "The staff took you out of the line",
};

export function joinScreen(shift, session) {
  const { driver, quotes, queue } = shift;
  const isLoss = ["grace_expired", "removed"].includes(driver?.reason);
  const elsewhere = session && { label: "Choose another queue", run: session.chooseQueue };
  const common = { label: howTheStayEnded(driver), chimes: isLoss, pause: quotes?.[0].pause, others: [elsewhere] };
  const barrier = barrierOf(shift);
  if (barrier) return { ...common, ...barrier };
  if (!quotes) return { ...common, key: "quoting", tone: "quiet", headline: "Looking at the line…" };

  const [main, ...rest] = quotes;
  const ofProduct = (quote) => [`${productName(quote.product)} trips`, quoteInShort(quote)];
  return {
    ...common,
    key: "join",
    tone: isLoss ? "bad" : "quiet",
    headline: `Join as number ${whole(main.position)}`,
    lead: rest.length > 0 && `That is for ${productName(main.product)} trips.`,
    facts: [
      ["Wait for a trip", aboutWait(main.estimated_wait_seconds)],
      main.usual_net_earnings !== null && ["Usual trip, after costs", aboutMoney(main.usual_net_earnings)],
      ...rest.map(ofProduct),
      ...choiceFacts(shift),
    ],
    notes: [floorWarning(shift), queue.rules.lot && "You must be in the waiting lot. This page sends your position while you wait."],
    actions: [{ label: "Join the line", run: () => shift.join(), isMain: true }],
    others: [CHANGE_CHOICES, elsewhere],
  };
}

function howTheStayEnded(driver) {
  if (driver?.trip?.completed_at) return "Trip finished";
  if (driver?.reason === "grace_expired" && driver.position_too_vague) {
    return "You lost your place, because your position was too vague. Turn on precise location";
  }
  return HOW_THE_STAY_ENDED[driver?.reason] ?? "Not in line";
}

function quoteInShort({ position, estimated_wait_seconds: wait }) {
  return `Number ${whole(position)}${wait === null ? "" : `, ${aboutWait(wait).toLowerCase()}`}`;
}

function barrierOf({ driver, quotes }) {
  const quote = quotes?.[0];
  const bannedUntil = driver ? driver.banned_until : quote?.banned_until;
  const wait = "This page will show when you can join.";
  if (bannedUntil) {
    const lead = `You can join again at ${timeOf(bannedUntil)}. Ask your platform if this is a mistake.`;
    return { key: "barred", tone: "bad", headline: "You are barred from this line", lead };
  }
  if (quote?.in_another_queue) {
    const lead = `You can wait in one line at a time. Leave ${quote.in_another_queue} first, to join this one.`;
    return { key: "elsewhere", tone: "warn", headline: `You are in line at ${quote.in_another_queue}`, lead };
  }
  if (quote?.closed) return { key: "closed", tone: "warn", headline: "The line is closed", lead: wait };
  return quote?.full && { key: "full", tone: "warn", headline: "The line is full", lead: wait };
}
