// Shows a shift, and takes the driver's taps. All that it holds is which detour is open, and the tap in progress.

import { attention } from "../device/attention.js";
import { NoPosition } from "../device/position.js";
import { byId, setNotice, setText } from "../dom.js";
import { screenOf } from "../screens/screen.js";
import { Refused, health } from "../shift/api.js";
import { timeOf } from "../wording/figures.js";
import { pauseWords } from "../wording/news.js";
import { refusalWords } from "../wording/troubles.js";
import { Mistake, enteredChoices, fillChoices } from "./choices_form.js";
import { drawActions, drawCard, drawNews } from "./draw.js";

// Longer than a double tap, and than it takes to stop a thumb that is already on its way.
const SETTLE_MS = 1000;
const PROBLEM_MS = 20_000;

export class Page {
  /** The screen that the state calls for, and the one on show, which may be a detour from it. */
  #main = null;
  #shown = null;
  #shownAt = 0;
  #detour = null;
  /** The action under way, with the key of its screen. */
  #busy = null;
  /** Why the last tap did nothing: its `words`, and `at` what time. */
  #problem = null;
  #newsHeard = new Set();

  constructor(shift, session) {
    this.shift = shift;
    this.session = session;
    byId("choices").addEventListener("submit", (event) => {
      event.preventDefault();
      this.#press(this.#shown.actions.find((action) => action.submits));
    });
  }

  open(detour) {
    this.#detour = detour;
    this.#problem = null;
    this.draw();
  }

  draw() {
    const { shift } = this;
    const before = this.#shown;
    const screen = (this.#shown = this.#screen());
    const isNew = screen.key !== before?.key;
    if (isNew) this.#shownAt = performance.now();

    drawCard(screen, health.trouble && shift.readAt > 0 && timeOf(shift.readAt));
    const busyLabel = this.#busy?.key === screen.key && this.#busy.label;
    drawActions(screen, { isLocked: (each) => this.#isLocked(each), busyLabel, onPress: (each) => this.#press(each) });
    this.#drawNotices();
    if (isNew) this.#introduce(screen);
    this.#callAttention(screen, isNew);
  }

  #screen() {
    const main = screenOf(this.shift, this.session);
    if (main.key !== this.#main?.key) {
      this.#detour = null;
      this.#problem = null;
    }
    this.#main = main;
    return this.#detour ? { ...main.detours[this.#detour](), key: `${main.key} ${this.#detour}` } : main;
  }

  #drawNotices() {
    const { shift } = this;
    const { pause } = this.#shown;
    const hasProblem = this.#problem && performance.now() - this.#problem.at < PROBLEM_MS;
    setNotice(byId("problem"), hasProblem ? this.#problem.words : "");
    setNotice(byId("paused"), pause ? pauseWords(pause) : "");
    drawNews(shift.refusal ? [] : shift.news.unseen, (item) => {
      shift.news.markSeen(item);
      // What was below the notice moves up under the thumb.
      if (!this.#shown.rings) this.#shownAt = performance.now();
      this.draw();
    });
    const isWaiting = shift.isInLine && !shift.refusal && !this.#detour;
    byId("sound").hidden = !(isWaiting && attention.needsTap);
    byId("keep-open").hidden = !isWaiting || shift.driver.status !== "waiting";
    setText(byId("keep-open"), `To get offers, keep this page open${attention.keepsScreenOn ? "" : " and the screen on"}.`);
  }

  #introduce(screen) {
    if (screen.form) fillChoices(screen.form);
    byId("more").open = false;
    scrollTo(0, 0);
    byId("headline").focus({ preventScroll: true });
    if (!matchMedia("(prefers-reduced-motion)").matches) {
      byId("card").animate({ translate: [screen.rings ? "-100% 0" : "0 0.5rem", "0 0"] }, 250);
    }
  }

  #callAttention(screen, isNew) {
    const { shift } = this;
    const isInLine = shift.isInLine && !shift.refusal;
    const news = shift.news.unseen.filter(({ id }) => !this.#newsHeard.has(id));
    news.forEach(({ id }) => this.#newsHeard.add(id));
    document.title = `${screen.rings ? "Offer: " : ""}${screen.headline}`;
    attention.stayAwake(isInLine);
    if (isNew) attention.ring(false);
    attention.ring(Boolean(this.#main.rings));
    if (!screen.rings && (news.length || (isNew && screen.chimes))) attention.chime();
  }

  #isLocked(action) {
    const isSettling = performance.now() - this.#shownAt < SETTLE_MS;
    return isSettling || (this.#busy?.key === this.#shown.key && Boolean(action.run));
  }

  async #press(action) {
    if (this.#isLocked(action)) return;
    if (!action.run) return this.open(action.opens);
    const { key } = this.#shown;
    const busy = (this.#busy = { key, label: action.label });
    this.#problem = null;
    try {
      const done = action.run(action.submits && enteredChoices());
      this.draw();
      await done;
      if (this.#shown.key === key) this.#detour = null;
    } catch (error) {
      this.#refuse(error);
    } finally {
      if (this.#busy === busy) this.#busy = null;
      this.draw();
    }
  }

  #refuse(error) {
    if (error.status === 401) return this.session.expire();
    if (![Mistake, Refused, NoPosition].some((kind) => error instanceof kind)) throw error;
    this.#problem = { words: error instanceof Mistake ? error.message : refusalWords(error), at: performance.now() };
    scrollTo(0, 0);
  }
}
