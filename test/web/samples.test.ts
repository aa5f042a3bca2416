// The scenes of a real sample: a flash, and the slowest mode of a slab.
import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { type Config, decayModes, diagnostics } from "../../ts/index.js";
import { filmOf, placesAlong } from "../../ts/web/worker/comparison.js";
import { slowestModeOverlay } from "../../ts/web/worker/slowest-mode.js";
import { eventually, expectAccessible, useBrowser } from "../support/browser.js";
import { colourAt, field, slider, still, usePlayground } from "../support/playground.js";

const open = useBrowser();
const { scene } = usePlayground();
const { signal } = new AbortController();
const rate = async (page: Page, id: string) => Number(await page.locator(`#${id}`).textContent());
const lit = async (page: Page) =>
  (await page.locator("math .lit").allTextContents()).map((text) => text.replace(/\s/g, ""));

test("the flash lights a dark sample, which then fades at 1/lifetime, or faster with a surface", async () => {
  const page = await open(scene("flash"), still);
  const green = async () => (await colourAt(page, 0.05, 0.5))[1];
  await page.getByText("t = 0.00").waitFor();
  expect(await green()).toBeLessThan(10);
  await slider(page, "Time").fill("114");
  await eventually(green).toBeGreaterThan(180);
  await slider(page, "Time").fill("500");
  await eventually(green).toBeLessThan(20);

  await slider(page, "surface").press("Home");
  await eventually(() => rate(page, "exact")).toBe(0.3333);
  await slider(page, "lifetime").press("Home");
  await eventually(() => rate(page, "exact")).toBe(2);
  expect(await rate(page, "fitted")).toBeCloseTo(2, 1);
  await slider(page, "surface").press("End");
  await eventually(() => rate(page, "exact")).toBeGreaterThan(2.1);
});

test("the new terms are in the equations, and light up with their controls", async () => {
  const page = await open(scene("flash"), still);
  await slider(page, "lifetime").focus();
  expect(await lit(page)).toEqual(["aff", "agg"]);
  await slider(page, "surface").focus();
  expect(await lit(page)).toContain("βρoutχ1");
  await field(page, "boundary.right.specular").focus();
  expect(await lit(page)).toContain("αf(−v)");
  await field(page, "boundary.left.g").focus();
  expect(await lit(page)).toContain("fin(v,t)");
  expect(await page.locator("#wall-condition").isVisible()).toBe(true);
  await expectAccessible(page);

  await page.getByRole("button", { name: "Beams" }).click();
  expect(await page.locator("#wall-condition").isVisible()).toBe(false);
  await field(page, "absorption.f").fill("1 + cos(x)");
  expect(await field(page, "space.method").inputValue()).toBe("dg");
});

test("the slab opens with its slowest mode drawn, and decays at that mode's rate", async () => {
  const page = await open(scene("slowest-mode"), still);
  const legend = () => page.locator("#charts .keys").first().locator(".key").allTextContents();
  await eventually(legend).toEqual(["this run", "slowest mode"]);
  const exact = (await decayModes({ preset: "slowest-mode" })).rate;
  expect(await rate(page, "exact")).toBeCloseTo(exact, 4);
  expect((await rate(page, "fitted")) / exact).toBeCloseTo(1, 2);

  await page.getByRole("button", { name: "Test 1" }).click();
  expect(await page.getByLabel("Show the slowest mode").isVisible()).toBe(false);
  expect(await legend()).toEqual([]);
});

test.each([
  [2, 2],
  [2, 6],
  [4, 2],
  [4, 6],
])(
  "at a thickness of %d and %d collisions, the run starts off the drawn mode and falls onto it",
  async (thickness, collisions) => {
    const config: Config = { preset: "slowest-mode", parameters: { thickness, collisions } };
    const { films } = await slowestModeOverlay(config, signal);
    const run = await filmOf(config, signal);
    const misfitAt = (time: number) => {
      const n = films.findIndex(({ t }) => t >= time);
      const { rhoF } = diagnostics.sample(run, run.snapshots[n], placesAlong(thickness));
      const gaps = rhoF.map((rho, k) => Math.abs(rho - films[n].rhoF[k]));
      return Math.max(...gaps) / (Math.max(...rhoF) - 1);
    };
    expect(misfitAt(0)).toBeGreaterThan(0.5);
    // This is before the time at which the amplitude is fitted.
    expect(misfitAt(18)).toBeLessThan(0.05);
  },
);

test("no mode is drawn through a run that has not settled into one", async () => {
  const early: Config = { preset: "slowest-mode", time: { end: 0.5 } };
  await expect(slowestModeOverlay(early, signal)).rejects.toThrow("has not settled");
  const atRest: Config = { preset: "slowest-mode", initial: { f: "chi1" } };
  await expect(slowestModeOverlay(atRest, signal)).rejects.toThrow(/steady state|not settled/);
});
