import js from "@eslint/js";
import globals from "globals";

// Files older than the linter. Take a file off the list when you rewrite it, and add none.
const exempt = [
  "data/api.js",
  "data/dossier.js",
  "data/poller.js",
  "data/watch.js",
  "line/lanes.js",
  "line/layout.js",
  "line/line.js",
  "main.js",
  "panels/acceptance.js",
  "panels/actions.js",
  "panels/freshness.js",
  "panels/history.js",
  "panels/tiles.js",
  "route.js",
  "wording/words.js",
];

export default [
  // rfifo/ holds links to the folders beside it.
  { ignores: [".programs/", ".release/", ".venv/", "rfifo/service/"] },
  { ignores: exempt.map((name) => `service/pages/console/static/${name}`) },
  js.configs.recommended,
  { files: ["**/*.js"], languageOptions: { globals: globals.browser } },
  { files: ["**/*.mjs"], languageOptions: { globals: globals.node } },
];
