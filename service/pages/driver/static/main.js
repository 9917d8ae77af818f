// Finds out who is driving, and starts their shift. dom.js and format.js are served from ../../pages/static.

import { attention } from "./device/attention.js";
import { byId, element, setNotice, setText } from "./dom.js";
import { Refused, address, get, health, token } from "./shift/api.js";
import { Shift } from "./shift/shift.js";
import { Page } from "./view/page.js";
import { CONNECTION } from "./wording/troubles.js";

const DRAW_MS = 250;
const ROLES_THAT_DRIVE = ["driver", "platform", "operator"];

// The queue and the id are in the address's fragment, so a reload finds the driver again. The token never is.
const route = new URLSearchParams(location.hash.slice(1));
/** Null until the shift starts, and again once its token has run out. */
let page = null;

const session = {
  signOut() {
    token.clear();
    restart({});
  },
  chooseQueue: () => restart({ driver: page.shift.driverId, choose: "" }),
  expire() {
    const { isInLine } = page.shift;
    page = null;
    attention.ring(false);
    attention.chime();
    const cost = isInLine ? " You get no offers until you sign in again. Do it soon, to keep your place." : "";
    askForToken(`Your sign-in has run out.${cost}`);
  },
};

function showOnly(shown) {
  for (const id of ["token-form", "driver-form", "shift"]) byId(id).hidden = id !== shown;
  byId("sign-out").hidden = shown === "token-form" || (shown !== "shift" && !token.get());
}

function askForToken(why) {
  document.title = "Sign in";
  setNotice(byId("problem"), why);
  showOnly("token-form");
}

function askWhoIsDriving(queues, ownId) {
  const option = ({ name }) => element("option", { value: name, selected: name === route.get("queue") }, name);
  byId("queue").replaceChildren(...queues.map(option));
  byId("driver-id").value = ownId ?? route.get("driver") ?? "";
  byId("driver-field").hidden = ownId !== null;
  setNotice(byId("problem"), queues.length ? "" : "There is no queue here yet. Ask your platform.");
  showOnly("driver-form");
}

async function start() {
  const me = await get("v1/me");
  if (!ROLES_THAT_DRIVE.includes(me.role)) return askForToken("That sign-in is not a driver's. Use your own.");
  const ownId = me.role === "driver" ? me.subject : null;
  const driverId = ownId ?? route.get("driver");
  if (!driverId || !route.get("queue")) {
    const { items } = await get(address());
    if (!driverId || items.length !== 1 || route.has("choose")) return askWhoIsDriving(items, ownId);
    route.set("queue", items[0].name);
    history.replaceState(null, "", `#${route}`);
  }
  const shift = new Shift(route.get("queue"), driverId, draw);
  page = new Page(shift, session);
  setText(byId("who"), `${driverId} at ${shift.queueName}`);
  showOnly("shift");
  shift.open();
}

function draw() {
  setNotice(byId("connection"), CONNECTION[health.trouble] ?? "");
  if (page?.shift.refusal?.status === 401) session.expire();
  page?.draw();
}

/** A fresh page for each driver and token, so that no stream or timer outlives them. */
function restart(fragment) {
  history.replaceState(null, "", `#${new URLSearchParams(fragment)}`);
  location.reload();
}

function onSubmit(id, action) {
  byId(id).addEventListener("submit", (event) => {
    event.preventDefault();
    action();
  });
}

onSubmit("token-form", () => {
  token.set(byId("token").value.trim());
  restart(route);
});
onSubmit("driver-form", () => restart({ queue: byId("queue").value, driver: byId("driver-id").value.trim() }));
byId("sign-out").addEventListener("click", () => (page ? page.open("signOut") : session.signOut()));
addEventListener("hashchange", () => location.reload());
setInterval(draw, DRAW_MS);

start().catch((error) => {
  if (!(error instanceof Refused)) throw error;
  if (error.status !== 401) setNotice(byId("problem"), "This page can't be used at this address. Tell your platform.");
  else askForToken(token.get() ? "That sign-in is not valid, or has run out. Get a new one from your platform." : "");
});
