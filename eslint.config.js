import js from "@eslint/js";
import globals from "globals";

const MARKUP_SINKS = ["innerHTML", "insertAdjacentHTML", "setHTMLUnsafe"];

export default [
  { ignores: ["target/"] },
  js.configs.recommended,
  {
    rules: {
      eqeqeq: "error",
      "no-eval": "error",
      "no-var": "error",
      "prefer-const": ["error", { destructuring: "all" }],
      "no-restricted-properties": [
        "error",
        ...MARKUP_SINKS.map((property) => ({ property, message: "Names come from files." })),
      ],
    },
  },
  { files: ["tools/viewer/**/*.js"], languageOptions: { globals: globals.browser } },
  { files: ["tests/viewer/**/*.js"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
