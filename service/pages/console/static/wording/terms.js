// A term is a button that opens its meaning beside it, so a finger and a keyboard reach it as a mouse does.

import { element, syncChildren } from "../dom.js";
import { GLOSSARY } from "./glossary.js";

const GAP = 8;

/** Makes each meaning, and connects the page's `data-term` buttons to them. */
export function connectTerms() {
  for (const [key, { name, meaning }] of Object.entries(GLOSSARY)) {
    const properties = { id: `term-${key}`, className: "meaning", popover: "auto" };
    document.body.append(element("p", properties, element("b", {}, name), meaning));
  }
  for (const button of document.querySelectorAll("[data-term]")) connect(button, button.dataset.term);
}

/** Fills `list` with the terms that occur in the text. */
export function listTerms(list, text) {
  const keys = Object.keys(GLOSSARY).filter((key) => GLOSSARY[key].inText?.test(text));
  syncChildren(list, keys, String, termButton);
}

export const termButton = (key) => connect(element("button", {}, GLOSSARY[key].name), key);

function connect(button, key) {
  const meaning = document.getElementById(`term-${key}`);
  Object.assign(button, { type: "button", className: "term", popoverTargetElement: meaning });
  button.setAttribute("aria-describedby", meaning.id);
  // It has no size until the click has opened it.
  button.addEventListener("click", () => requestAnimationFrame(() => placeBeside(button, meaning)));
  return button;
}

function placeBeside(button, meaning) {
  const { left, top, bottom } = button.getBoundingClientRect();
  const { clientWidth, clientHeight } = document.documentElement;
  const { offsetWidth: width, offsetHeight: height } = meaning;
  const x = Math.max(GAP, Math.min(left, clientWidth - width - GAP));
  const y = bottom + GAP + height <= clientHeight ? bottom + GAP : Math.max(GAP, top - GAP - height);
  Object.assign(meaning.style, { left: `${scrollX + x}px`, top: `${scrollY + y}px` });
}
