// What has gone wrong, and what to do about it. The service's own messages are for programmers, and none is shown.

export const CONNECTION = {
  network: "No connection, so offers can't reach you. Trying again…",
  service: "The queue's service is down, so offers can't reach you. Trying again…",
  streams: "This page is open in too many places, so offers can't reach this one. Close the others.",
};

export const POSITION = {
  position_denied: "This page may not use your location. Allow it in your browser's settings for this site.",
  position_unknown: "Your phone can't find its position. Turn on its location, and move out from under any roof.",
  position_insecure: "This page can't use your location, because its address is not secure. Tell your platform.",
  position_vague:
    "Your position is too vague to show that you are in the lot. Turn on precise location, and move out from under any roof.",
};

const REFUSALS = {
  ...POSITION,
  banned: "You are barred from this queue for now.",
  breaks_off: "This queue no longer allows breaks.",
  completion_off: "Trips here no longer need to be finished.",
  forbidden: "Your sign-in does not allow that.",
  in_another_queue: "You were still in another line at this airport. Leave that one first.",
  no_break_left: "You had no time left for a break.",
  not_in_line: "You were no longer in line.",
  offer_accepted: "You had already accepted that offer, perhaps on another screen.",
  offer_declined: "You had already declined that offer, perhaps on another screen.",
  outside_lot: "Your phone was outside the waiting lot. Drive in, and try again.",
  queue_closed: "The line was closed.",
  queue_full: "The line was full.",
  still_returning: "You can take a break once you are back in the lot.",
  trip_ended: "It was too late for that.",
  trip_not_matched: "That trip was no longer yours.",
  unknown_trip: "That trip was no longer yours.",
};

const FIELDS = {
  accuracy_meters: POSITION.position_vague,
  latitude: "This queue needs your position, and none came. Try again.",
  min_net_earnings: "That floor is too large. Type a smaller amount.",
  products: "One of your kinds of trip is no longer offered here. Choose again.",
};

export function refusalWords({ code, fields = [] }) {
  return REFUSALS[code] ?? FIELDS[fields[0]] ?? "That did not work. Try again, and tell your platform if it goes on.";
}
