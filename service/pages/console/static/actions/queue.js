// Pausing and resuming a queue, and resetting its plan. dialog.js says what an action is.

import { get, post } from "../data/api.js";
import { counted, whole } from "../format.js";
import { say, theirs } from "../wording/phrases.js";
import { pauseWords } from "../wording/standing.js";

export const pausing = (queue) => ({
  title: `Pause ${queue}`,
  fields: { reason: "optional", close: "optional", freeze: "optional" },
  reasonLabel: "Reason, which every driver sees",
  read: () => get([queue, "stats"]),
  defaults: ({ pause }) => ({ reason: pause?.reason ?? "", close: Boolean(pause?.close), freeze: Boolean(pause?.freeze) }),
  gist: ({ paused, pause }) => [paused, pause],
  forecast({ pause }, { reason, close, freeze }) {
    const replaces = pause?.reason && reason && reason !== pause.reason;
    return {
      says: [
        pause ? say`The queue is paused already. ${pauseWords(pause)}` : "No new offer is made until you resume. Open offers stand, and riders wait until their time runs out.",
        replaces && "Your reason would replace that one.",
        close ? "New drivers can't join." : "Drivers can still join.",
        freeze ? "Nobody loses their place for being away or silent." : "A driver who stays away or silent still loses their place.",
      ],
      verb: pause ? "Change the pause" : "Pause",
    };
  },
  send: ({ reason, close, freeze }, key) => post([queue, "pause"], { reason, close, freeze }, { key }),
  outcome: ({ pause_reason: reason, closed, frozen }) => ({
    says: [
      "The queue is paused.",
      reason && say`Drivers see the reason: “${theirs(reason)}”.`,
      closed && "New drivers can't join.",
      frozen && "Nobody loses their place for being away or silent.",
    ],
  }),
});

export const resuming = (queue) => ({
  title: `Resume ${queue}`,
  fields: {},
  read: () => get([queue, "stats"]),
  gist: ({ paused, pause }) => [paused, pause],
  forecast({ paused, pause, waiting_trips: waiting, away }) {
    if (!paused) return { says: ["The queue has been resumed already."], verb: null };
    return {
      says: [
        pause && pauseWords(pause),
        waiting ? `Offers go on, starting with the ${counted(waiting, "waiting trip")}.` : "Offers go on.",
        pause?.close && "Drivers can join again.",
        pause?.freeze && `Time away counts again${away ? `, with ${whole(away)} away now` : ""}. Resume only once drivers' phones are heard from.`,
      ],
      verb: "Resume",
    };
  },
  send: (_, key) => post([queue, "resume"], {}, { key }),
  outcome: ({ length }) => ({ says: [`The queue is running, with ${counted(length, "driver")} in line.`] }),
});

export const planReset = (queue) => ({
  title: `Reset the plan of ${queue}`,
  fields: {},
  read: () => get([queue]),
  gist: () => null,
  forecast: () => ({
    says: [
      "The queue forgets what it has learned, for every product: its estimates of the traffic, the cost of drivers' time, and how far offers should reach. It plans from the figures in its rules, and learns again.",
      "Drivers keep their places, and open offers stand. This can't be undone.",
    ],
    verb: "Reset",
  }),
  send: (_, key) => post([queue, "plan", "reset"], {}, { key }),
  outcome: () => ({ says: ["The queue now plans from the figures in its rules."] }),
});
