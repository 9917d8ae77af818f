// Removing a driver, and restoring their place. dialog.js says what an action is.

import { get, post } from "../data/api.js";
import { clock, duration, whole } from "../format.js";
import { say, trip } from "../wording/phrases.js";

// An offer comes and goes in seconds, and changes nothing that the operator is deciding.
const gistOf = (driver) => [driver.position === null, driver.trip_id, driver.banned_until];
const keepsTrip = (driver) => say`They keep ${trip(driver)}. If it will not be driven, open it and cancel it.`;
const hasTrip = (driver) => Boolean(driver.trip_id) && !driver.trip?.completed_at;

export const removal = (queue, id) => ({
  title: `Remove ${id}`,
  fields: { reason: "required", ban: "optional" },
  read: () => get([queue, "drivers", id]),
  gist: gistOf,
  forecast(driver, { banSeconds }) {
    const until = Date.now() + banSeconds * 1000;
    const shortens = banSeconds > 0 && until < Date.parse(driver.banned_until);
    const ban = banSeconds
      ? `They can't join again until ${clock(until)}.`
      : !driver.banned_until && driver.status !== "left" && "They can join again at once, at the tail.";
    const standing = driver.banned_until && `They are banned until ${clock(driver.banned_until)}${shortens ? ", and the new ban would end that sooner" : ""}.`;
    const verb = driver.status === "left" ? (banSeconds ? "Ban" : null) : "Remove";
    return { says: [removalWords(driver), hasTrip(driver) && keepsTrip(driver), standing, ban], verb: shortens ? "Shorten the ban" : verb };
  },
  send: ({ reason, banSeconds }, key) => post([queue, "drivers", id, "remove"], { reason, ban_seconds: banSeconds }, { key }),
  outcome(driver) {
    const { banned_until: until, replaced_ban_until: replaced } = driver;
    const ban = until ? `They are banned until ${clock(until)}${replaced ? `, in place of ${clock(replaced)}` : ""}.` : "They are not banned.";
    return { says: ["The driver is out of the line.", hasTrip(driver) && keepsTrip(driver), ban], isPartial: hasTrip(driver) };
  },
});

function removalWords({ status, position, offer }) {
  if (status === "left") return "The driver is out of the line already, so only a ban would change anything.";
  if (status === "matched") return "The driver left the line when they were matched. Removing them only means that a cancel no longer gives their place back.";
  return say`The driver loses place ${whole(position)}${offer && say`, and their offer of ${trip(offer)} goes to someone else`}.`;
}

export const restoration = (queue, id) => ({
  title: `Restore the place of ${id}`,
  fields: { reason: "required" },
  async read() {
    const [driver, preview, { rules }] = await Promise.all([get([queue, "drivers", id]), get([queue, "drivers", id, "restore"]), get([queue])]);
    return { driver, rules, ...preview };
  },
  gist: ({ driver, position, changes }) => [gistOf(driver), position === null, changes],
  isMoot: ({ changes }) => !changes,
  forecast({ driver, rules, position, changes }) {
    const ban = driver.banned_until && "Their ban is lifted.";
    if (position === null) {
      const why = `No place can come back: a place is kept for ${duration(rules.retention_seconds)}, and this driver has been out of the line for longer.`;
      return { says: [why, ban, "They can join at the tail."], verb: changes ? "Lift the ban" : null };
    }
    if (!changes) return { says: [`The driver holds place ${whole(position)} and has lost no better one, so there is nothing to restore.`], verb: null };
    const place = driver.position === position
      ? `The driver keeps place ${whole(position)}, and their time away is forgiven.`
      : `The driver goes back to place ${whole(position)}${driver.position ? `, from place ${whole(driver.position)}` : ""}.`;
    const second = hasTrip(driver) && say`They are matched with ${trip(driver)}, and that trip stays theirs. They could be offered a second one. If the first will not be driven, cancel it instead.`;
    return { says: [place, second, ban], verb: second ? "Restore anyway" : "Restore" };
  },
  send: ({ reason }, key) => post([queue, "drivers", id, "restore"], { reason }, { key }),
  outcome: ({ position, queue_length: length, status, warnings }) => ({
    says: [
      position && `The driver is at place ${whole(position)} of ${whole(length)}.`,
      status === "away" && "They get no offers until their phone shows them in the lot.",
      ...warnings,
    ],
    isPartial: warnings.length > 0,
  }),
});
