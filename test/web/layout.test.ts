// Where things are on a phone and on a laptop, and that what is drawn is explained.
import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { presetNames } from "../../ts/config/schema.js";
import { eventually, expectAccessible, useBrowser } from "../support/browser.js";
import { copied, field, laptop, phone, still, usePlayground } from "../support/playground.js";

const open = useBrowser();
const { site, scene } = usePlayground();

async function boxOf(page: Page, selector: string, n = 0) {
  const box = await page.locator(selector).nth(n).boundingBox();
  return { ...box, bottom: box.y + box.height };
}

async function choose(page: Page, preset: string) {
  await page.locator(`#gallery [value="${preset}"]`).click();
  await eventually(() => page.locator("#fitted").textContent()).not.toBe("…");
  await eventually(() => page.locator("#comparing").textContent()).toBe("");
}

/** The blank columns of pixels between “velocity v” and the ticks, on the map of f. */
function gapAfterAxisName(page: Page) {
  return page
    .locator("#viewer canvas")
    .first()
    .evaluate((canvas: HTMLCanvasElement) => {
      const height = canvas.height - 34;
      const pen = new OffscreenCanvas(24, height).getContext("2d", { willReadFrequently: true });
      pen.drawImage(canvas, 0, 0);
      const columns = Array.from({ length: 24 }, (_, x) =>
        pen.getImageData(x, 0, 1, height).data.some(Boolean) ? "#" : " ",
      );
      return /^ *#+( *)/.exec(columns.join(""))[1].length;
    });
}

test("at 1440 × 900 every scene has its maps and charts in view, and no tick touches an axis name", async () => {
  const page = await open(site(), { ...still, ...laptop });
  for (const preset of presetNames) {
    await choose(page, preset);
    expect((await boxOf(page, ".checks")).bottom, preset).toBeLessThanOrEqual(900);
    expect((await boxOf(page, "#viewer canvas")).height, preset).toBeGreaterThan(280);
    expect(await gapAfterAxisName(page), preset).toBeGreaterThanOrEqual(2);
    const hidden = await page
      .locator("#settings")
      .evaluate(({ scrollWidth, clientWidth }) => scrollWidth - clientWidth);
    expect(hidden, preset).toBe(0);
  }
  expect(await page.getByRole("checkbox", { name: "Brush" }).count()).toBe(0);
});

test("on a phone the maps are wide, the sliders and charts follow them, and they scroll away", async () => {
  const page = await open(scene("lit-slab"), { ...still, ...phone });
  await page.getByText("t = 0.00").waitFor();
  const map = await boxOf(page, "#viewer canvas");
  expect(map.width).toBeGreaterThan(350);
  expect((await boxOf(page, "#sliders")).bottom - map.y).toBeLessThan(600);
  expect((await boxOf(page, "#charts")).y - map.y).toBeLessThan(650);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
  await expectAccessible(page);
  await page.evaluate(() => scrollTo(0, 800));
  expect((await boxOf(page, "#viewer canvas", 1)).bottom).toBeLessThan(0);
});

test("on a phone a field holds still when the maps come back above it", async () => {
  const page = await open(site(), { ...still, ...phone });
  await eventually(() => page.locator("#fitted").textContent()).not.toBe("…");
  const place = () =>
    field(page, "initial.g").evaluate((box) => box.getBoundingClientRect().top + scrollY);
  const before = await place();
  await field(page, "initial.g").tap();
  expect(await place()).toBeCloseTo(before, 0);
  expect((await boxOf(page, "#viewer canvas", 1)).y).toBeGreaterThan(0);
});

test("in an overlay a colour is a species and dashes are a run, and each chart has the legend", async () => {
  const page = await open(scene("test3", { time: { end: 2 } }), { ...still, ...laptop });
  await page.getByLabel("Overlay").check();
  await page.locator("#charts").getByText("accurate").first().waitFor();
  const [densities, decay] = await page.locator("#charts figcaption").evaluateAll((captions) =>
    captions.map((caption) =>
      Object.fromEntries(
        [...caption.querySelectorAll(".key")].map((key) => {
          const { borderTopColor, borderTopStyle } = getComputedStyle(key.firstElementChild);
          return [key.textContent, `${borderTopStyle} ${borderTopColor}`];
        }),
      ),
    ),
  );
  const ink = await page.evaluate(() => getComputedStyle(document.body).color);
  const runs = { accurate: `solid ${ink}`, "paper's scheme": `dashed ${ink}` };
  expect(decay).toEqual(runs);
  expect(densities).toMatchObject(runs);
  expect(new Set(Object.values(densities)).size).toBe(5);

  // The distance is of both species, so its chart has no colour at all.
  const strongestHue = await page
    .locator("#charts canvas")
    .last()
    .evaluate((canvas: HTMLCanvasElement) => {
      const pen = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
      pen.drawImage(canvas, 0, 0);
      const { data } = pen.getImageData(0, 0, canvas.width, canvas.height);
      let most = 0;
      for (let k = 0; k < data.length; k += 4)
        if (data[k + 3] > 200) most = Math.max(most, Math.abs(data[k] - data[k + 2]));
      return most;
    });
  expect(strongestHue).toBeLessThan(40);
  expect((await boxOf(page, ".checks")).bottom).toBeLessThanOrEqual(900);
});

test("F∞ and ρ∞* are explained next to the maps", async () => {
  const page = await open(site(), { ...still, ...phone });
  expect(await page.locator("#symbols").innerText()).toMatch(/^F∞ is .* ρ∞\* its .* F − F∞ to /);
  expect((await boxOf(page, "#symbols")).bottom).toBeLessThan(844);
});

test("the box of a copied link goes when the scene changes", async () => {
  const page = await open(scene("test3"), still);
  const first = await copied(page, "Copy link");
  await page.getByRole("button", { name: "Test 1" }).click();
  expect(await page.locator("#copied").isVisible()).toBe(false);
  expect(await page.locator("#shared").textContent()).toBe("");
  const second = await copied(page, "Copy link");
  expect([second === first, second]).toEqual([false, await page.evaluate(() => location.href)]);
});

test("the rates panel speaks of its plot only while it has one", async () => {
  const page = await open(site(), still);
  const state = async () => [
    await page.locator("#spectrum").isVisible(),
    /eigenvalue|orange/.test(await page.locator(".rates").innerText()),
  ];
  await choose(page, "test3");
  expect(await state()).toEqual([true, true]);
  await choose(page, "lit-slab");
  expect(await state()).toEqual([false, false]);
  await choose(page, "test3");
  await field(page, "initial.f").fill("2x");
  await eventually(state).toEqual([false, false]);
});
