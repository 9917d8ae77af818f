// Who changed the rules, when, and what differs.

import { byId, element, setNotice, syncChildren } from "../dom.js";
import { clock, counted } from "../format.js";
import { showPanel } from "../page/frame.js";
import { failureWords } from "../wording/failures.js";

const MAX_CHANGES = 50;
const MAX_CHARACTERS = 200;

export function showRevisions({ revisions }) {
  const { data, error } = revisions ?? {};
  showPanel("revisions", data ?? error);
  syncChildren(byId("revision-list"), data?.items ?? [], ({ revision, at }) => `${revision}/${at}`, makeItem);
  byId("earlier-revisions").hidden = !data?.next;
  setNotice(byId("revision-note"), error ? `The revisions can't be read. ${failureWords(error)}` : "");
}

function makeItem({ revision, by, at, changes, inherited }) {
  const author = by ? [" by ", element("bdi", {}, by)] : [inherited ? " by an older version, which kept no author" : ""];
  const time = at ? [" at ", element("time", { dateTime: at, title: at }, clock(at))] : [];
  const head = element("p", {}, element("strong", {}, `Revision ${revision}`), ", set", ...time, ...author, ".");
  if (changes?.length) return element("li", {}, head, ...differences(changes));
  const unknown = revision === 1 ? "These are the first rules on record." : "The revision before is no longer kept.";
  return element("li", {}, head, element("p", { className: "muted" }, changes ? "No value differs." : unknown));
}

function differences(changes) {
  const heads = ["Key", "Before", "After"].map((text) => element("th", { scope: "col" }, text));
  const rows = changes.slice(0, MAX_CHANGES).map(({ path, before, after }) => {
    const keys = path.flatMap((key, index) => [index ? " › " : "", element("bdi", {}, key)]);
    return element("tr", {}, element("th", { scope: "row" }, ...keys), cell(before), cell(after));
  });
  const table = element("table", {}, element("thead", {}, element("tr", {}, ...heads)), element("tbody", {}, ...rows));
  const more = changes.length - rows.length;
  return more ? [table, element("p", { className: "muted" }, `GET /revisions has ${counted(more, "more difference")}.`)] : [table];
}

function cell(value) {
  if (value === null) return element("td", { className: "muted" }, "not set");
  // A product's keys that are null only say that it shares the queue's.
  const text = typeof value === "string" ? value : JSON.stringify(value, (_, each) => each ?? undefined);
  if (text.length <= MAX_CHARACTERS) return element("td", {}, element("bdi", {}, text));
  const start = element("summary", {}, element("bdi", {}, `${text.slice(0, 40)}…`));
  return element("td", {}, element("details", {}, start, element("bdi", {}, text)));
}
