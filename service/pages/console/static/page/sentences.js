// Turns the sentences of wording/ into elements. `bdi` keeps a caller's right-to-left text from reordering the words
// around it.

import { element, syncChildren } from "../dom.js";
import { linkToSubject } from "../state/address.js";

// In a sentence, the start of a long random id is enough.
const GENERATED_ID = /^([0-9a-f]{8})[0-9a-f-]{24,}$/;

/** Each driver, trip or rider is a link, unless it is the one that is open, or `linked` is off. */
export function sentence(parts, linked = true) {
  const nodes = [parts].flat().map((part) => {
    if (typeof part !== "object") return part;
    if (!part.kind) return element("bdi", {}, part.text);
    const text = element("bdi", { title: part.id }, part.id.replace(GENERATED_ID, "$1…"));
    const href = linkToSubject(part);
    return linked && href !== location.hash ? element("a", { href }, text) : text;
  });
  return element("span", {}, ...nodes);
}

/** A link holds the rest of the address, so a list with links is made again when that changes. */
export function syncLinked(parent, items, keyOf, make) {
  syncChildren(parent, items, (item) => `${location.hash} ${keyOf(item)}`, make);
}

export function showParagraphs(parent, sentences) {
  syncChildren(parent, sentences.filter(Boolean), (parts) => JSON.stringify(parts), (parts) => element("p", {}, sentence(parts, false)));
}
