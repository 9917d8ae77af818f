// Finds out who is driving, and starts their shift. dom.js and format.js are served from ../../pages/static.

import { Refused, address, connection, get, token } from "./api.js";
import { connectControls } from "./controls.js";
import { byId, element, setNotice } from "./dom.js";
import { Shift } from "./shift.js";
import { draw, drawCountdown } from "./view.js";
import { problemWords } from "./words.js";

const COUNTDOWN_MS = 250;

// The queue and the id are in the address's fragment, so a reload finds the driver again. The token never is.
const route = new URLSearchParams(location.hash.slice(1));

function showOnly(shown) {
  for (const id of ["token-form", "driver-form", "shift"]) byId(id).hidden = id !== shown;
  byId("sign-out").hidden = shown !== "shift" && !token.get();
}

function showProblem(error) {
  const needsToken = error.status === 401;
  if (needsToken) showOnly("token-form");
  if (!needsToken || token.get()) setNotice(byId("problem"), problemWords(error));
}

/** A lost connection has its own notice, which goes by itself. */
function showBackgroundProblem(error) {
  if (error instanceof Refused) showProblem(error);
}

async function askWhoIsDriving() {
  const { items } = await get(address());
  const option = ({ name }) => element("option", { value: name, selected: name === route.get("queue") }, name);
  byId("queue").replaceChildren(...items.map(option));
  byId("driver-id").value = route.get("driver") ?? "";
  showOnly("driver-form");
}

async function startShift() {
  const listeners = { onChange: () => draw(shift), onError: showBackgroundProblem };
  const shift = new Shift(route.get("queue"), route.get("driver"), listeners);
  await shift.open();
  connectControls(shift, showProblem);
  setInterval(() => drawCountdown(shift), COUNTDOWN_MS);
  showOnly("shift");
}

async function start() {
  if (route.get("queue") && route.get("driver")) {
    try {
      return await startShift();
    } catch (error) {
      showProblem(error);
    }
  }
  await askWhoIsDriving();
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
byId("sign-out").addEventListener("click", () => {
  token.clear();
  restart({});
});
addEventListener("hashchange", () => location.reload());
connection.addEventListener("up", () => setNotice(byId("connection"), ""));
connection.addEventListener("down", () =>
  setNotice(byId("connection"), "No connection, so this may be out of date. Trying again."),
);

start().catch(showProblem);
