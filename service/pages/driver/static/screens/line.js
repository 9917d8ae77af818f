// In line with no offer: waiting, on a break, or away.

import { counted, money, whole } from "../format.js";
import { STANDARD } from "../shift/choices.js";
import { aboutWait, productName, timeLeft } from "../wording/figures.js";
import { offerEndWords } from "../wording/news.js";
import { POSITION } from "../wording/troubles.js";
import { CHANGE_CHOICES, choiceFacts, floorWarning } from "./choices.js";

const LEAVE = { label: "Leave the line", opens: "leave", isRisky: true };
const READY = "I am ready for offers";
const placeWords = ({ position, queue_length: length }) => `${whole(position)} of ${whole(length)}`;

export function lineScreen(shift) {
  const { status, reason, pause } = shift.driver;
  const screen = status === "waiting" ? waiting(shift) : reason === "break" ? onBreak(shift) : away(shift);
  return { pause, others: [takeBreak(shift), CHANGE_CHOICES, LEAVE], ...screen, detours: { leave: () => leaveQuestion(shift) } };
}

function takeBreak(shift) {
  const { break_seconds_left: allowance, reason } = shift.driver;
  const isAllowed = allowance >= 1 && reason !== "break" && reason !== "returning";
  return isAllowed && { label: `Take a break (${timeLeft(allowance)} left)`, run: () => shift.startBreak() };
}

/** What keeps the phone from showing that it is in the lot, if anything does. */
function positionTrouble({ noPosition, driver }) {
  return POSITION[noPosition] ?? (driver.position_too_vague ? POSITION.position_vague : null);
}

function waiting(shift) {
  const { driver } = shift;
  const { places, next_offer_seconds: next, suggested_min_net_earnings: worth, last_offer: last } = driver;
  const main = STANDARD in places ? STANDARD : driver.products[0];
  const rest = driver.products.filter((product) => product !== main);
  const trouble = positionTrouble(shift);
  return {
    key: "waiting",
    tone: trouble || driver.pause ? "warn" : "good",
    label: rest.length ? `You are in line for ${productName(main)} trips` : "You are in line",
    headline: `Number ${placeWords(driver)}`,
    lead: trouble,
    facts: [
      !driver.pause && ["Wait for a trip", aboutWait(driver.estimated_wait_seconds)],
      !driver.pause && next !== null && ["Next offer", next === 0 ? "Any time now" : aboutWait(next)],
      worth !== null && ["Worth taking", `From ${money(worth)} after costs`],
      ...rest.map((product) => [`${productName(product)} trips`, `Number ${placeWords(places[product])}`]),
      driver.declines_left !== null && ["You go to the back after", counted(driver.declines_left, "more decline")],
      ...choiceFacts(shift),
    ],
    notes: [last?.outcome.startsWith("declined") && offerEndWords(last), floorWarning(shift)],
  };
}

/** A frozen pause stops the clocks of absence. */
const running = (shift, seconds) => (shift.driver.pause?.freeze ? seconds : shift.secondsLeft(seconds));

function onBreak(shift) {
  const { driver, queue } = shift;
  const where = queue.rules.lot ? "in the waiting lot" : "back";
  return {
    key: "break",
    tone: "held",
    label: "On a break",
    headline: `${timeLeft(running(shift, driver.break_seconds_left))} left`,
    lead: `You keep your place, and get no offers. Be ${where} with this page open when the time is up.`,
    facts: [["Your place", placeWords(driver)]],
    actions: [{ label: "End the break", run: () => shift.endBreak(), isMain: true }],
  };
}

function away(shift) {
  const { driver } = shift;
  const { reason, grace_seconds_left: grace } = driver;
  const action =
    reason === "missed_offers"
      ? { label: READY, run: () => shift.comeBack() }
      : { label: reason === "returning" && !shift.queue.rules.lot ? READY : "Check again", run: () => shift.heartbeat() };
  return {
    key: `away ${reason}`,
    tone: "warn",
    chimes: true,
    label: "You are getting no offers",
    ...awayWords(shift),
    facts: [
      grace !== null && ["You lose your place in", driver.pause?.freeze ? "Not while paused" : timeLeft(running(shift, grace))],
      ["Your place", placeWords(driver)],
    ],
    actions: [{ ...action, isMain: true }],
  };
}

function awayWords(shift) {
  const { reason, position_too_vague: isVague } = shift.driver;
  const trouble = positionTrouble(shift);
  if (reason === "missed_offers") {
    return { headline: "Are you still there?", lead: "You missed too many offers in a row." };
  }
  if (reason === "returning" && !shift.queue.rules.lot) {
    return { headline: "Are you here?", lead: "Offers start once you say so." };
  }
  if (reason === "returning") {
    return { headline: "Drive back to the lot", lead: trouble ?? "Offers start once you are there." };
  }
  if (trouble) {
    return { headline: isVague && !shift.noPosition ? "Your position is too vague" : "Your position is missing", lead: trouble };
  }
  // The reason is why the absence began, and a position from outside does not change it.
  if (reason === "outside_lot" || shift.isHeardFromOutside) {
    return { headline: "Drive back into the lot", lead: "Your phone is outside the waiting lot." };
  }
  return { headline: "Your phone went silent", lead: "Keep this page open, with the screen on." };
}

function leaveQuestion(shift) {
  const allowance = shift.driver.break_seconds_left;
  return {
    tone: "warn",
    headline: "Leave the line?",
    lead: `You give up place ${whole(shift.driver.position)}. If you join again, you start at the back.`,
    notes: [takeBreak(shift) && `A break would keep your place for up to ${timeLeft(allowance)}.`],
    actions: [
      { label: "Stay", opens: null },
      { label: "Yes, leave", run: () => shift.leave(), isRisky: true },
    ],
  };
}
