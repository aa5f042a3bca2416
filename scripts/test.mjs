// Installs what is missing, then runs the checks.
//   npm test        all of them
//   npm run check   all but the tests that start the command, a browser, Python or npm
import { spawnSync } from "node:child_process";
import { ensureChromium, findFirefox } from "./browsers.mjs";
import { buildCore, coreIsStale } from "./core.mjs";
import { hasApt, installDebianPackages } from "./debian.mjs";
import { ensureDependencies } from "./dependencies.mjs";
import { fail, output, run, runSideBySide } from "./process.mjs";
import { ensurePython } from "./python.mjs";
import { ensureNativeToolchain } from "./toolchain.mjs";

function ensureEndToEndTools() {
  ensureChromium();
  // Where these cannot be installed, the one test that needs each says so.
  if (hasApt() && !output("parallel", ["--version"])?.includes("GNU")) {
    installDebianPackages(["parallel"], "GNU parallel", "Install GNU parallel.");
  }
  if (hasApt() && !findFirefox())
    installDebianPackages(["firefox-esr"], "Firefox", "Install Firefox.");
  if (hasApt() && spawnSync("ncdump").error)
    installDebianPackages(["netcdf-bin"], "ncdump", "Install netCDF.");
  // Deno and Bun put their programs in place by their install scripts.
  ensureDependencies("test/tools", []);
  const obstacle = ensurePython("test/requirements.txt");
  if (obstacle) fail(`The tests need NumPy and xarray, but ${obstacle}.`);
}

const isFast = process.argv.includes("--fast");
ensureDependencies();
ensureNativeToolchain();
if (!isFast) ensureEndToEndTools();
if (coreIsStale()) await buildCore();

// The longest come first, so that both cores are busy to the end.
await runSideBySide([
  "node node_modules/eslint/bin/eslint.js --max-warnings 0 .",
  "cargo clippy --locked --workspace --all-targets -- -D warnings",
  "cargo test --locked --workspace",
  "node node_modules/typescript/bin/tsc",
  "node node_modules/prettier/bin/prettier.cjs --check .",
  "node scripts/build/index.mjs",
  "cargo fmt --check",
  "cargo fmt --check --manifest-path bench/contenders/diffsol/Cargo.toml",
]);
const projects = isFast ? ["--project", "fast"] : [];
run(process.execPath, ["node_modules/vitest/vitest.mjs", "run", ...projects]);
