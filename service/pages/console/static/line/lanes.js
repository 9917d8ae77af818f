// Under the line, a lane for each trip on offer. Its marker is at the latest offer or at a held yes, and the
// trip keeps its lane until a moment after it ends, so that the eye can follow it.

import { byId, element, setText, syncChildren } from "../dom.js";
import { counted, money, whole } from "../format.js";
import { linkToSubject } from "../state/address.js";
import { Journey } from "./journey.js";

const LEAST_LANES = 5;
const MAX_LANES = 12;
const LINGER_MS = 3000;
const MAX_JOURNEYS = 2000;

export class Lanes {
  /** Each is null, or has a `tripId`, its latest open `offers`, and `closedAt` once none is open. */
  #lanes = Array(LEAST_LANES).fill(null);
  #journeys = new Map();
  #unshown = 0;

  follow(line) {
    line.news.forEach((event) => this.#note(event));
    const open = new Map();
    for (const { offer } of line.drivers) {
      if (!offer || this.#journeys.get(offer.trip_id)?.ending) continue;
      // Another product's offer has its place in another part of the line.
      if (line.product && offer.product !== line.product) continue;
      if (!open.has(offer.trip_id)) open.set(offer.trip_id, { tripId: offer.trip_id, offers: [] });
      open.get(offer.trip_id).offers.push(offer);
    }

    const now = performance.now();
    this.#lanes = this.#lanes.map((lane) => {
      const fresh = lane && open.get(lane.tripId);
      if (fresh) {
        open.delete(lane.tripId);
        return fresh;
      }
      return lane && now - (lane.closedAt ??= now) < LINGER_MS ? lane : null;
    });
    this.#unshown = 0;
    for (const fresh of open.values()) {
      const free = this.#lanes.indexOf(null);
      const index = free >= 0 ? free : this.#lanes.findIndex((lane) => lane.closedAt);
      if (index >= 0) this.#lanes[index] = fresh;
      else if (this.#lanes.length < MAX_LANES) this.#lanes.push(fresh);
      else this.#unshown += fresh.offers.length;
    }
  }

  draw(layout) {
    const list = byId("lanes");
    const keyOf = (lane, index) => (lane ? `${location.hash}/${lane.tripId}` : `${index}`);
    syncChildren(list, this.#lanes, keyOf, (lane) => this.#makeLane(lane));
    this.#lanes.forEach((lane, index) => lane && this.#fillLane(list.children[index], lane, layout));
    list.classList.toggle("idle", !this.#lanes.some(Boolean));
    setText(byId("more-offers"), this.#unshown ? `And ${counted(this.#unshown, "more open offer")}.` : "");
  }

  #note(event) {
    const { type, trip_id: tripId } = event;
    if (!tripId) return;
    if (!this.#journeys.has(tripId) || type === "trip_requested") this.#journeys.set(tripId, new Journey());
    this.#journeys.get(tripId).note(event);
    if (this.#journeys.size > MAX_JOURNEYS) this.#journeys.delete(this.#journeys.keys().next().value);
  }

  #makeLane(lane) {
    if (!lane) return element("li", { ariaHidden: true });
    const { trip_id: id, destination, net_earnings: net } = lane.offers[0];
    const label = element(
      "a",
      { href: linkToSubject({ kind: "trip", id }), title: `Trip ${id}, to ${destination}` },
      element("bdi", {}, destination),
      element("span", { className: "net" }, `net ${money(net)}`),
    );
    const parts = ["trail", "stops", "marker"].map((className) => element("span", { className }));
    parts.at(-1).append(element("span"));
    return element("li", {}, label, element("div", { className: "track" }, ...parts));
  }

  #fillLane(item, { tripId, offers, closedAt }, layout) {
    const journey = this.#journeys.get(tripId) ?? new Journey();
    const stops = journey.stops(offers, closedAt);
    const open = stops.filter(({ state }) => state !== "passed");
    const last = open.at(-1) ?? stops.at(-1);
    const others = stops.filter((stop) => stop !== last);
    const state = journey.ending ?? (open.length ? last.state : "closed");
    const shareOf = ({ position }) => layout.point(position).x / layout.width;

    item.className = state;
    item.classList.toggle("far", shareOf(last) > 0.5);
    item.style.setProperty("--at", shareOf(last));
    item.style.setProperty("--from", Math.min(...stops.map(shareOf)));
    setText(item.querySelector(".marker span"), caption(state, last, open.length - 1));

    const marks = item.querySelector(".stops");
    syncChildren(
      marks,
      others,
      ({ offer_id: id }) => id,
      () => element("i"),
    );
    others.forEach((stop, index) => {
      marks.children[index].className = stop.state;
      marks.children[index].style.setProperty("--at", shareOf(stop));
    });
  }
}

function caption(state, { attempt, position }, openAhead) {
  const ahead = openAhead ? `, ${openAhead} open ahead` : "";
  return {
    open: `offer ${attempt}, place ${whole(position)}${ahead}`,
    held: `yes held at place ${whole(position)}${ahead}`,
    closed: `offer ${attempt} ended`,
    matched: `matched at place ${whole(position)}`,
    unfulfilled: `no taker in ${counted(attempt, "offer")}`,
    cancelled: "cancelled",
  }[state];
}
