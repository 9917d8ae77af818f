// Chooses the one screen that the state calls for. A screen is plain data, which view/draw.js draws:
//
//   key        changes whenever a tap meant for the screen before must not land on this one
//   tone, label, headline, lead
//   facts      pairs of a name and a text        notes     sentences        more      { title, text }, folded away
//   actions    in reach of the thumb             others    below the card   timer     { seconds, share }
//   detours    by name, the screens that an action may open, such as a question
//   pause      the queue's, where it matters     form      for view/choices_form.js
//   isStacked  puts the actions one above the other
//   rings      while it shows                    chimes    once, as it appears
//
// An action has a `label`, and either `run` or the name of the detour that it `opens`. Any list may have gaps.

import { choicesScreen } from "./choices.js";
import { joinScreen } from "./joining.js";
import { lineScreen } from "./line.js";
import { offerScreen } from "./offer.js";
import { tripScreen, withEarlierTrip } from "./trip.js";

export function screenOf(shift, session) {
  const screen = mainScreen(shift, session);
  const detours = { choices: () => choicesScreen(shift), signOut: () => signOutScreen(shift, session) };
  return { ...screen, detours: { ...detours, ...screen.detours } };
}

function mainScreen(shift, session) {
  const { driver, queue, refusal } = shift;
  if (refusal) return refusedScreen(shift, session);
  if (!queue || driver === undefined) return { key: "loading", tone: "quiet", headline: "Finding your place…" };
  if (driver?.offer) return offerScreen(shift);
  if (driver?.trip && !driver.trip.completed_at) return tripScreen(shift);
  return withEarlierTrip(shift.isInLine ? lineScreen(shift) : joinScreen(shift, session), shift);
}

function refusedScreen({ refusal, queueName }, session) {
  const actions = [{ label: "Choose a queue", run: session.chooseQueue, isMain: true }];
  const words =
    refusal.code === "unknown_queue"
      ? { headline: "This queue is not there", lead: `There is no line called ${queueName} now, so you have no place in it.` }
      : { headline: "This link does not work", lead: "Choose your queue again, or ask your platform for a new link." };
  return { key: "refused", tone: "bad", ...words, actions, chimes: true };
}

function signOutScreen(shift, { signOut }) {
  const back = { label: "Stay signed in", opens: null };
  const justSignOut = { label: "Sign out", run: signOut, isRisky: true };
  if (!shift.isInLine || shift.refusal) {
    const hasTrip = shift.driver?.trip && !shift.driver.trip.completed_at;
    return { tone: "warn", headline: "Sign out?", lead: hasTrip && "Your trip stays yours.", actions: [back, justSignOut] };
  }
  return {
    tone: "warn",
    headline: "You are still in line",
    lead: "If you only sign out, you stay in line but see no offers, and may lose your place.",
    actions: [back],
    others: [
      { label: "Leave the line and sign out", run: () => shift.leave().then(signOut), isRisky: true },
      { ...justSignOut, label: "Only sign out" },
    ],
  };
}
