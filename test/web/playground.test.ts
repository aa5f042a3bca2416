import { once } from "node:events";
import { readFileSync } from "node:fs";
import { get } from "node:http";
import { describe, expect, test } from "vitest";
import { simulate } from "../../ts/index.js";
import { eventually, expectAccessible, useBrowser } from "../support/browser.js";
import { kinreact, numpy, scratchFolder } from "../support/command.js";
import { copied, equilibrium, field, still, usePlayground } from "../support/playground.js";

const open = useBrowser();
const folder = scratchFolder();
const { site, link, scene } = usePlayground();

test("it plays Test 3, and shows its four rates", async () => {
  const page = await open(scene("test3"));
  await eventually(() => page.locator("dd").allTextContents()).toEqual([
    "0.3248",
    "0.3412",
    "0.3248",
    "0.000105",
  ]);
  await page.getByText(/^t = [1-9]/).waitFor();
  expect(await equilibrium(page)).toBe(2.9312);
});

test("Fourier modes bring their own steps, and their warnings as they arise", async () => {
  const time = { method: "tr-bdf2", end: 3 };
  const page = await open(link(JSON.stringify({ preset: "test3", grid: { nx: 16 }, time })));
  await page.getByText("Numerical settings").click();
  await field(page, "space.method").selectOption("fourier");
  await page.getByText("The run grows finer in x than its cells can follow").waitFor();
  await eventually(() => page.locator("#exact").textContent()).toBe("0.2661");
  expect(await field(page, "time.method").inputValue()).toBe("exponential");
  expect(await field(page, "flux").isDisabled()).toBe(true);
  await expectAccessible(page);
  await field(page, "space.method").selectOption("finite-volume");
  await eventually(() => page.locator("#exact").textContent()).toMatch(/^0.32/);
});

test("an edit restarts the run, and a bad expression is shown at its field", async () => {
  const page = await open(scene("test3"), still);
  await field(page, "initial.f").fill("2x");
  await eventually(() => page.locator('[id="error-initial.f"]').textContent()).toContain(
    "write 2*x",
  );
  expect(await field(page, "initial.f").getAttribute("aria-invalid")).toBe("true");
  await expectAccessible(page);

  await field(page, "initial.f").fill("4*chi1");
  await field(page, "initial.g").fill("chi2/4");
  await eventually(() => equilibrium(page)).toBe(4);
  expect(await field(page, "initial.f").getAttribute("aria-invalid")).toBe("false");
  await page.getByText("Numerical settings").click();
  await field(page, "grid.nv").fill("31");
  await page.getByText("grid.nv must be even").waitFor();
  await field(page, "preset").selectOption("test1");
  await eventually(() => equilibrium(page)).toBe(2.7784);
});

test("the slider goes forth and back, and the fluxes can be overlaid", async () => {
  const page = await open(scene("test3"), still);
  const picture = async (value: string, time: string) => {
    await page.getByRole("slider", { name: "Time" }).fill(value);
    await page.getByText(time).waitFor();
    return page
      .locator("#viewer canvas")
      .first()
      .evaluate((canvas) => canvas.toDataURL());
  };
  const early = await picture("100", "t = 0.94");
  expect(await picture("500", "t = 100.00")).not.toBe(early);
  expect(await picture("100", "t = 0.94")).toBe(early);
  await page.getByLabel("three fluxes").check();
  await page.locator("#charts").getByText("centered").first().waitFor();
});

test("a link of version 1 opens", async () => {
  // { preset: "test3", flux: "upwind", initial: { f: "5*chi1", g: "chi2/5" } }
  const page = await open(
    `${site()}#v1=BcFRCoAgEEDBu7zPEKLCn71NmOaCiKRSIN69mUF5fPUNofnaDgwh9Q-hl1fzhUGzNj0TMggIdnFRNww3gou6r5Y5fw`,
    still,
  );
  await eventually(() => equilibrium(page)).toBe(5);
  expect(await field(page, "flux").inputValue()).toBe("upwind");
});

