import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { languageOptions: { globals: globals.browser }, rules: { "no-unused-vars": ["error", { argsIgnorePattern: "^_" }] } },
  { files: ["tests/**"], languageOptions: { globals: globals.node } },
  {
    files: ["web/**"],
    rules: {
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property, message: "A job's text must never become markup." })),
      ],
    },
  },
];
