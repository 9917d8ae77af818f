// The driver's choices: as they stand, and the screen that changes them.

import { money } from "../format.js";
import { productName } from "../wording/figures.js";

export const CHANGE_CHOICES = { label: "Change floor or car", opens: "choices" };

export function choiceFacts({ choices, allowedProducts }) {
  const { floor, isAutomatic, products, plate } = choices;
  const floors = [floor !== null && `${money(floor)} after costs`, isAutomatic && "Automatic"].filter(Boolean);
  return [
    ["Your floor", floors.join(", and ") || "None"],
    allowedProducts.length > 1 && ["Your trips", products.map(productName).join(", ")],
    plate && ["Your plate", plate],
  ];
}

export function floorWarning({ choices, queue }) {
  const hasFloor = choices.floor !== null || choices.isAutomatic;
  return hasFloor && queue.rules.decline_limit > 0 && FLOOR_COUNTS;
}

const FLOOR_COUNTS = "This queue limits declines, and those that your floor makes can count.";

export function choicesScreen(shift) {
  const { choices, allowedProducts, driver, queue } = shift;
  return {
    tone: "quiet",
    headline: "Your floor and car",
    lead: `A floor declines poorer trips for you. ${queue.rules.decline_limit ? FLOOR_COUNTS : "That costs you no place."}`,
    form: {
      choices,
      products: [...new Set([...allowedProducts, ...choices.products])],
      // That takes a join, which would also say that the driver is back.
      mayChangeCar: driver?.status !== "away",
    },
    actions: [
      { label: "Cancel", opens: null },
      { label: "Save", run: (entered) => shift.choose(entered), submits: true, isMain: true },
    ],
  };
}