test.each([
  [
    "code",
    { preset: "test3", initial: { f: "constructor.constructor('window.hacked=1')()" } },
    "unknown name",
  ],
  [
    "markup in a value",
    { preset: "test3", chi1: '"><img src=x onerror="window.hacked=1">' },
    "<img src=x",
  ],
  ["markup in a key", { "<img src=x onerror=hacked=1>": 1 }, "unknown key"],
  ["a prototype", '{ "__proto__": { "hacked": 1 } }', "unknown key"],
  ["a file", { preset: "test3", chi1: { file: "/etc/passwd" } }, "only the command line"],
  ["a huge grid", { preset: "test3", grid: { nx: 300_000 } }, "playground's limit"],
  ["endless steps", { preset: "test3", time: { end: 1e6 } }, "playground's limit"],
  ["many snapshots", { preset: "test3", time: { saveAt: { every: 0.01 } } }, "playground's limit"],
  ["a bomb", Buffer.alloc(500e6, " "), "too large"],
  ["deep nesting", `{ "preset": "test3", "chi1": ${"[".repeat(1e5)}${"]".repeat(1e5)} }`, "chi1"],
  ["no JSON", "{", "damaged"],
])("a link with %s is refused, and the page goes on", async (_what, content, message) => {
  const page = await open(
    link(
      typeof content === "string" || Buffer.isBuffer(content) ? content : JSON.stringify(content),
    ),
    still,
  );
  await page.locator(".error").getByText(message).waitFor();
  expect(await page.evaluate(() => globalThis.hacked)).toBeUndefined();
  expect(await page.locator("img").count()).toBe(0);
  await field(page, "preset").selectOption("test2");
  await eventually(() => equilibrium(page)).toBe(2.7784);
});

test("a link that takes long to compute leaves the page alive", async () => {
  const f = `2 + ${new Array(400).fill("sin(x*v)/400").join(" + ")}`;
  const page = await open(
    link(JSON.stringify({ preset: "test3", grid: { nx: 9001 }, initial: { f } })),
    still,
  );
  await eventually(() => field(page, "grid.nx").inputValue()).toBe("9001");
  await field(page, "preset").selectOption("test2");
  await eventually(() => equilibrium(page)).toBe(2.7784);
});

test("the embed code, and the downloads, hold the configuration", async () => {
  const page = await open(scene("test3"), still);
  await field(page, "initial.f").fill("chi1*(2 + (x < 1))");
  const snippet = await copied(page, "Copy embed");
  const parsed = await page.evaluate(
    (html) =>
      new DOMParser()
        .parseFromString(html, "text/html")
        .querySelector("kinreact-simulation")
        .getAttribute("config"),
    snippet,
  );
  const config = { preset: "test3", initial: { f: "chi1*(2 + (x < 1))" } };
  expect(JSON.parse(parsed)).toEqual(config);

  for (const name of ["Config", "History", "Arrays", "Figures"]) {
    const [download] = await Promise.all([
      page.waitForEvent("download"),
      page.getByRole("button", { name }).click(),
    ]);
    await download.saveAs(`${folder.path}/${download.suggestedFilename()}`);
  }
  const { rhoInf, history } = await simulate(config);
  expect(JSON.parse(kinreact("run", `${folder.path}/kinreact.json`, "--json").stdout).rhoInf).toBe(
    rhoInf,
  );
  expect(readFileSync(`${folder.path}/history.csv`, "utf8").trim().split("\n")).toHaveLength(
    history.t.length + 1,
  );
  const script =
    'import zipfile\nz = zipfile.ZipFile("figures.zip")\nanswer([np.load("solution.npz")["f"].shape, len(z.namelist()), z.read("decay.png")[1:4].decode()])';
  expect(numpy(folder.path, script)).toEqual([[6, 101, 32], 10, "PNG"]);
});

test.each([
  ["light", 1280],
  ["dark", 1280],
  ["light", 340],
  ["dark", 340],
])("in %s at %d pixels it is accessible, and fits", async (colorScheme, width) => {
  const page = await open(scene("test3"), {
    ...still,
    colorScheme,
    viewport: { width, height: 800 },
  });
  await eventually(() => page.locator("#exact").textContent()).toBe("0.3248");
  expect(await page.getByText("t = 0.00").count()).toBe(1);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
  await expectAccessible(page);
});

describe("the server", () => {
  const status = async (path: string, method = "GET") => {
    const [response] = await once(get(site(), { path, method }), "response");
    return response.resume().statusCode;
  };

  test("serves its own files and nothing else", async () => {
    for (const path of ["/", "/main.js?x", "/element.js", "/licences.txt"])
      expect(await status(path)).toBe(200);
    for (const path of [
      "/../cli.js",
      "/%2e%2e/index.js",
      "/../../package.json",
      "//",
      "/%",
      "/constructor",
    ])
      expect(await status(path)).toBe(404);
    expect(await status("/", "POST")).toBe(405);
  });

  test("says when its port is taken, or is none", () => {
    for (const port of [new URL(site()).port, "http"])
      expect(kinreact("serve", "--port", port)).toMatchObject({
        status: 2,
        stderr: expect.stringContaining("--port"),
      });
  });
});
