// What the playground shows a class: scenes, equations, sliders and the film.
import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { configSchema, presetNames, sections } from "../../ts/config/schema.js";
import { eventually, expectAccessible, useBrowser } from "../support/browser.js";
import { root, scratchFolder } from "../support/command.js";
import {
  colourAt,
  complaints,
  copied,
  equilibrium,
  field,
  inAddress,
  playToEnd,
  slider,
  still,
  usePlayground,
} from "../support/playground.js";

const open = useBrowser();
const folder = scratchFolder();
const { site, scene } = usePlayground();
const mapScales = (page) => page.locator("#viewer .key").allTextContents();

async function seek(page, position: number, time: string) {
  await slider(page, "Time").fill(String(position));
  await page.getByText(`t = ${time}`).waitFor();
}

test("it opens on the beams, which loop", async () => {
  const page = await open(site());
  await page.getByLabel("Speed", { exact: true }).selectOption("4");
  await page.getByText("t = 14.00").waitFor();
  await page.getByText(/^t = [0-3]\./).waitFor();
  expect(await inAddress(page)).toEqual({ preset: "beams" });
  await page.getByRole("button", { name: "Pause" }).waitFor();
});

test("the maps grow with the window", async () => {
  const page = await open(site(), still);
  const size = () =>
    page
      .locator("#viewer canvas")
      .first()
      .evaluate(({ width, height }) => Math.min(width, height));
  await page.getByText("t = 0.00").waitFor();
  const small = await size();
  await page.setViewportSize({ width: 2400, height: 1500 });
  await eventually(size).toBeGreaterThan(1.7 * small);
});

test("colours keep their meaning, and F − F∞ shows the late decay", async () => {
  const page = await open(scene("test3"), still);
  await page.getByText("t = 0.00").waitFor();
  const first = await mapScales(page);
  await seek(page, 400, "34.");
  expect(await mapScales(page)).toEqual(first);
  await page.getByLabel("F − F∞").check();
  await page.getByText("f − f∞", { exact: true }).waitFor();
  expect((await mapScales(page))[0]).toMatch(/^−\d.*e−5/);
  const [red, , blue] = await colourAt(page, 0.5, 0.5);
  expect(blue - red).toBeGreaterThan(60);
});

test("each scene has two sentences, and plays to its end with no warning", async () => {
  const page = await open(site(), still);
  for (const name of presetNames) {
    await page.locator(`#gallery [value="${name}"]`).click();
    await eventually(() => page.locator("#fitted").textContent()).not.toBe("…");
    await playToEnd(page);
    expect((await page.locator("#caption").textContent()).match(/\.( [A-Z]|$)/g)).toHaveLength(2);
    expect(await complaints(page), name).toEqual([]);
    expect(await field(page, "preset").inputValue()).toBe(name);
  }
});

test("the term that is being edited lights up", async () => {
  const page = await open(site(), still);
  const lit = async () =>
    (await page.locator("math .lit").allTextContents()).map((text) => text.replace(/\s/g, ""));
  await field(page, "reaction.recombination").focus();
  expect(await lit()).toEqual(["Rρgf", "Rρfg"]);
  await slider(page, "speed").focus();
  expect(await lit()).toEqual(["f(0)=f0"]);
  await slider(page, "epsilon").focus();
  expect(await lit()).toEqual(["ε2", "ε", "ε2", "ε"]);
});

test("every key that a message may name has a field, and an error unfolds it", async () => {
  const page = await open(scene("test3", { solver: { tolerance: 2 } }), still);
  await page.getByText("solver.tolerance is relative").waitFor();
  const shown = await page.locator(".field .key").allTextContents();
  const keys = Object.keys(configSchema.entries).flatMap((key) =>
    key in sections ? Object.keys(sections[key]).map((part) => `${key}.${part}`) : key,
  );
  // These have two fields, and the brush.
  expect(keys.filter((key) => !shown.includes(key))).toEqual([
    "$schema",
    "boundary",
    "initial.strokes",
  ]);
  await expectAccessible(page);
  await page.goto(scene("test3"));
  await page.reload();
  expect(await field(page, "grid.nx").isVisible()).toBe(false);
});

test("a slider reruns as it moves, in the worker that is there", async () => {
  const page = await open(scene("lit-slab"), still);
  await eventually(() => equilibrium(page)).toBe(1.8144);
  await eventually(() => page.locator("#fitted").textContent()).not.toBe("…");
  await eventually(() => page.workers()).toHaveLength(1);
  const [worker] = page.workers();
  const { x, y, width, height } = await slider(page, "light").boundingBox();
  await page.mouse.move(x + width / 3, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + width, y + height / 2, { steps: 10 });
  await eventually(() => equilibrium(page)).toBeGreaterThan(2.3);
  await page.mouse.up();
  expect(page.workers()[0]).toBe(worker);
  expect(await inAddress(page)).toEqual({ preset: "lit-slab", parameters: { light: 30 } });

  await field(page, "parameters").fill('{ "light": 30, "doping": 3, "own": 2 }');
  await slider(page, "own").waitFor();
});

