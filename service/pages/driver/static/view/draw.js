// Draws a screen, as screens/screen.js describes one, and the notices around it. It decides nothing.

import { byId, element, setNotice, setText, syncChildren } from "../dom.js";
import { newsWords } from "../wording/news.js";

const present = (list = []) => list.filter(Boolean);

export function drawCard(screen, staleSince) {
  const { tone, label, headline, lead, facts, notes, more, timer, form } = screen;
  document.body.dataset.rings = Boolean(screen.rings);
  byId("card").dataset.tone = staleSince ? "quiet" : tone;
  setNotice(byId("stale"), staleSince ? `Last updated at ${staleSince}. This may have changed.` : "");
  setNotice(byId("label"), label || "");
  setText(byId("headline"), headline);
  setNotice(byId("lead"), lead || "");
  const fact = () => element("div", {}, element("dt"), element("dd"));
  drawList(byId("facts"), present(facts), fact, (row, texts) => texts.forEach((text, at) => setText(row.children[at], text)));
  drawList(byId("notes"), present(notes), () => element("p"), setText);
  byId("choices").hidden = !form;
  byId("more").hidden = !more;
  setText(byId("more-title"), more?.title ?? "");
  setText(byId("more-text"), more?.text ?? "");
  byId("timer").hidden = !timer;
  if (timer) {
    setText(byId("countdown"), `${Math.ceil(timer.seconds)} s to answer`);
    byId("time-left").value = timer.share;
  }
}

/** Each screen gets new buttons, so that a press which began on the last one can't end on this one. */
export function drawActions({ key, actions, others, isStacked }, { isLocked, busyLabel, onPress }) {
  for (const [id, list] of [["actions", present(actions)], ["others", present(others)]]) {
    const make = () => element("button", { type: "button" });
    syncChildren(byId(id), list, (action) => `${key} ${action.label}`, make);
    list.forEach((action, index) => {
      const button = byId(id).children[index];
      setText(button, action.label === busyLabel ? "Sending…" : action.label);
      button.className = action.isMain ? "primary" : action.isRisky ? "danger" : "";
      // Not `disabled`, which would drop the focus.
      button.setAttribute("aria-disabled", isLocked(action));
      button.onclick = () => onPress(action);
    });
  }
  byId("actions").dataset.stacked = Boolean(isStacked);
  byId("bar").hidden = !present(actions).length;
}

export function drawNews(items, onSeen) {
  const notice = (item) => {
    const button = element("button", { type: "button", onclick: () => onSeen(item) }, "OK");
    return element("div", { className: "notice news" }, element("p", {}, newsWords(item)), button);
  };
  syncChildren(byId("news"), items, (item) => item.id, notice);
}

/** Keeps the rows, and changes only their text. */
function drawList(parent, items, make, fill) {
  syncChildren(parent, items.map((_, index) => String(index)), String, make);
  items.forEach((item, index) => fill(parent.children[index], item));
  parent.hidden = !items.length;
}
