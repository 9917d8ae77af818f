// One trip's offers, as the log tells them. They go by id: a yes gives back later attempts, whose numbers can
// then come again.

const ENDINGS = { offer_accepted: "matched", trip_unfulfilled: "unfulfilled", trip_cancelled: "cancelled" };
const OFFER_ENDS = new Set(["offer_accepted", "offer_declined", "offer_expired", "offer_withdrawn"]);
const byAttempt = (one, other) => one.attempt - other.attempt;

export class Journey {
  /** How the search ended, or null while it goes on. */
  ending = null;

  #made = new Map();
  #ended = new Set();
  #givenBack = new Set();
  #yesId = null;

  note(event) {
    const { type, offer_id: id } = event;
    if (type === "offer_made") {
      this.#made.set(id, event);
      this.ending = null;
    }
    if (type === "offer_held" || type === "offer_accepted") {
      this.#yesId = id;
      for (const later of this.#made.values()) {
        if (later.attempt > this.#made.get(id)?.attempt) this.#givenBack.add(later.offer_id);
      }
    }
    if (event.reason === "taken_ahead") this.#givenBack.add(id);
    if (OFFER_ENDS.has(type)) this.#ended.add(id);
    this.ending = ENDINGS[type] ?? this.ending;
  }

  /**
   * The offers to draw, by attempt, each `open`, `held` or `passed`. `inHand` has those that drivers held when
   * the line was last read with any, which may be before or after the log was. `closed` says that none does now.
   */
  stops(inHand, closed) {
    const shown = new Map(inHand.map((offer) => [offer.offer_id, offer]));
    const latestShown = Math.max(...inHand.map(({ attempt }) => attempt));
    const stateOf = ({ offer_id: id, attempt, accepted }) => {
      if (closed || this.#ended.has(id) || (!shown.has(id) && attempt <= latestShown)) return "passed";
      return accepted || id === this.#yesId ? "held" : "open";
    };
    const all = [...new Map([...this.#made, ...shown]).values()].sort(byAttempt);
    const kept = all.filter(({ offer_id: id }) => !this.#givenBack.has(id));
    const stops = (kept.length ? kept : all).map((offer) => ({ ...offer, state: stateOf(offer) }));
    const yes = stops.findIndex(({ offer_id: id, state }) =>
      this.ending === "matched" ? id === this.#yesId : state === "held",
    );
    return yes < 0 ? stops : stops.slice(0, yes + 1);
  }
}
