// The headline figures.

import { byId, element, setShare, setText } from "../dom.js";
import { NOTHING, counted, duration, percent, sum, whole } from "../format.js";

// A meter of the line has room for this many times the equilibrium length.
const LENGTH_HEADROOM = 1.5;

export function showTiles({ stats, plan, product }, counts) {
  for (const scope of byId("board").querySelectorAll(".scope")) {
    setText(scope, product ? `, ${scope.dataset.shared ?? product}` : "");
  }
  showLength(stats);
  showMatched(counts.trips, plan, stats.mechanism);
  showTimes("match-time", counts.matches, stats.match_seconds.bounds);
  showTimes("driver-wait", counts.waits, stats.driver_wait_seconds.bounds);
  const waiting = counted(stats.waiting_trips, product ? `${product} trip` : "trip");
  const held = `${waiting} waiting, ${counted(stats.away, "driver")} away`;
  show("open", whole(stats.open_offers), held);
}

function showLength({ length, equilibrium_length: exact }) {
  const goal = exact === null ? null : Math.round(exact);
  const gap =
    length === goal ? "At" : `${whole(Math.abs(length - goal))} ${length > goal ? "over" : "under"}`;
  const [before, , after] = byId("length").querySelector(".note").children;
  setText(before, goal === null ? "No " : `${gap} the `);
  setText(after, goal === null ? " length yet" : ` of ${whole(goal)}`);
  const full = Math.max(length, goal * LENGTH_HEADROOM, 1);
  setText(byId("length").querySelector(".figure"), whole(length));
  showMeter("length", length / full, goal === null ? null : goal / full);
}

function showMatched(trips, plan, mechanism) {
  // A released trip was counted as matched, and is counted again when its new search ends.
  const matched = Math.max(0, trips.matched - trips.released);
  const ended = matched + trips.unfulfilled;
  const outcome = plan.equilibrium[mechanism];
  const planned = outcome && plan.trips_per_minute ? outcome.throughput / plan.trips_per_minute : null;
  const sofar = ended ? `${whole(matched)} of ${whole(ended)}` : "None ended yet";
  const note = planned === null ? sofar : `${sofar}; the plan expects ${percent(planned)}`;
  show("matched", ended ? percent(matched / ended) : NOTHING, note);
  showMeter("matched", matched / ended, planned);
}

function showTimes(id, { buckets, seconds }, bounds) {
  const total = sum(buckets);
  const labels = [...bounds.map((bound) => `within ${duration(bound)}`), `over ${duration(bounds.at(-1))}`];
  const slow = buckets.findIndex((_, index) => sum(buckets.slice(0, index + 1)) >= 0.9 * total);
  const note = slow < bounds.length ? `9 in 10 ${labels[slow]}` : `More than 1 in 10 ${labels[slow]}`;
  show(id, total ? duration(seconds / total) : NOTHING, total ? note : "No match yet");

  const histogram = byId(id).querySelector(".histogram");
  buckets.forEach((count, index) => {
    const bar = histogram.children[index] ?? histogram.appendChild(element("span"));
    bar.title = `${whole(count)} ${labels[index]}`;
    setShare(bar, count / Math.max(...buckets));
  });
}

function show(id, figure, note) {
  setText(byId(id).querySelector(".figure"), figure);
  setText(byId(id).querySelector(".note"), note);
}

function showMeter(id, share, goal) {
  const [fill, mark] = byId(id).querySelector(".meter").children;
  setShare(fill, share);
  setShare(mark, goal);
  mark.hidden = goal === null;
}
