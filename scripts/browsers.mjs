import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { installDebianPackages } from "./debian.mjs";

/**
 * @param {string[]} names
 * @returns {string | undefined}
 */
function onPath(...names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const candidates = names.flatMap((name) => folders.map((folder) => join(folder, name)));
  return candidates.find((path) => existsSync(path));
}

/**
 * The browser that CHROMIUM names, or else one on PATH. The headless shell comes first, since it
 * opens a page in a third of the time.
 * @returns {string | undefined}
 */
export function findChromium() {
  return (
    process.env.CHROMIUM ||
    onPath("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
  );
}

/** @returns {string | undefined} */
export function findFirefox() {
  return process.env.FIREFOX || onPath("firefox-esr", "firefox");
}

/** Installs Debian's Chromium, unless there is a browser already. */
export function ensureChromium() {
  if (findChromium()) return;
  installDebianPackages(
    ["chromium-headless-shell"],
    "Chromium",
    "Install Chromium or Chrome, and set CHROMIUM to its program.",
  );
}
