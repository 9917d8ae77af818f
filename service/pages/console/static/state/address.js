// The address gives the view, so that it survives a reload, and can be shared and gone back to.

import { PERIODS } from "../data/period.js";
import { KINDS, TRIP_STATUSES } from "../wording/phrases.js";

const SCREENS = ["overview", "trips", "rules"];
const DEFAULTS = { screen: "overview", period: "hour" };

/** `subject` is the driver, trip or rider that is open, and `find` a text that is being looked up. */
export function currentView() {
  const given = new URLSearchParams(location.hash.slice(1));
  const oneOf = (name, values) => (values.includes(given.get(name)) ? given.get(name) : (DEFAULTS[name] ?? null));
  const kind = Object.keys(KINDS).find((name) => given.get(name));
  return {
    queue: given.get("queue") || null,
    product: given.get("product") || null,
    period: oneOf("period", Object.keys(PERIODS)),
    screen: oneOf("screen", SCREENS),
    status: oneOf("status", Object.keys(TRIP_STATUSES)),
    find: (!kind && given.get("find")) || null,
    subject: kind ? { kind, id: given.get(kind) } : null,
  };
}

/** The address of the present view, with these changes. */
export function linkTo(changes) {
  const { subject, ...rest } = { ...currentView(), ...changes };
  const parts = Object.entries(rest).filter(([name, value]) => value && value !== DEFAULTS[name]);
  return `#${new URLSearchParams(subject ? [...parts, [subject.kind, subject.id]] : parts)}`;
}

/** With null, it closes whatever is looked up. */
export const linkToSubject = (subject) => linkTo({ subject, find: null });

export function go(changes) {
  location.hash = linkTo(changes);
}
