// Runs a refresh about once a second, never two at a time, and not at all in a hidden tab.

const INTERVAL_MS = 1000;
const RETRY_MS = 2000;

export class Poller {
  #refresh;
  #timer = null;
  #running = false;
  #again = false;
  #stopped = false;

  /** `refresh` is told whether somebody is waiting for it, and returns whether it succeeded. */
  constructor(refresh) {
    this.#refresh = refresh;
    document.addEventListener("visibilitychange", () => this.#stopped || this.now());
  }

  now() {
    this.#stopped = false;
    this.#again = this.#running;
    if (!this.#running) this.#run(true);
  }

  stop() {
    this.#stopped = true;
  }

  async #run(eager) {
    clearTimeout(this.#timer);
    if (document.hidden || this.#stopped) return;
    let succeeded = false;
    this.#running = true;
    try {
      succeeded = await this.#refresh(eager);
    } finally {
      const again = this.#again;
      this.#running = this.#again = false;
      this.#timer = setTimeout(() => this.#run(again), again ? 0 : succeeded ? INTERVAL_MS : RETRY_MS);
    }
  }
}
