// Connects each button to its action, for whatever is on show when it is pressed.

import { byId } from "../dom.js";
import { state } from "../state/state.js";
import { ask, connectDialog } from "./dialog.js";
import { connectDownload, openDownload } from "./download.js";
import { removal, restoration } from "./driver.js";
import { pausing, planReset, resuming } from "./queue.js";
import { restorationOfAll } from "./restore_all.js";
import { cancellation } from "./trip.js";

const ACTIONS = {
  pause: ({ name, stats }) => (stats.paused ? resuming(name) : pausing(name)),
  "change-pause": ({ name }) => pausing(name),
  "reset-plan": ({ name }) => planReset(name),
  "restore-all": ({ name }) => restorationOfAll(name),
  remove: ({ name }, { id }) => removal(name, id),
  restore: ({ name }, { id }) => restoration(name, id),
  "cancel-trip": ({ name }, { id }) => cancellation(name, id),
};

export function connectActions() {
  connectDialog();
  connectDownload();
  for (const [id, actionFor] of Object.entries(ACTIONS)) {
    byId(id).addEventListener("click", () => ask(actionFor(state.queue.data, state.view.subject)));
  }
  byId("open-download").addEventListener("click", () => openDownload(state, null));
  byId("download-subject").addEventListener("click", () => openDownload(state, state.view.subject));

  // The second click of a double click would land on whatever the first has brought up.
  addEventListener("click", ignoreSecondClick, { capture: true });
  // A dialog is about what was on show.
  addEventListener("hashchange", () => document.querySelector("dialog[open]")?.close());
}

function ignoreSecondClick(event) {
  if (event.detail < 2 || !event.target.closest("button:not(.term), a")) return;
  event.preventDefault();
  event.stopPropagation();
}
