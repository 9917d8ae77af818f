import js from "@eslint/js";
import globals from "globals";

// Files older than the linter. Take a file off the list when you rewrite it, and add none.
const exempt = [
  "acceptance.js",
  "actions.js",
  "api.js",
  "dossier.js",
  "freshness.js",
  "history.js",
  "lanes.js",
  "layout.js",
  "line.js",
  "main.js",
  "poller.js",
  "route.js",
  "tiles.js",
  "watch.js",
  "words.js",
];

export default [
  // rfifo/ holds links to the folders beside it.
  { ignores: [".venv/", "rfifo/service/", ...exempt.map((name) => `service/pages/console/static/${name}`)] },
  js.configs.recommended,
  { files: ["**/*.js"], languageOptions: { globals: globals.browser } },
  { files: ["**/*.mjs"], languageOptions: { globals: globals.node } },
];
