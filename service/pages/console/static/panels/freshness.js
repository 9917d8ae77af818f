// Says whether what is on show is current. It has its own clock, because a call that hangs reports nothing.

import { byId, setNotice, setText } from "../dom.js";
import { clock, duration } from "../format.js";

const STALE_MS = 5000;

export class Freshness {
  #freshAt = null;
  #problem = null;
  #signedOut = false;

  constructor() {
    setInterval(() => document.hidden || this.#show(), 1000);
  }

  succeeded() {
    [this.#freshAt, this.#problem, this.#signedOut] = [Date.now(), null, false];
    this.#show();
  }

  failed(problem) {
    [this.#problem, this.#signedOut] = [problem, false];
    this.#show();
  }

  signedOut() {
    [this.#freshAt, this.#problem, this.#signedOut] = [null, null, true];
    this.#show();
  }

  #show() {
    const age = this.#freshAt === null ? 0 : Date.now() - this.#freshAt;
    const problem = this.#problem ?? (age > STALE_MS ? "The service is slow to answer." : null);
    const [tone, label] = this.#state(problem, age);
    byId("connection").dataset.tone = tone;
    setText(byId("connection"), label);

    const since =
      this.#freshAt === null ? "No data yet." : `This data is stale: it is from ${clock(this.#freshAt)}.`;
    setNotice(byId("stale"), problem ? `${since} ${problem} Trying again.` : "");
    document.body.classList.toggle("stale", problem !== null);
  }

  #state(problem, age) {
    if (this.#freshAt !== null)
      return problem ? ["bad", `Stale for ${duration(Math.ceil(age / 1000))}`] : ["good", "Live"];
    return problem ? ["bad", "Disconnected"] : ["quiet", this.#signedOut ? "Signed out" : "Connecting"];
  }
}
