// What an operator can change. Each action is confirmed in a dialog, which stays open to show a refusal.
// One that may undo another operator's order has a `doubt`, which reads the state afresh and may ask a second time.

import { get, post } from "../data/api.js";
import { byId, setNotice, setText } from "../dom.js";
import { clock } from "../format.js";

async function pauseDoubt(queue, { reason }) {
  const { paused, pause_reason: standing } = await get([queue]);
  if (!paused || !standing || !reason || reason === standing) return null;
  return { text: `The queue is paused already: “${standing}”. Your reason would replace that.`, verb: "Replace the reason" };
}

async function banDoubt({ queue, id }, { ban_seconds: seconds }) {
  if (!seconds) return null;
  const { banned_until: until } = await get([queue, "drivers", id]);
  if (!until || Date.parse(until) <= Date.now() + seconds * 1000) return null;
  return { text: `This driver is banned until ${clock(until)}. The new ban would end that sooner.`, verb: "Shorten the ban" };
}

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
        doubt: (body) => pauseDoubt(queue, body),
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
  doubt: (body) => banDoubt(dossier, body),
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

// What is not given is left out, which an older replica needs.
const formBody = () => ({
  reason: byId("reason").value.trim() || undefined,
  ban_seconds: Number(byId("ban").value) || undefined,
});

/** `watch` and `dossier` return what is on show. `done` is called after each change. */
export function connectActions({ watch, dossier, done }) {
  const dialog = byId("confirm");
  let action = null;
  let sending = false;
  // The idempotency key of what the form holds, once no doubt is left about it.
  let key = null;

  function startOver() {
    key = null;
    setNotice(byId("confirm-doubt"), "");
    setText(byId("confirm-yes"), action.verb);
  }

  /** Returns whether the operator has to confirm once more. */
  async function raiseDoubt(body) {
    const asked = action;
    const doubt = await action.doubt?.(body);
    // The dialog may have been closed or changed meanwhile.
    if (!dialog.open || action !== asked || JSON.stringify(body) !== JSON.stringify(formBody())) return true;
    key = crypto.getRandomValues(new Uint32Array(4)).join("-");
    if (!doubt) return false;
    setNotice(byId("confirm-doubt"), doubt.text);
    setText(byId("confirm-yes"), doubt.verb);
    // So that a second press of Enter does not answer a question that was never read.
    byId("confirm-no").focus();
    return true;
  }

  function ask(next) {
    action = next;
    setText(byId("confirm-title"), action.title);
    setText(byId("confirm-text"), action.text);
    startOver();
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
      const body = formBody();
      if (!key && (await raiseDoubt(body))) return;
      const reply = await post(action.path, body, key);
      dialog.close();
      action.dossier?.warn(reply.warnings ?? []);
      // The button that opened the dialog may be about to go.
      if (action.dossier) byId("subject").focus();
      done();
    } catch (error) {
      const unsure = error.status === 0 ? " It may have made the change; trying again is safe." : "";
      setText(byId("confirm-error"), error.message + unsure);
    } finally {
      sending = false;
    }
  }

  byId("pause").addEventListener("click", () => ask(queueAction(watch().name, watch().stats.paused)));
  byId("reset-plan").addEventListener("click", () => ask(planReset(watch().name)));
  byId("remove").addEventListener("click", () => ask(removal(dossier())));
  byId("restore").addEventListener("click", () => ask(restoration(dossier())));
  byId("confirm-no").addEventListener("click", () => dialog.close());
  dialog.addEventListener("input", startOver);
  dialog.addEventListener("submit", send);
}
