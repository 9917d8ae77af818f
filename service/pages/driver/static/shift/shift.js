// One driver at one queue: what the service says of them, and each call that they can make. It draws nothing.

import { NoPosition, currentPosition } from "../device/position.js";
import { stored } from "../device/storage.js";
import { Refused, address, get, report, send, sleep } from "./api.js";
import { carFields, choicesOf, floorFields, within } from "./choices.js";
import { News } from "./news.js";
import { follow } from "./stream.js";

const RULES_SECONDS = 30;
const QUOTE_SECONDS = 10;
const LOOK_AGAIN_SECONDS = 5;
const HEARTBEATS_PER_PERIOD = 4;
// The driver's state tells how such an offer ended.
const OFFER_IS_OVER = ["offer_expired", "offer_withdrawn", "unknown_offer"];

export class Shift {
  queue = null;
  /** The products on sale that the driver's token may serve. */
  allowedProducts = [];
  /** Undefined until it has been read, and null if the queue does not know the driver. */
  driver = undefined;
  /** When `driver` came, by the phone's clock. Its countdowns run from then. */
  readAt = 0;
  /** What a join would bring, for each of the driver's products. Null in line, and until it has been read. */
  quotes = null;
  /** A trip that is still theirs and has not started, though they have joined again or been removed. */
  earlierTrip = null;
  /** This tab's one answer to an offer: its `offerId`, and "accept" or "decline" as `word`. */
  answer = null;
  /** The `bins` that explain the offer with this `offerId`. */
  plan = null;
  /** Why the last heartbeat had no position to send: the code of a NoPosition. */
  noPosition = null;
  /** The service had a usable position from the last heartbeat, and kept the driver away as `silent` even so. */
  isHeardFromOutside = false;
  /** A refusal that stops everything, such as of the token or of the queue's name. */
  refusal = null;

  #statesSeen = 0;
  #quoteReads = 0;
  #isFollowing = false;
  #beatAt = 0;
  #settledTripId = null;
  #kept;

  constructor(queueName, driverId, onChange) {
    Object.assign(this, { queueName, driverId, onChange });
    this.url = (...segments) => address(queueName, ...segments);
    this.ownUrl = (...segments) => this.url("drivers", driverId, ...segments);
    this.news = new News(stored(queueName, driverId, "news"));
    this.#kept = stored(queueName, driverId, "choices");
  }

  get isInLine() {
    return ["waiting", "offered", "away"].includes(this.driver?.status);
  }

  /** Those in force, or out of the line those that a join would carry. */
  get choices() {
    if (this.isInLine) return choicesOf(this.driver);
    return within(this.#kept.get() ?? choicesOf(this.driver), this.allowedProducts);
  }

  /** What is left of a countdown in `driver`. */
  secondsLeft(seconds) {
    return Math.max(0, seconds - (Date.now() - this.readAt) / 1000);
  }

  /** Only reads: after a reload the driver may be in line, or have a rider waiting. */
  open() {
    this.#repeat(() => this.#readQueue(), RULES_SECONDS);
    this.#repeat(() => this.#follow(), LOOK_AGAIN_SECONDS);
    this.#repeat(() => this.#readAroundState(), QUOTE_SECONDS);
    this.#repeat(() => this.#beatIfDue(), 0.25);
  }

  async join() {
    const { choices } = this;
    const body = { ...carFields(choices), ...floorFields(choices), ...(await this.#position()) };
    if (!choices.plate) delete body.metadata;
    try {
      await this.#send(this.ownUrl("join"), { body, isWanted: () => !this.isInLine });
    } finally {
      this.#inBackground(this.#readQuotes());
    }
  }

  async choose(choices) {
    if (!this.isInLine) {
      this.#kept.set(choices);
      return this.#inBackground(this.#readQuotes());
    }
    const car = (each) => carFields(each, this.driver.metadata);
    if (JSON.stringify(car(choices)) === JSON.stringify(car(this.choices))) {
      return this.#sendInLine("heartbeat", { body: floorFields(choices) });
    }
    return this.#sendInLine("join", { body: { ...car(choices), ...floorFields(choices), ...(await this.#position()) } });
  }

  /** For a driver who missed too many offers. A join keeps their place and their choices. */
  async comeBack() {
    await this.#sendInLine("join", { body: await this.#position() });
  }

  async heartbeat() {
    this.#beatAt = Date.now();
    try {
      const reply = report(this.ownUrl("heartbeat"), () => this.#position(), () => this.isInLine);
      const driver = await this.#takeReply(reply);
      this.isHeardFromOutside = driver?.reason === "silent" && !driver.position_too_vague;
    } catch (error) {
      if (!(error instanceof NoPosition)) throw error;
      this.noPosition = error.code;
    }
  }

  startBreak() {
    // A try that arrived late would decline an offer that has come meanwhile.
    return this.#send(this.ownUrl("break"), { isWanted: () => this.isInLine && !this.driver.offer });
  }

  async endBreak() {
    // Where there is a lot, the last position decides whether the driver is back.
    await this.heartbeat();
    await this.#sendInLine("break", { method: "DELETE" });
  }

  leave() {
    return this.#sendInLine("leave");
  }

  /** An offer gets one answer. If a second could follow while the first is on its way, either might arrive first. */
  async answerOffer(offerId, word) {
    if (this.answer?.offerId === offerId) return;
    this.answer = { offerId, word };
    try {
      await this.#send(this.url("offers", offerId, word), { isWanted: () => this.driver?.offer?.offer_id === offerId });
    } catch (error) {
      await this.#takeReply(get(this.ownUrl()));
      if (this.answer?.offerId === offerId) this.answer = null;
      if (!OFFER_IS_OVER.includes(error.code)) throw error;
    }
  }

  /** `action` is "start", "release" or "complete". */
  async actOnTrip(tripId, action) {
    const isWanted = () => (this.driver?.trip ?? this.earlierTrip)?.trip_id === tripId;
    try {
      await send(this.url("trips", tripId, action), { body: { driver_id: this.driverId }, isWanted });
    } finally {
      await this.#takeReply(get(this.ownUrl()));
    }
  }

  async #position() {
    const position = this.queue.rules.lot ? await currentPosition() : {};
    this.noPosition = null;
    return position;
  }

  #sendInLine(path, options) {
    return this.#send(this.ownUrl(path), { ...options, isWanted: () => this.isInLine });
  }

  #send(url, options) {
    return this.#takeReply(send(url, options));
  }

  async #takeReply(call) {
    const seenBefore = this.#statesSeen;
    const driver = await call;
    // The stream may have overtaken the reply, and a repeat gets the first try's reply, however old.
    if (driver && this.#statesSeen === seenBefore) this.#take(driver);
    if (driver && !this.#isFollowing) this.#inBackground(this.#follow());
    return driver;
  }

  #take(driver) {
    const before = this.driver;
    this.#statesSeen++;
    this.driver = driver;
    this.readAt = Date.now();
    this.news.take(driver);
    if (driver?.reason !== "silent") this.isHeardFromOutside = false;
    if (this.isInLine) this.#kept.set(choicesOf(driver));
    else this.noPosition = null;
    if (before === undefined || driver?.status !== before?.status || this.earlierTrip) {
      this.#inBackground(this.#readAroundState());
    }
    if (driver?.offer && driver.offer.offer_id !== before?.offer?.offer_id) this.#inBackground(this.#readPlan());
    this.onChange();
  }

  /** A driver whom the queue does not know has no stream, and may yet join from elsewhere. */
  async #follow() {
    if (this.#isFollowing) return;
    this.#isFollowing = true;
    const onState = (driver) => {
      // The queue is back, and may have other rules.
      if (this.refusal) this.#inBackground(this.#readQueue());
      this.refusal = null;
      this.#take(driver);
    };
    try {
      await follow(this.ownUrl("events"), onState);
    } catch (error) {
      if (error.code !== "unknown_driver") throw error;
      onState(null);
    } finally {
      this.#isFollowing = false;
    }
  }

  async #readQueue() {
    const [queue, { products }] = await Promise.all([get(this.url()), get(this.url("quote"))]);
    const hasOtherProducts = String(products) !== String(this.allowedProducts);
    this.queue = queue;
    this.allowedProducts = products;
    if (hasOtherProducts) await this.#readQuotes();
  }

