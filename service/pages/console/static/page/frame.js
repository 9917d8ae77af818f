// What is around the panels: which screen is on show, and the controls that change the address.

import { PERIODS } from "../data/period.js";
import { byId, element, setNotice, setText, syncChildren } from "../dom.js";
import { counted } from "../format.js";
import { go, linkTo } from "../state/address.js";
import { state } from "../state/state.js";
import { TRIP_STATUSES } from "../wording/phrases.js";

const ALL = "";

export const productOptions = (products) => [[ALL, "All products"], ...products.map((name) => [name, name])];
export const periodOptions = () => Object.entries(PERIODS).map(([key, { name }]) => [key, name]);

/** Each option is a value and its label. */
export function fillPicker(picker, options, chosen) {
  syncChildren(picker, options, String, ([value, label]) => element("option", { value }, label));
  // Setting it again would move the highlight of a menu that is open.
  if (picker.value !== (chosen ?? ALL)) picker.value = chosen ?? ALL;
}

export function connectFrame() {
  const choose = (id, changes) => byId(id).addEventListener("change", ({ target }) => go(changes(target.value)));
  choose("queues", (queue) => ({ queue, product: null, subject: null, find: null }));
  choose("products", (product) => ({ product }));
  choose("period", (period) => ({ period }));
  choose("trip-status", (status) => ({ status }));
  for (const button of document.querySelectorAll("[data-more]")) {
    button.addEventListener("click", () => state[button.dataset.more].readMore());
  }
}

export function showFrame({ view, product, session, queue }) {
  const names = session?.data?.queues ?? [];
  const isMissing = Boolean(view.queue ? queue?.error?.isUnknown : session?.data);
  byId("no-queue").hidden = !isMissing;
  setText(byId("no-queue-title"), view.queue ? `There is no queue named ${view.queue}` : "There are no queues yet");
  byId("pick-another").hidden = !names.length;
  byId("board").hidden = !queue?.data;

  const listed = [...new Set([...names, view.queue])].filter(Boolean);
  fillPicker(byId("queues"), listed.map((name) => [name, name]), view.queue);
  byId("queue-picker").hidden = !names.length;
  byId("read-only").hidden = session?.data?.role !== "viewer";
  document.body.classList.toggle("may-change", session?.data?.role === "operator");

  const products = queue?.data?.products ?? [];
  fillPicker(byId("products"), productOptions(products), product);
  byId("products").hidden = byId("product-term").hidden = !products.length;
  const lacksProduct = queue?.data && view.product && !queue.data.stats.products[view.product];
  setNotice(byId("no-product"), lacksProduct ? `This queue has no product named ${view.product}, so all of it is shown.` : "");
  fillPicker(byId("period"), periodOptions(), view.period);
  byId("period").hidden = view.screen === "rules";
  fillPicker(byId("trip-status"), [[ALL, "All trips"], ...Object.entries(TRIP_STATUSES)], view.status);
  showScreens(view.screen, queue?.data?.warnings ?? []);
}

function showScreens(shown, warnings) {
  for (const link of byId("screens").children) {
    const { screen } = link.dataset;
    link.href = linkTo({ screen, subject: null, find: null });
    link.setAttribute("aria-current", screen === shown ? "page" : "false");
    byId(`${screen}-screen`).hidden = screen !== shown;
  }
  setNotice(byId("warning-count"), warnings.length ? counted(warnings.length, "warning") : "");
  setNotice(byId("warnings"), warnings.join(" "));
}

/** Hides a panel while it has no data, so that what it last showed is never seen under a new name. */
export function showPanel(id, data, scope = null) {
  const panel = byId(id);
  panel.hidden = !data;
  for (const node of panel.querySelectorAll(".scope")) setText(node, scope ? `, ${node.dataset.shared ?? scope}` : "");
  return Boolean(data);
}
