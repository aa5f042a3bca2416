// Builds and runs examples/web against the packed package.
import { spawn } from "node:child_process";
import { cpSync, rmSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { beforeEach, expect, onTestFinished, test } from "vitest";
import { eventually, serveFolder, useBrowser } from "../support/browser.js";
import { output, root } from "../support/command.js";
import { installedFrom, plainEnvironment } from "../support/install.js";
import { needs } from "../support/tools.js";

const open = useBrowser();
let app: string;
const tools = join(root, "node_modules/.bin");
const env = {
  ...plainEnvironment,
  PATH: [tools, process.env.PATH].join(delimiter),
  NODE_ENV: undefined,
  NO_COLOR: "1",
};

beforeEach(async (context) => {
  needs(context, "a POSIX shell");
  if (app) return;
  app = await installedFrom("tarball");
  cpSync(join(root, "examples/web"), app, { recursive: true });
  for (const name of ["react", "react-dom"])
    symlinkSync(join(root, "node_modules", name), join(app, "node_modules", name));
});

async function expectWorking(url: string, { inWorker = true, ...options } = {}) {
  const page = await open(url, options);
  await page.getByText("t = 100.00").waitFor();
  await eventually(() => page.locator("output").textContent()).toContain("2.93122279");
  await eventually(() => page.workers()).toHaveLength(inWorker ? 1 : 0);
  expect(
    await page
      .locator("canvas")
      .first()
      .evaluate((canvas) => canvas.clientHeight),
  ).toBe(200);
}

test("a plain module script", async () => {
  await expectWorking(`${await serveFolder(app)}/plain/index.html`);
});

test("a second origin, as a CDN is", async () => {
  const cdn = await serveFolder(app, { "Access-Control-Allow-Origin": "*" });
  const site = await serveFolder(join(app, "plain"), {}, (text) =>
    text.replace('"/node_modules', `"${cdn}/node_modules`),
  );
  await expectWorking(`${site}/index.html`);
});

test.each([
  ["", false],
  ["; worker-src blob:", true],
])("a policy that adds only 'wasm-unsafe-eval'%s", async (more, inWorker) => {
  const policy = `default-src 'self'; img-src data:; script-src 'self' 'wasm-unsafe-eval'${more}`;
  const site = await serveFolder(app, { "Content-Security-Policy": policy });
  await expectWorking(`${site}/plain/index.html`, {
    inWorker,
    allowed: inWorker ? /^$/ : /worker.* blob:|worker from 'blob:/,
  });
});

test.each(["vite", "webpack", "esbuild"])("a build by %s", async (bundler) => {
  const cwd = join(app, "bundler");
  rmSync(join(cwd, "dist"), { recursive: true, force: true });
  output("npm", ["run", bundler], { cwd, env });
  const site = await serveFolder(cwd, {}, (text) =>
    text.replace('"./src/index.js"', '"./dist/main.js"'),
  );
  await expectWorking(`${site}/${bundler === "vite" ? "dist/" : ""}index.html`);
});

test.each(["bundler", "react"])("Vite's development server, on the %s example", async (example) => {
  const vite = spawn(join(tools, "vite"), ["--host", "127.0.0.1", "--port", "0"], {
    cwd: join(app, example),
    env,
  });
  onTestFinished(() => void vite.kill());
  let printed = "";
  vite.stdout.on("data", (chunk) => (printed += chunk));
  await eventually(() => printed).toMatch(/http:\S+\/\s/);
  await expectWorking(/http:\S+/.exec(printed)[0]);
});
