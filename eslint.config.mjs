import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

// A folder may import those after it, never those before. See docs/architecture.md.
const layers = [
  "cli",
  "web",
  "plot",
  "formats",
  "studies",
  "simulation",
  "diagnostics",
  "engine",
  "model",
  "config",
];

function layerRules(layer, index) {
  const above = layers.slice(0, index).map((name) => `**/${name}/**`);
  const patterns = [
    index > 0 && {
      group: [...above, ...(["web", "studies"].includes(layer) ? [] : ["../index.js"])],
      message: "Imports point down the layers.",
    },
    layer !== "cli" && { group: ["node:*"], message: "Only the command line may use Node." },
    layer !== "engine" && { group: ["**/generated/**"], message: "Go through the engine." },
  ];
  return {
    files: [`ts/${layer}/**/*.ts`],
    ignores: ["ts/*/platform.ts"],
    rules: { "no-restricted-imports": ["error", { patterns: patterns.filter(Boolean) }] },
  };
}

export default defineConfig(
  globalIgnores(["dist", "**/target", ".venv", "ts/engine/generated"]),
  js.configs.recommended,
  { files: ["**/*.{mjs,cjs}"], languageOptions: { globals: globals.node } },
  {
    files: ["examples/web/**/*.js", "bench/long-tasks.mjs"],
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
