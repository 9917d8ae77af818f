// The headline figures. Riders who still wait count in them, or a queue that serves nobody would look its best.

import { byId, element, setShare, setText } from "../dom.js";
import { NOTHING, clock, counted, duration, percent, sum, whole } from "../format.js";
import { showPanel } from "../page/frame.js";

// A meter of the line has room for this many times the equilibrium length.
const LENGTH_HEADROOM = 1.5;
// The service samples its counters every five minutes.
const NEAR_MS = 6 * 60_000;

const wait = (seconds) => (seconds < 1 ? "< 1 s" : duration(seconds));

export function showTiles({ product, queue, counts, line }) {
  if (!showPanel("figures", counts?.data, product)) return;
  const all = counts.data;
  const own = all.products[product] ?? all;
  const isSum = !product && queue.data.products.length > 0;
  setText(byId("counted-since"), periodWords(all));
  showWaiting(own, all, product);
  showLength(own, all, product, isSum);
  showMatched(own, isSum ? null : plannedShare(line.data?.plan, all.mechanism));
  showTimes("match-time", all.match_seconds);
  showStillWaiting(all);
  showTimes("driver-wait", all.driver_wait_seconds);
}

function periodWords({ asked, since }) {
  if (!since) return "Counted since the queue was made.";
  const isNear = Math.abs(Date.parse(since) - Date.parse(asked)) <= NEAR_MS;
  return `Counted since ${clock(since)}${isNear ? "" : ", the nearest that the service has figures for"}.`;
}

function showWaiting({ waiting_trips: waiting, longest_wait_seconds: longest }, { open_offers: offers }, product) {
  const open = `${counted(offers, "open offer")}${product ? " in the whole queue" : ""}`;
  show("waiting", whole(waiting), waiting ? `For up to ${duration(longest)}; ${open}` : open);
}

function showLength({ length, equilibrium_length: exact }, all, product, isSum) {
  const goal = exact === null || isSum ? null : Math.round(exact);
  const gap = length === goal ? "At" : `${whole(Math.abs(length - goal))} ${length > goal ? "over" : "under"}`;
  const [before, , after] = byId("equilibrium").children;
  byId("equilibrium").hidden = goal === null;
  setText(before, `${gap} the `);
  setText(after, ` of ${whole(goal)}`);
  const full = Math.max(length, goal * LENGTH_HEADROOM, 1);
  showMeter("length", goal === null ? null : length / full, goal / full);

  const parts = Object.entries(all.products).map(([name, own]) => `${whole(own.length)} for ${name}`);
  const absences = [[all.away - all.on_break, "away"], [all.on_break, "on a break"]].filter(([count]) => count);
  const absent = absences.map(([count, how]) => `${whole(count)} ${how}`).join(" and ");
  const context = product ? `Whole line: ${whole(all.length)}` : isSum && parts.join(", ");
  show("length", whole(length), [context, absent].filter(Boolean).join("; ") || "Nobody is away");
}

function plannedShare(plan, mechanism) {
  const outcome = plan?.equilibrium[mechanism];
  return outcome && plan.trips_per_minute ? outcome.throughput / plan.trips_per_minute : null;
}

function showMatched({ trips, abandoned_trips: abandoned, waiting_trips: waiting }, planned) {
  // A released trip was counted as matched, and is counted again when its new search ends.
  const matched = Math.max(0, trips.matched - trips.released);
  const asked = matched + trips.unfulfilled + abandoned + waiting;
  const sofar = asked ? `${whole(matched)} of ${whole(asked)}${waiting ? `, with ${whole(waiting)} still waiting` : ""}` : "None settled yet";
  const note = planned === null ? sofar : `${sofar}; the plan expects ${percent(planned)}`;
  show("matched", asked ? percent(matched / asked) : NOTHING, note);
  showMeter("matched", asked ? matched / asked : 0, planned);
}

function showTimes(id, { bounds, counts, sum_seconds: seconds }) {
  const total = sum(counts);
  const labels = [...bounds.map((bound) => `within ${duration(bound)}`), `over ${duration(bounds.at(-1))}`];
  const slow = counts.findIndex((_, index) => sum(counts.slice(0, index + 1)) >= 0.9 * total);
  const spread = slow < bounds.length ? `9 in 10 ${labels[slow]}` : `more than 1 in 10 ${labels[slow]}`;
  show(id, total ? wait(seconds / total) : NOTHING, total ? `Mean; ${spread}` : "No match yet");

  const histogram = byId(id).querySelector(".histogram");
  counts.forEach((count, index) => {
    const bar = histogram.children[index] ?? histogram.appendChild(element("span"));
    bar.title = `${whole(count)} ${labels[index]}`;
    setShare(bar, count / Math.max(...counts));
  });
}

/** The mean of those who were matched says little while others have waited for longer. */
function showStillWaiting({ waiting_trips: waiting, longest_wait_seconds: longest, match_seconds: matches }) {
  const total = sum(matches.counts);
  const mean = total ? matches.sum_seconds / total : 0;
  if (!waiting || longest < mean) return;
  show("match-time", wait(longest), `The longest so far, and still waiting${total ? `; matches took ${wait(mean)} on average` : ""}`);
}

function show(id, figure, note) {
  setText(byId(id).querySelector(".figure"), figure);
  setText(byId(id).querySelector(".note"), note);
}

function showMeter(id, share, goal) {
  const meter = byId(id).querySelector(".meter");
  const [fill, mark] = meter.children;
  setShare(fill, share);
  setShare(mark, goal);
  meter.hidden = share === null;
  mark.hidden = goal === null;
}
