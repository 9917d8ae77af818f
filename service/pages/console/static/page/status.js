// The line on top: whether the queue is well, and if not why. The service judges that. The page only adds that it
// can't tell, when what it has is old.

import { byId, element, setText, syncChildren } from "../dom.js";
import { clock, counted } from "../format.js";
import { failureWords } from "../wording/failures.js";
import { pauseWords } from "../wording/standing.js";
import { showParagraphs } from "./sentences.js";

const OLD_MS = 5000;

export function showStatus(state) {
  const { view, session, queue } = state;
  const doubt = doubtOf(state);
  const { tone, headline, why } = doubt ?? verdictOf(queue?.data);
  const isElsewhere = !session || (session.data && (!view.queue || queue.error?.isUnknown));
  byId("status").hidden = Boolean(isElsewhere);
  byId("status").dataset.tone = tone;
  setText(byId("verdict"), headline);
  setText(byId("why"), why[0] ?? "");
  const list = byId("more-why");
  syncChildren(list, why.slice(1), String, (text) => element("li", {}, text));
  document.body.classList.toggle("stale", Boolean(doubt));
  document.title = isElsewhere ? "Randomized FIFO" : `${headline} Randomized FIFO`;

  const { paused, pause } = queue?.data?.stats ?? {};
  showParagraphs(byId("paused"), pause ? [pauseWords(pause)] : []);
  byId("queue-actions").hidden = !queue?.data;
  byId("change-pause").hidden = !paused;
  setText(byId("pause"), paused ? "Resume queue" : "Pause queue");
}

function doubtOf({ view, session, queue, counts, line, trips, record }) {
  const now = Date.now();
  const isOld = (source) => source.error || now - (source.readAt ?? source.startedAt ?? now) > OLD_MS;
  const old = [queue ?? session, counts, line, trips, record].filter((source) => source && isOld(source));
  if (!old.length) return null;
  const error = old.find((source) => source.error)?.error;
  const times = old.filter(({ data }) => data).map(({ readAt }) => readAt);
  const age = times.length ? ` What you see is old: it is from ${clock(Math.min(...times))}.` : "";
  return {
    tone: "bad",
    headline: `Can't tell whether ${view.queue ?? "the service"} is well.`,
    why: [`${error ? failureWords(error) : "The service has not answered yet."}${age} Trying again.`],
  };
}

function verdictOf(queue) {
  if (!queue) return { tone: "quiet", headline: "Reading the queue…", why: [] };
  const { name, health, stats } = queue;
  if (health.well) {
    const drivers = stats.length ? counted(stats.length, "driver") : "No driver";
    const riders = stats.waiting_trips ? counted(stats.waiting_trips, "rider") : "no rider";
    return { tone: "good", headline: `${name} is well.`, why: [`${drivers} in line, and ${riders} waiting for a free one.`] };
  }
  const [gravest] = health.findings;
  const why = health.findings.map(({ detail }) => detail);
  const tone = gravest.severity === "critical" ? "bad" : "warn";
  // Someone chose this, so it must not read as a fault.
  if (gravest.code === "paused") {
    const riders = stats.waiting_trips ? `, with ${counted(stats.waiting_trips, "rider")} waiting` : "";
    return { tone, headline: `${name} is paused.`, why: [`No offers are made${riders}.`, ...why.slice(1)] };
  }
  return { tone, headline: `${name} ${tone === "bad" ? "is failing" : "needs a look"}.`, why };
}
