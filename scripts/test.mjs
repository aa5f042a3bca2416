// `npm test`: installs what is missing, then runs every check.
import { ensureChromium } from "./chromium.mjs";
import { buildCore, coreIsStale } from "./core.mjs";
import { installDebianPackages } from "./debian.mjs";
import { ensureDependencies } from "./dependencies.mjs";
import { fail, npm, output, run } from "./process.mjs";
import { ensurePython } from "./python.mjs";
import { ensureNativeToolchain } from "./toolchain.mjs";

/**
 * @param {string} command
 * @param {string[]} args
 */
function check(command, ...args) {
  console.log(`\n> ${command} ${args.join(" ")}`);
  if (command === "cargo") run(command, args);
  else npm(["exec", "--no", "--", command, ...args]);
}

ensureDependencies();
ensureNativeToolchain();
ensureChromium();
if (!output("parallel", ["--version"])?.includes("GNU")) {
  installDebianPackages(["parallel"], "GNU parallel", "Install GNU parallel.");
}
const obstacle = ensurePython("test/requirements.txt");
if (obstacle) fail(`The tests need NumPy, but ${obstacle}.`);
if (coreIsStale()) buildCore();

check("cargo", "fmt", "--check");
check("cargo", "fmt", "--check", "--manifest-path", "bench/diffsol/Cargo.toml");
check("cargo", "clippy", "--locked", "--workspace", "--all-targets", "--", "-D", "warnings");
check("cargo", "test", "--locked", "--workspace");
check("prettier", "--check", ".");
check("eslint", "--max-warnings", "0", ".");
check("tsc");
npm(["run", "build"]);
check("vitest", "run");
