// Changes to the system.
import { fail, output, run } from "./process.mjs";

/**
 * Ends the script with the command to run, unless it may change the system.
 * @param {string} purpose
 * @param {string} command
 */
export function requireRoot(purpose, command) {
  if (process.getuid?.() === 0) return;
  fail(`${purpose} needs root. Run this, then try again:\n\n  ${command}\n`);
}

/** @returns {boolean} */
export function hasApt() {
  return output("apt-get", ["--version"]) !== undefined;
}

/**
 * @param {string[]} packages
 * @param {string} what
 * @param {string} otherwise What to do on a system without apt.
 */
export function installDebianPackages(packages, what, otherwise) {
  if (!hasApt()) fail(otherwise);
  const missing = packages.filter(
    (name) => output("dpkg-query", ["-W", "-f=${db:Status-Status}", name]) !== "installed",
  );
  if (missing.length === 0) return;
  const install = ["install", "-y", "--no-install-recommends", ...missing];
  requireRoot(`Installing ${what}`, `sudo apt-get update && sudo apt-get ${install.join(" ")}`);
  run("apt-get", ["update"]);
  run("apt-get", install, { env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" } });
}
