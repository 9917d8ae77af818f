// What the service has said happened, kept until the driver has seen it. The state holds only the last offer's end,
// and the next offer would take its place.

// The driver, or their floor, did these.
const NO_NEWS = ["matched", "declined", "declined_by_floor"];

export class News {
  #store;

  constructor(store) {
    this.#store = store;
  }

  /** Each is a `last_change` or a `last_offer`, with its `topic` and an `id`. */
  get unseen() {
    return Object.values(this.#store.get() ?? {}).filter((item) => item && !item.isSeen);
  }

  /** The latest of each topic stands, so a run of lost offers hides neither a lost yes nor a lost place. */
  take(driver) {
    const { last_change: change, last_offer: offer, joined_at: stay, status } = driver ?? {};
    const before = this.#store.get() ?? {};
    const kept = {};
    const note = (topic, id, facts) =>
      (kept[topic] = before[topic]?.id === id ? before[topic] : { ...facts, topic, id, stay });

    if (change) note("place", `${change.kind} ${change.at}`, change);
    if (stay && status !== "matched" && status !== "left") {
      for (const topic of ["yes", "offer"]) if (before[topic]?.stay === stay) kept[topic] = before[topic];
      if (offer && !NO_NEWS.includes(offer.outcome)) note(offer.accepted ? "yes" : "offer", offer.id, offer);
    }
    this.#store.set(kept);
  }

  markSeen({ topic, id }) {
    const kept = this.#store.get();
    if (kept?.[topic]?.id === id) this.#store.set({ ...kept, [topic]: { ...kept[topic], isSeen: true } });
  }
}
