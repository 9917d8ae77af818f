// The panel of events: the queue's latest, or the history of the driver, trip or rider that is looked up.

import { byId, element, setNotice, setText, syncChildren } from "../dom.js";
import { Dossier } from "../data/dossier.js";
import { clock } from "../format.js";
import { KINDS } from "../wording/phrases.js";
import { linkTo } from "../route.js";
import { driverDetails, driverWords, riderWords, tripDetails, tripWords } from "../wording/standing.js";
import { listTerms } from "../wording/terms.js";
import { eventWords } from "../wording/words.js";

const LATEST = 40;
// The lanes show these, and they would crowd out the rest.
const ROUTINE = new Set(["offer_made", "offer_declined", "checkpoint", "checkpoint_part"]);
const isRoutine = ({ type, reason, accepted }) =>
  ROUTINE.has(type) || (type === "offer_withdrawn" && reason === "taken_ahead" && !accepted);
// In a sentence, the start of a long random id is enough.
const GENERATED_ID = /^([0-9a-f]{8})[0-9a-f-]{24,}$/;
const TONES = {
  offer_accepted: "good",
  offer_made: "offer",
  offer_held: "held",
  trip_unfulfilled: "bad",
  driver_removed: "bad",
};

export class History {
  dossier = null;
  mayChange = false;
  #watch = null;
  #latest = [];

  constructor() {
    byId("earlier").addEventListener("click", () => this.dossier.loadEarlier());
  }

  /** Takes in a refresh. */
  follow(watch, subject) {
    if (watch === this.#watch) this.dossier?.follow(watch);
    else [this.#latest, this.dossier] = [[], null];
    this.#watch = watch;
    const notable = watch.news.filter((event) => !isRoutine(event));
    this.#latest = [...notable.reverse(), ...this.#latest].slice(0, LATEST);
    this.open(subject);
  }

  open(subject) {
    if (subject?.kind !== this.dossier?.kind || subject?.id !== this.dossier?.id) {
      this.dossier = subject && new Dossier(this.#watch.name, subject, () => this.#draw());
      this.dossier?.load();
      byId("events").scrollTop = 0;
    }
    this.#draw();
  }

  #draw() {
    const { dossier } = this;
    setText(byId("subject"), dossier ? `${KINDS[dossier.kind]} ${dossier.id}` : "Latest events");
    byId("details").hidden = !dossier;
    byId("earlier").hidden = !dossier?.hasEarlier;
    if (dossier) this.#drawStanding(dossier);

    // A trip is a short story, read from its start. Of a driver's long day, the end matters most.
    const events = dossier
      ? dossier.kind === "trip"
        ? dossier.events
        : dossier.events.reverse()
      : this.#latest;
    const keyOf = ({ id }) => `${linkTo(this.#watch)}/${id}/${dossier?.kind}/${dossier?.id}`;
    syncChildren(byId("events"), events, keyOf, (event) => this.#makeItem(event));
    setNotice(byId("history-note"), note(dossier, events));
    const shown = [dossier && byId("details"), ...byId("events").children, byId("history-note")];
    listTerms(byId("history-terms"), shown.map((node) => node?.textContent).join(" "));
  }

  #drawStanding({ kind, state, warnings }) {
    const unknown = state === null ? [`The queue has no record of this ${kind} now.`] : [];
    const stateless = kind === "rider" ? riderWords(this.dossier) : unknown;
    const words = state ? (kind === "trip" ? tripWords : driverWords)(state, this.#watch.product) : stateless;
    const keyOf = (parts) => linkTo(this.#watch) + JSON.stringify(parts);
    syncChildren(byId("standing"), [words], keyOf, (parts) => this.#sentence(parts));
    const details = state ? (kind === "trip" ? tripDetails : driverDetails)(state, this.#watch.product) : [];
    syncChildren(byId("fields"), details, keyOf, ([label, parts]) =>
      element("div", {}, element("dt", {}, label), element("dd", {}, this.#sentence(parts))),
    );
    setNotice(byId("outcome"), warnings.join(" "));
    // One who has left can still be banned.
    byId("remove").hidden = !this.mayChange || kind !== "driver" || !state;
    // One who is in line may be away, or may have joined again after losing a better place.
    byId("restore").hidden = !this.mayChange || kind !== "driver" || !state;
    byId("close-subject").href = linkTo(this.#watch);
  }

  #makeItem(event) {
    const time = element("time", { dateTime: event.at, title: event.at }, clock(event.at));
    const item = element("li", {}, time, this.#sentence(eventWords(event, this.#watch.product !== null)));
    item.dataset.tone = TONES[event.type] ?? "quiet";
    return item;
  }

  /** `bdi` keeps a caller's right-to-left text from reordering the words around it. */
  #sentence(parts) {
    const nodes = parts.map((part) => {
      if (typeof part !== "object") return part;
      if (!part.kind) return element("bdi", {}, part.text);
      const text = element("bdi", { title: part.id }, part.id.replace(GENERATED_ID, "$1…"));
      const isSubject = part.kind === this.dossier?.kind && part.id === this.dossier?.id;
      return isSubject ? text : element("a", { href: linkTo(this.#watch, part) }, text);
    });
    return element("span", {}, ...nodes);
  }
}

function note(dossier, events) {
  if (dossier?.error) return `The history may be incomplete. ${dossier.error.message}`;
  if (dossier?.searching) return "Searching the log…";
  if (events.length) return "";
  return dossier
    ? `The log has nothing on this ${dossier.kind}. Check the id and the queue.`
    : "Nothing yet.";
}
