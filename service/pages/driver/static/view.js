// Draws a shift. It makes no calls.

import { byId, element, setNotice, setText, syncChildren } from "./dom.js";
import { offerDetails, placeDetails, showDetails, tripDetails } from "./details.js";
import { verdict, whyYou } from "./reasons.js";
import { NEWS, floorWords, pauseWords, statusWords } from "./words.js";

const STANDARD = "standard";
const show = (id, isShown) => (byId(id).hidden = !isShown);

export function draw(shift) {
  const { driver, queue } = shift;
  setText(byId("who"), `${shift.driverId} at ${queue.name}`);
  setNotice(byId("paused"), pauseWords(queue));
  setNotice(byId("news"), NEWS[shift.news] ?? "");
  setNotice(byId("no-fix"), (shift.isInLine && shift.noFix) || "");
  drawStatus(shift);
  drawOffer(shift);
  drawTrip(shift);
  drawJoin(shift);
  drawPlaces(shift.isInLine ? driver.places : {});
  drawFloor(shift);
  show("leave", shift.isInLine);
}

function drawStatus(shift) {
  const [headline, advice, tone] = statusWords(shift);
  setText(byId("headline"), headline);
  setNotice(byId("advice"), advice);
  byId("status").dataset.tone = tone;
  show("come-back", shift.driver?.status === "away");
}

function drawOffer(shift) {
  const { driver, queue, inHand } = shift;
  show("offer", inHand);
  if (!inHand) return;
  if (byId("offer").dataset.id !== inHand.id) scrollTo(0, 0);
  byId("offer").dataset.id = inHand.id;
  showDetails(byId("offer-details"), offerDetails(driver.offer));
  show("answering", !driver.offer.accepted);
  setNotice(byId("verdict"), verdict(driver, queue.rules));
  setText(byId("why"), whyYou(driver.offer, queue.mechanism, inHand.bins));
  drawCountdown(shift);
}

export function drawCountdown({ inHand, queue }) {
  if (!inHand) return;
  const seconds = Math.max(0, (inHand.deadline - performance.now()) / 1000);
  setText(byId("countdown"), `${Math.ceil(seconds)} s to answer`);
  byId("time-left").value = seconds / queue.rules.offer_seconds;
}

function drawTrip({ trip, hasRiderWaiting }) {
  show("trip", trip);
  show("pick-up", hasRiderWaiting);
  if (trip) showDetails(byId("trip-details"), tripDetails(trip));
}

function drawJoin({ driver, queue, isInLine, hasRiderWaiting, isReadingTrip }) {
  show("join-form", !isInLine && !hasRiderWaiting && !isReadingTrip);
  show("lot-hint", queue.rules.lot);
  const products = [STANDARD, ...Object.keys(queue.rules.products)];
  const served = driver?.products ?? [STANDARD];
  const choice = (value) => {
    const box = element("input", { type: "checkbox", value, checked: served.includes(value) });
    return element("label", { className: "choice" }, box, value);
  };
  syncChildren(byId("products"), products, String, choice);
  // The only choice is not shown, so it must be ticked, even for a driver whose own product was taken away.
  if (products.length === 1) byId("products").querySelector("input").checked = true;
  show("products-field", products.length > 1);
}

function drawPlaces(places) {
  const products = Object.keys(places);
  const card = () => element("section", { className: "card" }, element("h2"), element("dl"));
  syncChildren(byId("places"), products, String, card);
  for (const { dataset, children } of byId("places").children) {
    const [title, list] = children;
    setText(title, products.length > 1 ? `Your place for ${dataset.key}` : "Your place");
    showDetails(list, placeDetails(places[dataset.key]));
  }
}

function drawFloor({ driver, isInLine, inHand }) {
  show("floor-form", isInLine && !inHand);
  if (!isInLine) return;
  setText(byId("floor-now"), floorWords(driver));
  // Only a change is written into the fields, so that what the driver is typing stays.
  const [own, automatic] = [byId("own-floor"), byId("auto-floor")];
  const ownFloor = String(driver.min_net_earnings ?? "");
  if (own.defaultValue !== ownFloor) own.value = own.defaultValue = ownFloor;
  if (automatic.defaultChecked !== driver.auto_floor) automatic.checked = automatic.defaultChecked = driver.auto_floor;
}
