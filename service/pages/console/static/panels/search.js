// Looks up a driver, trip or rider by any part of an id. The text goes into the address, in place of whoever was open.

import { byId, element, setText } from "../dom.js";
import { syncLinked } from "../page/sentences.js";
import { go, linkToSubject } from "../state/address.js";
import { failureWords } from "../wording/failures.js";
import { KINDS } from "../wording/phrases.js";

let shown = null;

export function connectSearch() {
  byId("lookup").addEventListener("submit", (event) => {
    event.preventDefault();
    go({ find: byId("lookup-id").value.trim(), subject: null });
  });
}

export function showSearch({ view: { find }, found }) {
  if (find !== shown) byId("lookup-id").value = find ?? "";
  shown = find;
  setText(byId("lookup-note"), found ? note(find, found) : "");
  syncLinked(byId("found"), found?.data?.items ?? [], ({ kind, id }) => `${kind} ${id}`, (subject) => {
    const label = [element("span", { className: "muted" }, KINDS[subject.kind]), " ", element("bdi", {}, subject.id)];
    return element("li", {}, element("a", { className: "button", href: linkToSubject(subject) }, ...label));
  });
}

function note(text, { data, error }) {
  if (error) return `The search failed. ${failureWords(error)}`;
  if (!data) return "Searching…";
  const { items, more } = data;
  if (!items.length) return `No driver, trip or rider in this queue's log has “${text}” in their id.`;
  return more ? `More than ${items.length} ids contain that. Type more of it.` : `${items.length} ids match.`;
}
