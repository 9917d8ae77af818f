// The form for a driver's floor and car. It is a draft: the other screens show only what is in force.

import { byId, element } from "../dom.js";
import { readAmount } from "../shift/choices.js";
import { productName } from "../wording/figures.js";

/** What was typed can't be used. The message is for the driver. */
export class Mistake extends Error {}

let shownFloor = null;
const asText = (floor) => (floor === null ? "" : floor.toFixed(2));

export function fillChoices({ choices, products, mayChangeCar }) {
  const box = (value) => element("input", { type: "checkbox", value, checked: choices.products.includes(value) });
  byId("products").replaceChildren(
    ...products.map((name) => element("label", { className: "choice" }, box(name), productName(name))),
  );
  byId("products-field").hidden = products.length === 1;
  byId("car").hidden = !mayChangeCar;
  byId("car-later").hidden = mayChangeCar;
  byId("plate").value = choices.plate;
  byId("auto-floor").checked = choices.isAutomatic;
  byId("own-floor").value = asText(choices.floor);
  shownFloor = choices.floor;
}

export function enteredChoices() {
  const typed = byId("own-floor").value;
  // A floor that was set elsewhere may have more digits than the field shows.
  const floor = typed === asText(shownFloor) ? shownFloor : readAmount(typed);
  if (Number.isNaN(floor)) throw new Mistake("Type the floor as an amount, such as 25 or 25.50, or leave it empty.");
  const products = [...byId("products").querySelectorAll(":checked")].map((box) => box.value);
  if (!products.length) throw new Mistake("Choose at least one kind of trip.");
  return { products, floor, isAutomatic: byId("auto-floor").checked, plate: byId("plate").value.trim() };
}
