// Why a call failed, in an operator's words and not in the API's.

const FAILURES = {
  store_unavailable: "The service can't reach Redis, so it can't dispatch.",
  store_full: "Redis is full, and takes no changes.",
  shutting_down: "The service is restarting.",
  newer_format: "This queue needs a newer version of the service than the one that answered.",
  keys_unavailable: "The service can't reach the sign-in provider to check your token.",
  rate_limited: "The service is getting too many calls from you.",
  unauthorized: "Your sign-in is no longer valid.",
  forbidden: "Your token does not allow this.",
  foreign_caller: "This service has no sign-in set up, so it only answers on its own machine.",
  unknown_queue: "This queue no longer exists.",
  unknown_driver: "The queue no longer knows this driver.",
  unknown_trip: "The queue no longer knows this trip.",
  in_another_queue: "This driver stands in another queue of the airport, and must leave that first.",
  trip_ended: "This trip has ended.",
  invalid_request: "The service can't use what was typed.",
  not_found: "The service that answered is older than this page.",
  method_not_allowed: "The service that answered is older than this page.",
};

export const failureWords = ({ status, code }) =>
  status === 0 ? "The service does not answer. It may be down, or your network may be." : (FAILURES[code] ?? "The service failed.");

export const NOT_A_TOKEN = "That is not a token. Paste it whole, on its own.";

export function refusalWords({ error: { code, message }, hadWorked }) {
  const goOn = "Paste a new token to go on where you were.";
  if (code === "forbidden") return "That token is not an operator's or a viewer's.";
  if (/expired/.test(message)) return hadWorked ? `Your sign-in has expired. ${goOn}` : "That token has expired. Get a new one.";
  if (hadWorked) return `The service no longer accepts your sign-in, perhaps because its keys were changed. ${goOn}`;
  if (/well-formed|longer than/.test(message)) return NOT_A_TOKEN;
  if (/signature|signing key/.test(message)) return "That token was not made for this service, or its keys have been changed since. Get a new one.";
  // The rest are faults of the set-up, and only the service's own words say what to mend.
  return `That token does not fit this service's sign-in. Tell whoever set it up: “${message}”`;
}
