// Where each place of the line is drawn. Places fill columns from the head, at the left. A bin of one place
// in a line of thousands must still be seen, so each bin has a least width, and the scale is not even.

import { sum } from "../format.js";

const MAX_PITCH = 22;
const BIN_WIDTH = 62;
// The most of the width that bins get for their labels' sake.
const BINS_SHARE = 0.42;
const MARGIN = 4;

export class Layout {
  /** Each stretch has `first`, `last`, `left`, `width`, and `numbers`: its bins, or none for a gap. */
  constructor(bins, places, width, height) {
    this.width = width;
    this.height = height;
    this.stretches = stretchesOf(bins, places);
    const binWidth = Math.min(BIN_WIDTH, (BINS_SHARE * width) / bins.length);
    const needed = () =>
      this.stretches.map((stretch) =>
        Math.max(this.#columns(stretch) * this.pitch + MARGIN, stretch.numbers.length ? binWidth : 0),
      );

    this.pitch = MAX_PITCH;
    while (this.pitch > 1 && sum(needed()) > width) this.pitch *= 0.95;
    const widths = needed();
    const scale = width / sum(widths);
    let left = 0;
    this.stretches.forEach((stretch, index) => {
      Object.assign(stretch, { left, width: widths[index] * scale });
      left += stretch.width;
    });
  }

  get rows() {
    return Math.max(1, Math.floor(this.height / this.pitch));
  }

  /** The centre of a place, in pixels. */
  point(place) {
    const stretch = this.stretches.find(({ last }) => place <= last) ?? this.stretches.at(-1);
    const index = Math.min(place, stretch.last) - stretch.first;
    const columnWidth = (stretch.width - MARGIN) / this.#columns(stretch);
    return {
      x: stretch.left + MARGIN / 2 + (Math.floor(index / this.rows) + 0.5) * columnWidth,
      y: ((index % this.rows) + 0.5) * (this.height / this.rows),
    };
  }

  placeAt(x, y) {
    const stretch = this.stretches.findLast(({ left }) => left <= x) ?? this.stretches[0];
    const column = cell((x - stretch.left - MARGIN / 2) / (stretch.width - MARGIN), this.#columns(stretch));
    return Math.min(stretch.last, stretch.first + column * this.rows + cell(y / this.height, this.rows));
  }

  #columns({ first, last }) {
    return Math.ceil((last - first + 1) / this.rows);
  }
}

const cell = (share, cells) => Math.max(0, Math.min(cells - 1, Math.floor(share * cells)));

function stretchesOf(bins, places) {
  const stretches = [];
  let next = 1;
  bins.forEach(({ first, last }, index) => {
    if (first > places) return;
    // Neighbouring bins may share a place, and one may have no other.
    if (last < next) return void stretches.at(-1).numbers.push(index + 1);
    if (first > next) stretches.push({ first: next, last: first - 1, numbers: [] });
    stretches.push({ first: Math.max(first, next), last: Math.min(last, places), numbers: [index + 1] });
    next = last + 1;
  });
  if (next <= places) stretches.push({ first: next, last: places, numbers: [] });
  return stretches;
}
