// The line: a dot for each driver, on a band for each bin. All dots of a kind are one SVG path, so the page
// has as many elements with 2,000 drivers as with 20.

import { byId, element, setText, syncChildren } from "../dom.js";
import { span, whole } from "../format.js";
import { traitsOf } from "../mechanisms.js";
import { showPanel } from "../page/frame.js";
import { go } from "../state/address.js";
import { Lanes } from "./lanes.js";
import { Layout } from "./layout.js";

const STATES = { waiting: "waiting", offered: "has an offer", held: "said yes, held", away: "away", resting: "on a break" };
const MAX_DOTS = 12_000;
const LEAST_PLACES = 40;

function stateOf(driver) {
  if (driver?.offer?.accepted) return "held";
  return driver?.status === "away" && driver.reason === "break" ? "resting" : driver?.status;
}

class Line {
  #lot = byId("lot");
  #lanes = new Lanes();
  #source = null;
  #line = null;
  #layout = null;
  #places = 0;
  #cursor = 1;

  constructor() {
    new ResizeObserver(() => this.#draw()).observe(this.#lot);
    // The lanes' links hold the rest of the address.
    addEventListener("hashchange", () => this.#draw());
    this.#lot.addEventListener("pointermove", (event) => this.#pointAt(event));
    this.#lot.addEventListener("keydown", (event) => this.#press(event));
    this.#lot.addEventListener("click", (event) => {
      this.#pointAt(event);
      this.#open();
    });
  }

  show(source) {
    if (source !== this.#source) {
      this.#lanes = new Lanes();
      this.#places = 0;
      this.#cursor = 1;
    }
    this.#source = source;
    const line = source?.data ?? null;
    const isNew = line !== this.#line;
    this.#line = line;
    if (!showPanel("line", line) || !isNew) return;
    this.#lanes.follow(line);
    setText(byId("line-title"), line.product ? `The line for ${line.product}` : "The line");
    const { caption, overlapCaption } = traitsOf(line.rules.mechanism);
    setText(byId("mechanism"), line.rules.overlap && line.bins.length ? overlapCaption : caption);
    this.#draw();
  }

  #draw() {
    const { clientWidth: width, clientHeight: height } = this.#lot;
    if (!this.#line || !width) return;
    const { bins, drivers } = this.#line;
    // Room to spare, so that the picture holds still while drivers come and go.
    const needed = Math.min(MAX_DOTS, Math.max(LEAST_PLACES, drivers.length, bins.at(-1)?.last ?? 0));
    if (needed > this.#places || needed < 0.8 * this.#places) this.#places = Math.ceil(needed * 1.08);

    this.#layout = new Layout(bins, this.#places, width, height);
    this.#drawBands();
    this.#drawDots();
    this.#moveCursor(this.#cursor);
    this.#lanes.draw(this.#layout);
  }

  #drawBands() {
    const bands = this.#layout.stretches.filter(({ numbers }) => numbers.length);
    const labelled = bands.map((band) => {
      const [first, last] = [band.numbers[0], band.numbers.at(-1)];
      const { bins } = this.#line;
      return { ...band, name: span(first, last), places: span(bins[first - 1].first, bins[last - 1].last) };
    });
    syncChildren(byId("bands"), labelled, ({ name, places }) => `${name} ${places}`, makeBand);
    labelled.forEach(({ left, width }, index) => {
      Object.assign(byId("bands").children[index].style, { left: `${left}px`, width: `${width}px` });
    });
  }

  #drawDots() {
    const { drivers, length } = this.#line;
    const paths = { vacant: "", waiting: "", away: "", resting: "", offered: "", held: "" };
    for (let place = 1; place <= this.#places; place++) {
      // Only the head of a very long line is read.
      const unread = place <= length && place > drivers.length ? "waiting" : "vacant";
      const { x, y } = this.#layout.point(place);
      paths[stateOf(drivers[place - 1]) ?? unread] += `M${x.toFixed(1)} ${y.toFixed(1)}h0`;
    }
    for (const [kind, path] of Object.entries(paths)) {
      this.#lot.querySelector(`.${kind}`).setAttribute("d", path);
    }
    this.#lot.style.setProperty("--pitch", `${this.#layout.pitch}px`);
  }

  #pointAt({ clientX, clientY }) {
    const { left, top } = this.#lot.getBoundingClientRect();
    this.#moveCursor(this.#layout.placeAt(clientX - left, clientY - top));
  }

  #press(event) {
    const { rows } = this.#layout;
    const steps = {
      ArrowUp: -1,
      ArrowDown: 1,
      ArrowLeft: -rows,
      ArrowRight: rows,
      Home: -MAX_DOTS,
      End: MAX_DOTS,
    };
    const step = { ...steps, PageUp: -10 * rows, PageDown: 10 * rows }[event.key];
    if (event.altKey || event.metaKey || !(step || event.key === "Enter")) return;
    event.preventDefault();
    if (step) this.#moveCursor(this.#cursor + step);
    else this.#open();
  }

  #moveCursor(place) {
    const { drivers } = this.#line;
    this.#cursor = Math.max(1, Math.min(place, drivers.length));
    const driver = drivers[this.#cursor - 1];
    const words = driver
      ? `Place ${whole(this.#cursor)}: ${driver.driver_id}, ${STATES[stateOf(driver)]}`
      : "Nobody is in line.";
    setText(byId("pointed"), words);
    Object.assign(this.#lot, {
      ariaValueMax: drivers.length || 1,
      ariaValueNow: this.#cursor,
      ariaValueText: words,
    });
    byId("line").classList.toggle("empty", !driver);

    const { x, y } = this.#layout.point(this.#cursor);
    const ring = { cx: x, cy: y, r: Math.max(5, this.#layout.pitch / 2) };
    for (const [name, value] of Object.entries(ring))
      this.#lot.querySelector(".cursor").setAttribute(name, value);
  }

  #open() {
    const driver = this.#line.drivers[this.#cursor - 1];
    if (driver) go({ subject: { kind: "driver", id: driver.driver_id }, find: null });
  }
}

const picture = new Line();

export const showLine = ({ line }) => picture.show(line);

function makeBand({ name, places }) {
  const title = element("b", {}, element("span", { className: "word" }, "Bin "), name);
  return element("div", { className: "band" }, title, element("span", { className: "places" }, places));
}
