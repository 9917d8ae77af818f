// How the plan fares: what became of each bin's trips, and what drivers' time is taken to be worth.

import { byId, element, setText, syncChildren } from "../dom.js";
import { NOTHING, money, percent, whole } from "../format.js";
import { showPanel } from "../page/frame.js";
import { labelCells } from "../page/tables.js";
import { isKnown } from "../wording/phrases.js";

const FATES = ["earlier", "there", "later", "not_taken"];

export function showFeedback({ line }) {
  // An older replica says nothing of this, and can't reset a plan.
  if (!showPanel("feedback", line?.data?.plan.bin_results, line?.data?.product)) return;
  const { bins, plan, rules } = line.data;
  // A pinned bin is expected to take no trip in particular.
  showResults(plan.source === "pinned" ? [] : bins, plan);
  const learned = plan.learned_cost_per_hour;
  setText(byId("configured-cost"), money(rules.driver_cost_per_hour));
  setText(byId("learned-cost"), isKnown(learned) ? money(learned) : NOTHING);
  setText(byId("cost-in-force"), inForceWords(plan, rules));
}

function showResults(bins, { bin_results: results, reach }) {
  const panel = byId("bin-results");
  panel.hidden = !bins.length;
  panel.classList.toggle("with-reach", reach.length > 0);
  const body = panel.querySelector("tbody");
  syncChildren(body, [...bins.keys()], String, makeRow);
  for (const [index, row] of [...body.children].entries()) {
    const result = results[index];
    const figures = [
      result && (result.trips < 1 ? "< 1" : whole(result.trips)),
      ...FATES.map((fate) => result && percent(result[fate])),
      reach[index] && whole(reach[index]),
    ];
    figures.forEach((figure, column) => setText(row.cells[column + 1], figure ?? NOTHING));
  }
  labelCells(body.parentElement);
}

function makeRow(index) {
  const cells = ["trips", ...FATES].map(() => element("td", { className: "number" }));
  const reach = element("td", { className: "number reach" });
  return element("tr", {}, element("th", { scope: "row" }, whole(index + 1)), ...cells, reach);
}

function inForceWords({ learned_cost_per_hour: learned, cost_per_hour: inForce }, { learn_cost: learnsCost }) {
  if (!isKnown(learned)) return "The configured cost is in force. None has been learned yet.";
  return learnsCost && inForce === learned
    ? "The learned cost is in force: it decides how far down the line trips go. Net earnings keep the configured cost."
    : "The configured cost is in force. The learned one is only shown.";
}
