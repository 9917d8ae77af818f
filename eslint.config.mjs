import js from "@eslint/js";
import globals from "globals";

export default [
  // rfifo/ holds links to the folders beside it.
  { ignores: [".programs/", ".release/", ".venv/", "rfifo/service/"] },
  js.configs.recommended,
  { files: ["**/*.js"], languageOptions: { globals: globals.browser } },
  { files: ["**/*.mjs"], languageOptions: { globals: globals.node } },
];
