// The dialog of every action. It reads the state afresh and says what will happen, shows that it is busy, and then says
// what did happen. An action has:
//   title, fields   its heading, and which of the form's fields it shows, each "required" or "optional"
//   read(form)      the facts that the forecast rests on. They are read again just before sending.
//   gist(facts)     what of them must not have changed meanwhile, or else the operator is asked again
//   forecast(facts, form)          `says`, a list of sentences, and the button's `verb`, which is null if nothing can be done
//   send(form, key)                makes the change
//   outcome(reply, facts, form)    `says`, and `isPartial` if the operator may have hoped for more
// and maybe `reasonLabel`, the form's `initial` values or its `defaults(facts)`, `readsField`, a field that the facts
// depend on, and `isMoot(facts)`, if no input could make a difference.

import { CallFailed } from "../data/api.js";
import { byId, element, setNotice, setText, syncChildren } from "../dom.js";
import { focusAlong, keepingFocus, trailOf } from "../page/focus.js";
import { sentence, showParagraphs } from "../page/sentences.js";
import { refresh } from "../state/state.js";
import { failureWords } from "../wording/failures.js";

const BUSY = { reading: "Checking…", sending: "Working…" };
const dialog = byId("confirm");
const form = dialog.querySelector("form");

// Each opening of the dialog is a run of its own, so one that is slow holds up no other.
let shown = null;
// Those whose dialog was closed before the operator had heard how they ended.
let unheard = [];

export function connectDialog() {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (shown.phase === "unread") read(shown);
    else if (shown.phase === "asking" && forecastOf(shown).verb) send(shown);
  });
  form.addEventListener("input", ({ target }) => {
    // The form now holds another order, which is no repeat of the last try.
    shown.key = null;
    if (target.name === shown.action.readsField) read(shown);
    else draw();
  });
  byId("confirm-no").addEventListener("click", () => dialog.close());
  dialog.addEventListener("close", () => dialog.open || leave());
  byId("dismiss").addEventListener("click", () => {
    unheard = unheard.filter(({ phase }) => phase === "sending");
    draw();
  });
}

export function ask(action) {
  leave();
  shown = { action, phase: "reading", facts: null, key: null, trail: trailOf(document.activeElement) };
  form.reset();
  for (const field of form.querySelectorAll("[name]")) {
    field.closest("label").hidden = field.disabled = !action.fields[field.name];
    field.required = action.fields[field.name] === "required";
  }
  setText(byId("reason-label"), action.reasonLabel ?? "Reason, for the log");
  fill(action.initial);
  dialog.showModal();
  read(shown);
  byId("confirm-text").focus();
}

function leave() {
  if (!shown) return;
  const { phase, trouble, key, trail } = shown;
  if (phase === "sending" || (trouble && key)) unheard.push(shown);
  shown = null;
  draw();
  if (document.activeElement === document.body || dialog.contains(document.activeElement)) focusAlong(trail);
}

function fill(values = {}) {
  for (const [name, value] of Object.entries(values)) {
    form.elements[name][typeof value === "boolean" ? "checked" : "value"] = value;
  }
}

function formValues() {
  const { reason, ban, since, close, freeze } = form.elements;
  return { reason: reason.value.trim(), banSeconds: Number(ban.value), since: since.value, close: close.checked, freeze: freeze.checked };
}

const forecastOf = ({ action, facts }) => action.forecast(facts, formValues());

function set(run, changes) {
  Object.assign(run, changes);
  draw();
}

async function read(run) {
  const [turn, isFirst] = [Symbol("read"), !run.wasRead];
  set(run, { phase: "reading", turn, facts: null, trouble: "" });
  try {
    const facts = await run.action.read(formValues());
    if (run !== shown || run.turn !== turn) return;
    if (isFirst) fill(run.action.defaults?.(facts));
    set(run, { phase: "asking", facts, wasRead: true });
    if (isFirst) form.querySelector("input:enabled[name=reason]")?.focus();
  } catch (error) {
    if (!(error instanceof CallFailed)) throw error;
    if (run.turn === turn) set(run, { phase: "unread", trouble: `${failureWords(error)} Nothing was changed.` });
  }
}

async function send(run) {
  const [{ action }, values] = [run, formValues()];
  byId("confirm-yes").focus();
  set(run, { phase: "sending", trouble: "" });
  try {
    // After a try that may have worked, the facts differ through that very try.
    if (!run.key && !(await factsHold(run, values))) return;
    run.key ??= crypto.getRandomValues(new Uint32Array(4)).join("-");
    const reply = await action.send(values, run.key);
    set(run, { phase: "done", outcome: await action.outcome(reply, run.facts, values) });
    if (run === shown) byId("confirm-text").focus();
  } catch (error) {
    if (!(error instanceof CallFailed)) throw error;
    run.isUnsure ||= Boolean(run.key) && error.isUnsure;
    const result = run.isUnsure ? "The change may have been made; trying again is safe." : "Nothing was changed.";
    set(run, { phase: "asking", trouble: `${failureWords(error)} ${result}` });
  }
  refresh();
}

async function factsHold(run, values) {
  const [{ gist }, facts] = [run.action, await run.action.read(values)];
  const isSame = JSON.stringify(gist(facts)) === JSON.stringify(gist(run.facts));
  const before = run.action.defaults?.(run.facts);
  run.facts = facts;
  if (isSame) return true;
  // What the operator left alone must not undo another's order.
  const untouched = Object.entries(run.action.defaults?.(facts) ?? {}).filter(([name]) => values[name] === before?.[name]);
  if (run === shown) fill(Object.fromEntries(untouched));
  set(run, { phase: "asking", trouble: "Things changed while this was open, so nothing was done. Read it again." });
  // So that a second press of Enter does not answer a question that was never read.
  if (run === shown) byId("confirm-text").focus();
  return false;
}

function draw() {
  keepingFocus(() => {
    if (shown) drawDialog(shown);
    const lines = unheard.map(({ action, phase, outcome, trouble }) => [
      `${action.title}: `,
      ...(phase === "sending" ? ["still working…"] : (outcome?.says ?? [trouble])).filter(Boolean).flatMap((parts) => [parts, " "]).flat(),
    ]);
    syncChildren(byId("outcomes"), [...lines.entries()], (line) => JSON.stringify(line), ([, parts]) => element("li", {}, sentence(parts, false)));
    byId("outcome").hidden = !unheard.length;
  });
}

function drawDialog(run) {
  const { action, phase, outcome, trouble } = run;
  const { says, verb } = outcome ?? (run.facts ? forecastOf(run) : { says: [BUSY[phase]] });
  setText(byId("confirm-title"), outcome ? `${action.title}: ${outcome.isPartial ? "read this" : "done"}` : `${action.title}?`);
  showParagraphs(byId("confirm-text"), says);
  byId("confirm-text").dataset.tone = outcome ? (outcome.isPartial ? "warn" : "good") : "";
  setNotice(byId("confirm-error"), trouble ?? "");
  byId("confirm-fields").hidden = Boolean(outcome) || !(run.wasRead || action.readsField) || Boolean(run.facts && action.isMoot?.(run.facts));
  byId("confirm-fields").disabled = byId("confirm-fields").hidden || phase === "sending";

  const label = BUSY[phase] ?? (phase === "unread" ? "Try again" : verb);
  setNotice(byId("confirm-yes"), label ?? "");
  byId("confirm-yes").setAttribute("aria-disabled", phase in BUSY);
  byId("confirm-yes").formNoValidate = phase !== "asking";
  setText(byId("confirm-no"), phase === "asking" && verb && !run.isUnsure ? "Go back" : "Close");
}
