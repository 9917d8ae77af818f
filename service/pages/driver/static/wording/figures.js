// Figures as a driver reads them at a glance.

import { duration, money } from "../format.js";
import { STANDARD } from "../shift/choices.js";

const TIME = new Intl.DateTimeFormat("en", { timeStyle: "short" });
const DAY_AND_TIME = new Intl.DateTimeFormat("en", { month: "short", day: "numeric", hour: "numeric", minute: "2-digit" });
const UNKNOWN = "Not known";

export function timeOf(moment) {
  const date = new Date(moment);
  return (date.toDateString() === new Date().toDateString() ? TIME : DAY_AND_TIME).format(date);
}

/** Time that is running out, rounded down so that it promises no more than there is. */
export const timeLeft = (seconds) => duration(seconds < 120 ? Math.floor(seconds) : Math.floor(seconds / 60) * 60);
export const aboutWait = (seconds) => (seconds === null ? UNKNOWN : `About ${duration(Math.max(1, Math.round(seconds)))}`);
export const aboutMoney = (amount) => `About ${money(amount)}`;
export const productName = (product) => (product === STANDARD ? "Standard" : product);

/** What a request carried, as pairs of a name and a text. */
export function requestFacts({ pickup_zone: zone, product = STANDARD, metadata }) {
  const asText = (value) => (typeof value === "string" ? value : JSON.stringify(value));
  return [
    zone && ["Pick up at", zone],
    product !== STANDARD && ["Kind of trip", product],
    ...Object.entries(metadata ?? {}).map(([name, value]) => [name.replaceAll("_", " "), asText(value)]),
  ];
}
