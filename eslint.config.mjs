import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

// Each of these may import those after it, never those before. See docs/architecture.md.
const layers = [
  "cli/commands",
  "cli/runner",
  "cli/arguments",
  "cli/storage",
  "cli/terminal",
  "web/playground",
  "web/element",
  "web/worker",
  "plot",
  "formats",
  "studies",
  "index.ts",
  "answers",
  "accuracy",
  "simulation",
  "diagnostics",
  "engine",
  "model",
  "config",
];

/** What an import of this layer looks like from another. */
function importPattern(layer) {
  if (layer === "index.ts") return String.raw`^(\.\./)+index\.js$`;
  return String.raw`^(\./|(\.\./)+)((cli|web)/)?${layer.split("/").at(-1)}/`;
}

function layerRules(layer, index) {
  const above = layers.slice(0, index).map(importPattern);
  const patterns = [
    index > 0 && { regex: above.join("|"), message: "Imports point down the layers." },
    !layer.startsWith("cli") && {
      group: ["node:*"],
      message: "Only the command line may use Node.",
    },
    layer !== "engine" && { group: ["**/generated/**"], message: "Go through the engine." },
  ];
  return {
    files: [layer.endsWith(".ts") ? `ts/${layer}` : `ts/${layer}/**/*.ts`],
    ignores: ["ts/*/*platform.ts"],
    rules: { "no-restricted-imports": ["error", { patterns: patterns.filter(Boolean) }] },
  };
}

/** Forms that only save lines. */
const packedForms = [
  {
    selector: 'VariableDeclarator[id.type="ArrayPattern"][init.type="ArrayExpression"]',
    message: "Declare one variable on a line.",
  },
  {
    selector: "SpreadElement > :matches(ObjectExpression, ArrayExpression).argument",
    message: "Write the items in place, and let the formatter break the line.",
  },
];

export default defineConfig(
  globalIgnores(["dist", "**/target", ".venv", "ts/engine/generated"]),
  js.configs.recommended,
  { rules: { "no-restricted-syntax": ["error", ...packedForms] } },
  { files: ["**/*.{mjs,cjs}"], languageOptions: { globals: globals.node } },
  {
    files: ["examples/web/**/*.js", "bench/suites/{long-tasks,playground}.mjs"],
    languageOptions: { globals: globals.browser },
  },
  { files: ["test/**/*.ts"], extends: [typescript.configs.recommended] },
  {
    files: ["ts/**/*.ts", "bench/**/*.ts"],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "no-eval": "error",
      "@typescript-eslint/explicit-module-boundary-types": "error",
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
    },
  },
  layers.map(layerRules),
);
