import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { installDebianPackages } from "./debian.mjs";

/**
 * The browser that CHROMIUM names, or else one on PATH. The headless shell comes first, since it
 * opens a page in a third of the time.
 * @returns {string | undefined}
 */
export function findChromium() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const names = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"];
  const candidates = names.flatMap((name) => folders.map((folder) => join(folder, name)));
  return process.env.CHROMIUM || candidates.find((path) => existsSync(path));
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