  /** What no stream tells. */
  #readAroundState() {
    return Promise.all([this.#readQuotes(), this.#readEarlierTrip()]);
  }

  async #readQuotes() {
    const read = ++this.#quoteReads;
    if (this.isInLine) this.quotes = null;
    if (!this.queue || this.driver === undefined || this.isInLine) return;
    const quote = (product) =>
      get(`${this.url("quote")}?${new URLSearchParams({ product })}`, () => read === this.#quoteReads);
    try {
      const quotes = await Promise.all(this.choices.products.map(quote));
      if (read === this.#quoteReads) this.quotes = quotes;
    } catch (error) {
      if (error.code !== "invalid_request") throw error;
      // A product has been taken off sale.
      await this.#readQueue();
    }
  }

  async #readEarlierTrip() {
    const tripId = () => (this.driver?.trip ? null : (this.driver?.trip_id ?? this.driver?.last_trip_id));
    const id = tripId();
    if (id !== this.earlierTrip?.trip_id) this.earlierTrip = null;
    if (!id || id === this.#settledTripId) return;
    // It is refused once it is forgotten, or another driver's.
    const trip = await get(this.url("trips", id)).catch(() => null);
    if (id !== tripId()) return;
    const isWaiting = trip?.status === "matched" && trip.driver_id === this.driverId && !trip.started_at && !trip.completed_at;
    this.earlierTrip = isWaiting ? trip : null;
    if (!isWaiting) this.#settledTripId = id;
  }

  async #readPlan() {
    const { offer_id: offerId, product } = this.driver.offer;
    const url = `${this.url("plan")}?${new URLSearchParams({ product })}`;
    const plan = await get(url, () => this.driver?.offer?.offer_id === offerId).catch(() => null);
    if (plan) this.plan = { offerId, bins: plan.bins };
  }

  /** By the clock, so that a phone which has slept sends one as it wakes. */
  async #beatIfDue() {
    const period = this.queue?.rules.away_after_seconds / HEARTBEATS_PER_PERIOD;
    if (this.isInLine && !this.refusal && period && Date.now() - this.#beatAt >= period * 1000) await this.heartbeat();
  }

  /** Nothing is sent again with a token that has been refused. */
  async #repeat(work, seconds) {
    while (this.refusal?.status !== 401) {
      await this.#inBackground(work());
      await sleep(seconds);
    }
  }

  /** Nobody waits for this work, so a refusal of it is the state of the whole page. */
  async #inBackground(work) {
    try {
      await work;
    } catch (error) {
      if (error.code === "unknown_driver") this.#take(null);
      else if (error instanceof Refused) this.refusal = error;
      else throw error;
    }
    this.onChange();
  }
}
