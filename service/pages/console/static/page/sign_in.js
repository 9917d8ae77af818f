// Asks for a token. The address stays, so the operator goes on where they were.

import { token } from "../data/api.js";
import { byId, setText } from "../dom.js";
import { signIn } from "../state/state.js";
import { NOT_A_TOKEN, refusalWords } from "../wording/failures.js";

let shown = null;

export function connectSignIn() {
  byId("sign-in").addEventListener("submit", (event) => {
    event.preventDefault();
    const given = byId("token").value.trim().replace(/^Bearer\s+/i, "");
    byId("token").value = "";
    // A header can't carry other characters.
    if (/^[!-~]+$/.test(given)) signIn(given);
    else setText(byId("token-error"), NOT_A_TOKEN);
  });
  byId("sign-out").addEventListener("click", () => {
    token.clear();
    location.reload();
  });
}

export function showSignIn({ refusal }) {
  byId("sign-in").hidden = !refusal;
  byId("sign-out").hidden = !token.get();
  if (refusal === shown) return;
  shown = refusal;
  setText(byId("token-error"), refusal?.hadToken ? refusalWords(refusal) : "");
  if (!refusal) return;
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
  byId("token").focus();
}
