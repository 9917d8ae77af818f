// What an operator can change. Each action is confirmed in a dialog, which stays open to show a refusal.

import { post } from "../data/api.js";
import { byId, setText } from "../dom.js";

const queueAction = (queue, paused) =>
  paused
    ? {
        title: `Resume ${queue}?`,
        text: "Offers go on, oldest trip first.",
        verb: "Resume",
        path: [queue, "resume"],
      }
    : {
        title: `Pause ${queue}?`,
        text: "No new offer is made until you resume. Drivers keep their places, and trips wait until their time runs out.",
        verb: "Pause",
        path: [queue, "pause"],
        reason: "optional",
      };

const planReset = (queue) => ({
  title: `Reset the plan of ${queue}?`,
  text: "The queue forgets what it has learned, for every product: its estimates of the traffic, the cost of drivers' time, and how far offers should reach. It plans from the figures in its rules, and learns again. Drivers keep their places, and open offers stand. This can't be undone.",
  verb: "Reset",
  path: [queue, "plan", "reset"],
});

const removal = (dossier) => ({
  title: `Remove ${dossier.id}?`,
  text:
    dossier.state.status === "left"
      ? "The driver is out of the line already. A ban keeps them from joining again; without one, nothing changes."
      : "The driver leaves the line, and an offer in their hand moves on. You can restore the place afterwards.",
  verb: "Remove",
  path: [dossier.queue, "drivers", dossier.id, "remove"],
  reason: "required",
  offersBan: true,
  dossier,
});

function restorationText({ status, trip_id: tripId, banned_until: banned }) {
  const back = "The driver gets back the last place that they had.";
  if (status === "matched") {
    return `This driver is matched with trip ${tripId}, and that trip stays theirs. ${back} They can then be offered a second trip. If the first will not be driven, cancel it instead.`;
  }
  return `${back} ${banned ? "Their ban is lifted." : "For one who still holds it and is not away, nothing changes."}`;
}

const restoration = (dossier) => ({
  title: `Restore the place of ${dossier.id}?`,
  text: restorationText(dossier.state),
  verb: dossier.state.status === "matched" ? "Restore anyway" : "Restore",
  path: [dossier.queue, "drivers", dossier.id, "restore"],
  reason: "required",
  dossier,
});

/** `watch` and `dossier` return what is on show. `done` is called after each change. */
export function connectActions({ watch, dossier, done }) {
  const dialog = byId("confirm");
  let action = null;
  let sending = false;

  function ask(next) {
    action = next;
    setText(byId("confirm-title"), action.title);
    setText(byId("confirm-text"), action.text);
    setText(byId("confirm-yes"), action.verb);
    setText(byId("confirm-error"), "");
    byId("reason").value = "";
    byId("reason").disabled = byId("reason-field").hidden = !action.reason;
    byId("reason").required = action.reason === "required";
    byId("ban").value = "0";
    byId("ban-field").hidden = !action.offersBan;
    dialog.showModal();
  }

  async function send(event) {
    event.preventDefault();
    if (sending) return;
    sending = true;
    try {
      // What is not given is left out, which an older replica needs.
      const reason = byId("reason").value.trim() || undefined;
      const reply = await post(action.path, { reason, ban_seconds: Number(byId("ban").value) || undefined });
      dialog.close();
      action.dossier?.warn(reply.warnings ?? []);
      // The button that opened the dialog may be about to go.
      if (action.dossier) byId("subject").focus();
      done();
    } catch (error) {
      const unsure = error.status === 0 ? " It may have made the change; trying again is safe." : "";
      setText(byId("confirm-error"), error.message + unsure);
    }
    sending = false;
  }

  byId("pause").addEventListener("click", () => ask(queueAction(watch().name, watch().stats.paused)));
  byId("reset-plan").addEventListener("click", () => ask(planReset(watch().name)));
  byId("remove").addEventListener("click", () => ask(removal(dossier())));
  byId("restore").addEventListener("click", () => ask(restoration(dossier())));
  byId("confirm-no").addEventListener("click", () => dialog.close());
  dialog.addEventListener("submit", send);
}
