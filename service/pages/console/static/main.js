// Puts the console together: which queue is watched, and which screen is on show.

import { showAcceptance } from "./panels/acceptance.js";
import { connectActions } from "./panels/actions.js";
import { CallFailed, callerRole, get, token } from "./data/api.js";
import { showBinNotes } from "./panels/bin_notes.js";
import { byId, element, setNotice, setText, syncChildren } from "./dom.js";
import { connectDownload } from "./panels/download.js";
import { showFeedback } from "./panels/feedback.js";
import { clock } from "./format.js";
import { Freshness } from "./panels/freshness.js";
import { History } from "./panels/history.js";
import { Line } from "./line/line.js";
import { STANDARD } from "./wording/phrases.js";
import { Poller } from "./data/poller.js";
import { currentRoute, linkTo } from "./route.js";
import { Revisions } from "./panels/revisions.js";
import { showRules } from "./panels/rules.js";
import { Search } from "./panels/search.js";
import { connectTerms } from "./wording/terms.js";
import { showTiles } from "./panels/tiles.js";
import { Watch } from "./data/watch.js";

// Listing the queues reads every one of them.
const LIST_MS = 30_000;

const poller = new Poller(refresh);
const freshness = new Freshness();
const line = new Line();
const historyPanel = new History();
const revisions = new Revisions();
const search = new Search();
let role = null;
let queues = [];
let listedAt = -Infinity;
let watch = null;

async function refresh(eager) {
  try {
    await readAndShow(eager);
    freshness.succeeded();
    return true;
  } catch (error) {
    if (error.code === "unknown_queue") {
      listedAt = -Infinity;
    } else if (error.code === "unauthorized" || error.code === "forbidden") {
      askForToken(error);
    } else {
      const detail = error.code === "store_unavailable" ? "The service can't reach Redis." : error.message;
      freshness.failed(detail);
      if (!(error instanceof CallFailed)) throw error;
    }
    return false;
  }
}

async function readAndShow(eager) {
  role ??= await callerRole();
  const wanted = () => currentRoute().queue ?? watch?.name ?? queues[0]?.name;
  const isListed = () => queues.some(({ name }) => name === wanted());
  if (!isListed() || performance.now() - listedAt > LIST_MS) {
    queues = (await get([])).items;
    listedAt = performance.now();
  }
  if (!isListed()) {
    watch = null;
    return showNoQueue(wanted());
  }
  const isWanted = (one) => one?.name === wanted() && one.wantedProduct === currentRoute().product;
  const next = isWanted(watch) ? watch : new Watch(wanted(), currentRoute().product);
  await next.refresh(eager, byId("period").value);
  // The operator may have picked another queue or product meanwhile.
  if (!isWanted(next)) return;
  watch = next;
  showBoard();
}

function showScreen(id) {
  for (const screen of ["sign-in", "no-queue", "board"]) byId(screen).hidden = screen !== id;
  byId("queue-controls").hidden = id === "sign-in" || !queues.length;
  byId("period").hidden = id !== "board";
  historyPanel.mayChange = role === "operator";
  byId("pause").hidden = byId("reset-plan").hidden = id !== "board" || !historyPanel.mayChange;
  byId("read-only").hidden = role !== "viewer";
  byId("sign-out").hidden = !token.get();
  byId("paused").hidden = !watch?.stats.paused;
  setText(byId("pause-note"), watch?.stats.pause ? pauseNote(watch.stats.pause) : "");
  setNotice(byId("warnings"), watch ? warnings(watch).join(" ") : "");
  document.title = watch ? `${watch.name} · Randomized FIFO` : "Randomized FIFO";

  const names = queues.map(({ name }) => name);
  fillPicker(byId("queues"), names, watch?.name);
  fillPicker(byId("products"), watch?.products ?? [], watch?.product);
  byId("products").hidden = byId("product-term").hidden = !watch?.product;
}

function fillPicker(picker, names, chosen) {
  syncChildren(picker, names, String, (name) => element("option", { value: name }, name));
  if (picker.value !== chosen) picker.value = chosen ?? "";
}

function pauseNote({ at, by, reason }) {
  return `Paused at ${clock(at)}${by ? ` by ${by}` : ""}${reason ? `: “${reason}”` : ""}.`;
}

function warnings({ queue, wantedProduct, product }) {
  const missing = wantedProduct && wantedProduct !== (product ?? STANDARD);
  return missing ? [`This queue has no product named ${wantedProduct}.`, ...queue.warnings] : queue.warnings;
}

function showNoQueue(name) {
  setText(byId("no-queue-title"), name ? `There is no queue named ${name}` : "There are no queues yet");
  showScreen("no-queue");
}

function showBoard() {
  showScreen("board");
  setText(byId("pause"), watch.stats.paused ? "Resume queue" : "Pause queue");
  showFigures();
  line.show(watch);
  showBinNotes(watch);
  showFeedback(watch);
  showRules(watch);
  revisions.follow(watch);
  search.follow(watch);
  historyPanel.follow(watch, currentRoute().subject);
}

function showFigures() {
  const { counts, words } = watch.period.figures(byId("period").value === "recent");
  setText(byId("counted-since"), words);
  showTiles(watch, counts);
  showAcceptance(watch, counts);
}

function askForToken(error) {
  const refusal = error.code === "forbidden" ? "That token is not an operator's or a viewer's." : error.message;
  setText(byId("token-error"), token.get() ? refusal : "");
  token.clear();
  poller.stop();
  watch = role = null;
  byId("confirm").close();
  byId("download").close();
  freshness.signedOut();
  showScreen("sign-in");
  byId("token").focus();
}

byId("sign-in").addEventListener("submit", (event) => {
  event.preventDefault();
  const given = byId("token")
    .value.trim()
    .replace(/^Bearer\s+/i, "");
  byId("token").value = "";
  // A header can't carry other characters.
  if (!/^[!-~]+$/.test(given))
    return setText(byId("token-error"), "That is not a token. Paste it whole, on its own.");
  token.set(given);
  poller.now();
});

byId("sign-out").addEventListener("click", () => {
  token.clear();
  location.reload();
});

byId("queues").addEventListener("change", ({ target }) => (location.hash = linkTo({ name: target.value })));
byId("products").addEventListener("change", ({ target }) => {
  location.hash = linkTo({ name: watch.name, wantedProduct: target.value }, currentRoute().subject);
});
byId("period").addEventListener("change", () => poller.now());

addEventListener("hashchange", () => {
  const { queue, product, subject } = currentRoute();
  if (!watch || (queue ?? watch.name) !== watch.name || product !== watch.wantedProduct) return poller.now();
  historyPanel.open(subject);
  byId("subject").focus({ preventScroll: true });
  if (subject) byId("history").scrollIntoView({ block: "nearest" });
});

connectActions({ watch: () => watch, dossier: () => historyPanel.dossier, done: () => poller.now() });
connectDownload({ watch: () => watch, dossier: () => historyPanel.dossier });
connectTerms();
poller.now();
