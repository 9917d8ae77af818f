// The rules in force, in words. Each has a label and a sentence or two.

import { byId, element, syncChildren } from "../dom.js";
import { counted, money, span, whole } from "../format.js";
import { traitsOf } from "../mechanisms.js";
import { showPanel } from "../page/frame.js";
import { listTerms } from "../wording/terms.js";

export function showRules({ line }) {
  if (!showPanel("rules", line?.data, line?.data?.product)) return;
  const rules = ruleWords(line.data.rules);
  syncChildren(byId("rule-list"), rules, String, ([label, words]) =>
    element("div", {}, element("dt", {}, label), element("dd", {}, words)),
  );
  listTerms(byId("rule-terms"), rules.join(" "));
}

/** A rule's time is never rounded. */
function time(seconds) {
  if (seconds && seconds % 3600 === 0) return counted(seconds / 3600, "hour");
  if (seconds && seconds % 60 === 0) return counted(seconds / 60, "minute");
  return `${seconds} second${seconds === 1 ? "" : "s"}`;
}

function ruleWords(rules) {
  const products = Object.keys(rules.products ?? {});
  const topics = {
    "Who is asked": [
      traitsOf(rules.mechanism).rule,
      rules.overlap && "With overlap, the earliest offer with a yes wins, and the service asks all bins at once, up to the one that should take the trip.",
      rules.auto_margin && "To save time, its first offers reach as far as recent trips like it needed.",
      rules.overlap && !rules.auto_margin && rules.overlap_margin && `To save time, it makes ${counted(rules.overlap_margin, "offer")} beyond that bin too.`,
    ],
    Answering: [
      `A driver has ${time(rules.offer_seconds)} to answer.`,
      rules.decline_limit
        ? `After ${counted(rules.decline_limit, "declined or missed offer")}, they go to the tail.`
        : "Declining never costs them their place.",
    ],
    "Giving up": [
      `A trip goes unfulfilled after ${counted(rules.patience, "offer")}, or if there is nobody to ask ${time(rules.max_wait_seconds)} after its request.`,
    ],
    "Being away": awayWords(rules),
    Breaks: [
      rules.break_seconds
        ? `A driver may spend ${time(rules.break_seconds)} of each stay on breaks, and keeps their place.`
        : "Drivers can't take a break.",
    ],
    "After a match": [...afterMatchWords(rules), rules.complete_trips && "A trip is followed until it is completed."],
    "Net earnings": [
      `A driver's time is taken to cost ${money(rules.driver_cost_per_hour)} an hour.`,
      rules.relocation_minutes && `A trip saves them an empty drive to town of ${time(rules.relocation_minutes * 60)}.`,
    ],
    "The plan": planWords(rules),
    Products: [products.length && `Beside standard trips, the queue has ${products.join(", ")}.`],
    Limits: [
      `The line holds ${counted(rules.capacity, "driver")}, and ${counted(rules.max_waiting_trips, "trip")} may wait.`,
      rules.max_trips_per_rider && `A rider's own app may have ${counted(rules.max_trips_per_rider, "trip")} under way.`,
    ],
    Records: [
      `Ended trips and departed drivers are known for ${time(rules.retention_seconds)}.`,
      `The log keeps about ${whole(rules.log_length)} events.`,
    ],
  };
  const worded = Object.entries(topics).map(([label, sentences]) => [label, sentences.filter(Boolean).join(" ")]);
  return worded.filter(([, words]) => words);
}

function awayWords({ lot, lot_margin_meters: margin, away_after_seconds: silence, missed_offer_limit: missed, grace_seconds: grace }) {
  const causes = [
    lot && (margin ? `going more than ${margin} m outside the parking lot` : "leaving the parking lot"),
    silence && `${time(silence)} with no word from their phone`,
    missed && `missing ${counted(missed, "offer")} in a row`,
  ].filter(Boolean);
  const list = new Intl.ListFormat("en", { type: "disjunction" }).format(causes);
  return [
    causes.length ? `A driver is away after ${list}.` : "Neither silence nor missed offers make a driver away.",
    grace ? `They lose their place after ${time(grace)} away in all.` : "One who is away loses their place at once.",
  ];
}

function afterMatchWords({ restore_seconds: restore, return_seconds: back, release_seconds: release, lot, away_after_seconds: silence }) {
  return [
    restore
      ? `If the rider cancels within ${time(restore)}, before the pickup, the driver gets their place back, up to three times.`
      : "If the rider cancels, the driver does not get their place back.",
    restore && lot && silence && back !== undefined && `They have ${time(back)} to return to the lot.`,
    release && `A driver can back out in their app for ${time(release)}.`,
    release === 0 && "A driver can't back out in their app.",
  ];
}

function planWords({ bins, live, learn_cost: learnsCost, replan_seconds: every, half_life_minutes: halfLife, mechanism }) {
  const pinned = traitsOf(mechanism).hasBins && bins?.map(([first, last]) => span(first, last)).join(", ");
  return [
    live
      ? `It is made again every ${time(every)}, from the traffic seen. Traffic from ${time(halfLife * 60)} ago counts half.`
      : "It is made from the configured figures, and does not follow the traffic.",
    learnsCost && "It follows the learned cost of drivers' time, once there is one.",
    pinned && `The bins are pinned at places ${pinned}.`,
  ];
}
