// One thing that is read from the service again and again. It is of one subject for life, so a late reply can never
// show under another's name.

import { CallFailed } from "../data/api.js";

export class Source {
  /** Null until it is first read, and once the service says that it is gone. */
  data = null;
  /** Why the last read failed. `data` is then old. */
  error = null;
  readAt = null;
  /** When the read that is under way began. */
  startedAt = null;
  /** How many pages of a list are wanted. */
  pages = 1;

  #read;
  #changed;

  /** `tag` says what it is of. `read` makes the next data from the last, and from `pages`. */
  constructor(tag, read, changed) {
    this.tag = tag;
    this.#read = read;
    this.#changed = changed;
  }

  async refresh() {
    if (this.startedAt !== null) return;
    this.startedAt = Date.now();
    try {
      this.data = await this.#read(this.data, this.pages);
      [this.error, this.readAt] = [null, Date.now()];
    } catch (error) {
      if (!(error instanceof CallFailed)) throw error;
      this.error = error;
      if (error.isUnknown) this.data = null;
    } finally {
      this.startedAt = null;
    }
    this.#changed();
  }

  /** Pressed twice, it still asks for one more page. */
  readMore() {
    this.pages = this.data.pages + 1;
    this.refresh();
  }
}
