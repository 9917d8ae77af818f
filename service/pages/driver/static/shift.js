// One driver at one queue: what the service says of them, and each call that they can make. It draws nothing.

import { address, find, get, post, sleep } from "./api.js";
import { currentFix } from "./position.js";
import { follow } from "./stream.js";

const QUEUE_READ_SECONDS = 30;
const HEARTBEATS_PER_PERIOD = 4;
// The service's clock ends an offer, and the news takes a moment to come.
const DEADLINE_SLACK_MS = 1000;

export class Shift {
  queue = null;
  /** Null until the queue knows the driver. */
  driver = null;
  /** The trip to pick up, or the one under way. */
  trip = null;
  /** True between a match and the first sight of its trip. */
  isReadingTrip = false;
  /** Of the offer in hand: its `id`, its `deadline` by performance.now(), its product's `bins`, and `declined`. */
  inHand = null;
  /** How the driver last lost something without asking to: a key of NEWS in words.js. */
  news = null;
  /** Why the last heartbeat had no position to send. */
  noFix = null;

  #statesSeen = 0;
  #tripReads = 0;
  #isFollowing = false;

  /** `onError` hears of what fails in the background. */
  constructor(queueName, driverId, { onChange, onError }) {
    this.driverId = driverId;
    this.url = (...segments) => address(queueName, ...segments);
    this.ownUrl = (...segments) => this.url("drivers", driverId, ...segments);
    this.onChange = onChange;
    this.onError = onError;
  }

  get isInLine() {
    return ["waiting", "offered", "away"].includes(this.driver?.status);
  }

  get hasRiderWaiting() {
    return this.trip !== null && !this.trip.started_at;
  }

  /** Reads before anything is sent: after a reload the driver may be in line, or have a rider waiting. */
  async open() {
    const [queue, driver] = await Promise.all([get(this.url()), find(this.ownUrl())]);
    this.queue = queue;
    this.trip = await this.#tripOf(driver);
    this.#take(driver);
    this.#keepReadingQueue();
    this.#keepBeating();
  }

  /** `choices` has `products` and `metadata`. A driver in line who leaves them out keeps them. */
  async join(choices = {}) {
    await this.#send(this.ownUrl("join"), { ...choices, ...(await this.#fix()) });
  }

  /** Tried once: the next heartbeat has a newer position than a repeat would. */
  async heartbeat() {
    const fix = await this.#fix().catch((error) => error);
    this.noFix = fix instanceof Error ? fix.message : null;
    if (this.noFix) this.onChange();
    else await this.#send(this.ownUrl("heartbeat"), fix, 1);
  }

  comeBack() {
    return this.driver.reason === "missed_offers" ? this.join() : this.heartbeat();
  }

  /** `floor` has `min_net_earnings` or `auto_floor`. */
  setFloor(floor) {
    return this.#send(this.ownUrl("heartbeat"), floor);
  }

  /** After a 202 the driver still has the offer, with `accepted` true, and the stream tells how it ends. */
  async answer(answer) {
    const { inHand } = this;
    inHand.declined = answer === "decline";
    try {
      await this.#send(this.url("offers", inHand.id, answer));
    } catch (error) {
      inHand.declined = false;
      if (!["offer_expired", "offer_withdrawn"].includes(error.code)) throw error;
      this.news = error.code;
      this.onChange();
    }
  }

  leave() {
    return this.#send(this.ownUrl("leave"));
  }

  /** `action` is "start" or "release". */
  async actOnTrip(action) {
    try {
      await post(this.url("trips", this.trip.trip_id, action), { driver_id: this.driverId });
    } finally {
      await this.#readTrip();
    }
  }

  async #fix() {
    return this.queue.rules.lot ? currentFix() : {};
  }

  async #send(url, body, tries) {
    const seenBefore = this.#statesSeen;
    const driver = await post(url, body, tries);
    // The stream may have overtaken the reply, and a repeat gets the first try's reply, however old.
    if (this.#statesSeen === seenBefore) this.#take(driver);
  }

  #take(driver) {
    const before = this.driver;
    this.#statesSeen++;
    this.driver = driver;
    this.#noteOffer(before);
    if (before && driver?.trip_id && driver.trip_id !== before.trip_id) this.isReadingTrip = true;
    if (before?.status === "matched" && this.hasRiderWaiting && this.isInLine) this.news = "place_given_back";
    this.onChange();
    if (!driver) return;

    if (!this.#isFollowing) this.#follow();
    if (this.trip || this.isReadingTrip || driver.trip_id) this.#readTrip().catch(this.onError);
    // A pause is no part of the driver's state, but it takes the estimates away.
    const hasEstimate = (state) => state.estimated_wait_seconds !== null;
    if (before && hasEstimate(before) !== hasEstimate(driver)) this.#readQueue();
  }

  #noteOffer(before) {
    const offer = this.driver?.offer;
    if (this.driver?.status !== before?.status) this.news = null;
    if (offer?.offer_id === this.inHand?.id) return;

    this.news = this.inHand && this.isInLine && !offer ? howItEnded(this.inHand, before.offer) : null;
    this.inHand = offer ? { id: offer.offer_id, deadline: performance.now() + offer.expires_in_seconds * 1000 } : null;
    if (offer) this.#readBins(this.inHand, offer.product);
  }

  async #follow() {
    this.#isFollowing = true;
    try {
      await follow(this.ownUrl("events"), (driver) => this.#take(driver));
    } catch (error) {
      this.#isFollowing = false;
      if (error.code === "unknown_driver") this.#take(null);
      else this.onError(error);
    }
  }

  async #tripOf(driver) {
    const id = driver?.trip_id ?? driver?.last_trip_id;
    const trip = id && (await find(this.url("trips", id)));
    // A trip that this driver released may be matched to another by now.
    if (trip?.status !== "matched" || trip.driver_id !== this.driverId) return null;
    return trip.started_at && driver.status !== "matched" ? null : trip;
  }

  async #readTrip() {
    const read = ++this.#tripReads;
    const trip = await this.#tripOf(this.driver);
    if (read !== this.#tripReads) return;
    this.trip = trip;
    this.isReadingTrip = false;
    this.onChange();
  }

  /** They only explain the offer, so it can do without. */
  async #readBins(inHand, product) {
    const plan = await get(`${this.url("plan")}?${new URLSearchParams({ product })}`, 1).catch(() => null);
    inHand.bins = plan?.bins;
    this.onChange();
  }

  /** The last reading stands if this one fails. */
  async #readQueue() {
    this.queue = await get(this.url(), 1).catch(() => this.queue);
    this.onChange();
  }

  async #keepReadingQueue() {
    for (;;) {
      await sleep(QUEUE_READ_SECONDS);
      await this.#readQueue();
    }
  }

  async #keepBeating() {
    const beat = () => {
      if (this.isInLine && this.queue.rules.away_after_seconds) this.heartbeat().catch(this.onError);
    };
    // A phone stops the timers of a page that is out of sight.
    document.addEventListener("visibilitychange", () => document.hidden || beat());
    for (;;) {
      beat();
      await sleep(this.queue.rules.away_after_seconds / HEARTBEATS_PER_PERIOD || QUEUE_READ_SECONDS);
    }
  }
}

/** The driver's state does not say why an offer is gone, but the time that it had left does. */
function howItEnded({ declined, deadline }, offer) {
  if (declined) return null;
  if (offer.accepted) return "yes_lost";
  return performance.now() > deadline - DEADLINE_SLACK_MS ? "offer_expired" : "offer_withdrawn";
}
