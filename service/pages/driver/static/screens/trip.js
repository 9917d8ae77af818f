// A matched driver: on the way to the rider, or with the rider aboard.

import { money } from "../format.js";
import { requestFacts, timeLeft } from "../wording/figures.js";
import { joinScreen } from "./joining.js";

const BACK = { label: "Go back", opens: null };

export function tripScreen(shift) {
  const { trip } = shift.driver;
  const facts = [
    !trip.started_at && ["Going to", trip.destination],
    ["Pays", money(trip.earnings)],
    ...requestFacts({ metadata: trip.metadata }),
  ];
  const act = (action) => () => shift.actOnTrip(trip.trip_id, action);
  const screen = trip.started_at ? underWay(trip, act) : pickUp(shift, act);
  return { tone: "good", facts, ...screen, detours: { ...screen.detours, join: () => joinAgain(shift) } };
}

function pickUp(shift, act) {
  const { trip } = shift.driver;
  const left = trip.release_seconds_left === null ? 0 : shift.secondsLeft(trip.release_seconds_left);
  const noRider = { label: "The rider did not come", opens: "noRider" };
  return {
    key: `pickup ${trip.trip_id} ${left > 0}`,
    chimes: true,
    label: "The trip is yours",
    headline: trip.pickup_zone ? `Pick up at ${trip.pickup_zone}` : "Drive to your rider",
    actions: [{ label: "Start the trip", opens: "start", isMain: true }],
    others: [noRider, left > 0 && { label: "Give the trip back", opens: "release", isRisky: true }],
    detours: {
      start: () => startQuestion(act("start")),
      release: () => ({
        tone: "warn",
        headline: "Give the trip back?",
        lead: "It goes to another driver, and you do not get your place back.",
        facts: [["You can do this for", timeLeft(left)]],
        actions: [BACK, { label: "Yes, give it back", run: act("release"), isRisky: true }],
      }),
      noRider: () => ({
        tone: "warn",
        headline: "Ask your platform to cancel",
        lead: "A cancel soon after the match can give you your place back, even if you have joined again at the back.",
        notes: ["Do not start the trip without the rider."],
        actions: [BACK, { label: "Join the line again", opens: "join" }],
      }),
    },
  };
}

/** The no takes the place of the button that led here, so that no run of taps on one spot says yes. */
function confirmation(label, run) {
  return { isStacked: true, actions: [{ label, run, isMain: true }, { label: "Not yet", opens: null }] };
}

function startQuestion(start) {
  return {
    tone: "warn",
    headline: "Is the rider in your car?",
    lead: "Once you start, you can't give the trip back, and a cancel will not return your place.",
    ...confirmation("Yes, the rider is aboard", start),
  };
}

/** Adds to a screen the trip that the driver had given up on, in case its rider comes after all. */
export function withEarlierTrip(screen, shift) {
  const trip = shift.earlierTrip;
  if (!trip) return screen;
  return {
    ...screen,
    key: `${screen.key} ${trip.trip_id}`,
    notes: [`The trip to ${trip.destination} is still yours, until it is cancelled.`, ...(screen.notes ?? [])],
    others: [{ label: "My rider has come", opens: "start" }, ...screen.others],
    detours: { ...screen.detours, start: () => startQuestion(() => shift.actOnTrip(trip.trip_id, "start")) },
  };
}

function underWay(trip, act) {
  const finish = { label: "Finish the trip", opens: "complete", isMain: true };
  return {
    key: `riding ${trip.trip_id}`,
    label: "Trip under way",
    headline: `Drive to ${trip.destination}`,
    actions: [trip.can_complete ? finish : { label: "Back at the airport", opens: "join", isMain: true }],
    detours: {
      complete: () => ({
        tone: "warn",
        headline: "Have you dropped the rider off?",
        ...confirmation("Yes, the trip is over", act("complete")),
      }),
    },
  };
}

function joinAgain(shift) {
  const screen = joinScreen(shift);
  return { ...screen, chimes: false, others: [...screen.others, BACK] };
}