test.each([
  [
    "a wall",
    (page) => field(page, "boundary.left").selectOption("inflow"),
    { boundary: { right: { f: "chi1" } } },
    "too costly here",
  ],
  ["a small ε", (page) => slider(page, "epsilon").fill("0"), { epsilon: 0.01 }, "13.20"],
])("%s brings a method that suits it", async (_, change, expected, rate) => {
  const page = await open(site(), still);
  await change(page);
  await eventually(() => inAddress(page)).toMatchObject({ ...expected, space: { method: "dg" } });
  await eventually(() => page.locator("#exact").textContent()).toBe(rate);
  expect((await page.locator(".error").allTextContents()).join("")).toBe("");
  expect(await field(page, "boundary.right.g").isVisible()).toBe("boundary" in expected);
});

test("the overlay has the accurate solution beside the paper's, or says why not", async () => {
  const page = await open(scene("test3", { time: { end: 5 } }), still);
  await page.getByLabel("Overlay").check();
  await eventually(() =>
    page.locator("#charts .keys").last().locator(".key").allTextContents(),
  ).toEqual(["accurate", "paper's scheme"]);
  await page.getByRole("button", { name: "Test 4" }).click();
  await page.getByText(/No curve for “accurate”.*random/).waitFor();
});

test("a reload loses nothing, not even a mistake", async () => {
  const page = await open(site(), still);
  const long = `chi1*(${Array(30).fill("1").join(" + ")})/10`;
  await field(page, "initial.f").fill(long);
  await page.getByText("Numerical settings").click();
  await field(page, "grid.nx").fill("many");
  await page.reload();
  await page.getByText(/grid.nx must be an integer/).waitFor();
  expect([
    await field(page, "initial.f").inputValue(),
    await field(page, "grid.nx").inputValue(),
  ]).toEqual([long, "many"]);
  // The formula wraps, and none of it is hidden.
  const box = await field(page, "initial.f").evaluate(({ scrollHeight, clientHeight }) => ({
    hidden: scrollHeight - clientHeight,
    clientHeight,
  }));
  expect([box.hidden <= 1, box.clientHeight > 45]).toEqual([true, true]);
});

test("on a phone the maps stay in view while the last field is edited", async () => {
  const page = await open(site(), { ...still, viewport: { width: 360, height: 640 } });
  await page.getByText("Numerical settings").click();
  await field(page, "delta").focus();
  const map = await page.getByRole("application").first().boundingBox();
  const box = await field(page, "delta").boundingBox();
  expect([map.y > 0, map.y + map.height < box.y, box.y + box.height <= 640]).toEqual([
    true,
    true,
    true,
  ]);
  await expectAccessible(page);
});

test("the run can be saved as a film", async () => {
  const page = await open(scene("test3"), still);
  await page.getByLabel("Speed", { exact: true }).selectOption("4");
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name: "Film" }).click(),
  ]);
  const path = join(folder.path, download.suggestedFilename());
  await download.saveAs(path);
  const player = await open(
    pathToFileURL(
      folder.write("film.html", `<video muted src="${download.suggestedFilename()}"></video>`),
    ).href,
  );
  const found = await player.locator("video").evaluate(async (video: HTMLVideoElement) => {
    await Promise.all([video.play(), new Promise((resolve) => (video.onended = resolve))]);
    return [video.videoWidth, video.currentTime > 1];
  });
  expect(found).toEqual([1280, true]);
  await page.getByRole("button", { name: "Film" }).click();
  await page.getByRole("button", { name: "Test 1" }).click();
  await page.getByText("the film was given up").waitFor();
});

test("the link reaches the clipboard within the click, as WebKit demands", async () => {
  const page = await open(site(), still);
  await page.getByText("t = 0.00").waitFor();
  const [written, address] = await page.evaluate(() => {
    let text;
    navigator.clipboard.writeText = async (given) => void (text = given);
    document.querySelector<HTMLElement>("#copy-link").click();
    return [text, location.href];
  });
  expect(written).toBe(address);
});

test("the embed code plays from a file", async () => {
  const snippet = await copied(await open(scene("phase-mixing"), still), "Copy embed");
  copyFileSync(join(root, "dist/playground/element.js"), join(folder.path, "element.js"));
  const page = await open(pathToFileURL(folder.write("page.html", snippet)).href);
  await page.getByText(/^t = [1-9]/).waitFor();
  await page.getByText("ρ∞* = 1.0000").waitFor();
  expect(readFileSync(join(folder.path, "page.html"), "utf8")).toContain("phase-mixing");
});
