// The table of bins: where each lies, what it is meant to take, and how its offers ended.

import { byId, element, setShare, setText, syncChildren } from "../dom.js";
import { NOTHING, counted, money, percent, span, whole } from "../format.js";
import { showPanel } from "../page/frame.js";
import { labelCells } from "../page/tables.js";
import { termButton } from "../wording/terms.js";

const SOURCES = { configured: "Configured figures", live: "Live estimates", pinned: "Pinned bins" };
const rate = (perMinute, noun) => (perMinute.toFixed(1).endsWith(".0") ? counted(Math.round(perMinute), noun) : `${perMinute.toFixed(1)} ${noun}s`);

export function showAcceptance({ line, counts: source }) {
  if (!showPanel("acceptance", source?.data && line.data, line?.data?.product)) return;
  const { bins, plan, product } = line.data;
  const counts = source.data.products[product] ?? source.data;
  const rates = `${rate(plan.trips_per_minute, "trip")} and ${rate(plan.drivers_per_minute, "driver")} a minute`;
  setText(byId("plan"), plan.trips_per_minute ? `${SOURCES[plan.source]}: ${rates}` : "No trips known yet");

  const rows = Object.entries(counts.offers)
    // Withdrawn offers are left out, with a yes or not: one that is taken ahead is made only under overlap.
    .map(([name, { accepted, declined, expired }]) => ({
      name,
      bin: bins[name - 1],
      accepted,
      offers: accepted + declined + expired,
    }))
    .filter(({ name, bin, offers }) => bin || offers || name === "none");
  const body = byId("acceptance").querySelector("tbody");
  syncChildren(body, rows, ({ name }) => name, makeRow);
  rows.forEach((row, index) => fillRow(body.children[index], row));
  labelCells(body.parentElement);
}

function makeRow({ name }) {
  const meter = element("span", { className: "meter" }, element("span", { className: "fill" }));
  return element(
    "tr",
    {},
    element("th", { scope: "row" }, name === "none" ? termButton("noBin") : name),
    element("td"),
    element("td", { className: "number" }),
    element("td", { className: "number" }),
    element("td", { className: "share" }, element("div", {}, meter, element("span"))),
  );
}

function fillRow({ cells: [, places, floor, total, share] }, { bin, accepted, offers }) {
  const least = bin?.min_net_earnings ?? null;
  const [meter, figure] = share.firstChild.children;
  setText(places, bin ? span(bin.first, bin.last) : NOTHING);
  setText(floor, least === null ? NOTHING : `≥ ${money(least)}`);
  setText(total, whole(offers));
  setText(figure, offers ? percent(accepted / offers) : NOTHING);
  setShare(meter, accepted / offers);
}
