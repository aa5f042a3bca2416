import { once } from "node:events";
import { existsSync, readFileSync, statSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { type Browser, chromium, type Page } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { findChromium } from "../../scripts/browsers.mjs";
import { root } from "./command.js";

/** Gives a function that opens pages. A test fails if its page writes to the console. */
export function useBrowser() {
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: findChromium() });
  });
  afterAll(() => browser.close());
  return async (url: string, { allowed = /^$/, ...options } = {}): Promise<Page> => {
    const context = await browser.newContext({
      viewport: { width: 1280, height: 1000 },
      ...options,
    });
    const page = await context.newPage();
    const noise = [];
    page.setDefaultTimeout(120_000);
    page.on(
      "console",
      (message) => ["error", "warning"].includes(message.type()) && noise.push(message.text()),
    );
    page.on("pageerror", (error) => noise.push(error.message));
    page.on(
      "request",
      (request) =>
        /^(blob:|data:|file:|http:\/\/127\.0\.0\.1:)/.test(request.url()) ||
        noise.push(request.url()),
    );
    onTestFinished(async () => {
      await context.close();
      expect(noise.filter((text) => !allowed.test(text))).toEqual([]);
    });
    await page.goto(url);
    return page;
  };
}

/** Serves a folder on loopback until the test ends. Any other path is an empty page. */
export async function serveFolder(
  folder: string,
  headers = {},
  rewrite = (text: string) => text,
): Promise<string> {
  const server = createServer(({ url }, response) => {
    const path = join(folder, new URL(url, "http://localhost").pathname);
    const isFile = existsSync(path) && statSync(path).isFile();
    const type = extname(path) === ".js" ? "text/javascript" : "text/html";
    response.writeHead(200, { "Content-Type": `${type}; charset=utf-8`, ...headers });
    const empty =
      '<!doctype html><html lang="en"><title>Test</title><link rel="icon" href="data:,"><main><h1>Test</h1></main>';
    response.end(isFile ? rewrite(readFileSync(path, "utf8")) : empty);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

export async function expectAccessible(page: Page) {
  await page.evaluate(readFileSync(join(root, "node_modules/axe-core/axe.min.js"), "utf8"));
  const { violations } = await page.evaluate("axe.run()");
  expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([]);
}

/** Waits for a condition. The limit only catches a hang. */
export function eventually<Value>(read: () => Value) {
  return expect.poll(read, { timeout: 120_000 });
}
