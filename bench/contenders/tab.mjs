// An empty page in a Chromium of its own, with the package's files on its origin.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { findChromium } from "../../scripts/browsers.mjs";
import { root } from "../../scripts/process.mjs";
import { bundleFile } from "./bundle.mjs";

const files = new Map([
  ["/index.js", join(root, "dist/index.js")],
  ["/element.js", join(root, "dist/element.js")],
  ["/measure.js", bundleFile],
]);

/** Gives the reason, if there can be none. */
export async function openTab() {
  const executablePath = findChromium();
  if (executablePath === undefined) return "there is no chromium on PATH, and CHROMIUM is not set";
  const server = createServer(({ url = "" }, response) => {
    const file = files.get(url);
    response.setHeader("Content-Type", file ? "text/javascript" : "text/html");
    response.end(file ? readFileSync(file) : "");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  const { chromium } = await import("playwright-core");
  const browser = await chromium.launch({ executablePath });
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${port}/`);
  const close = () => browser.close().finally(() => server.close());
  return { page, version: `Chromium ${browser.version()}`, close };
}
