import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { presets } from "../../ts/index.js";
import { eventually, useBrowser } from "../support/browser.js";
import {
  colourAt,
  copied,
  equilibrium,
  field,
  inAddress,
  phone,
  still,
  usePlayground,
} from "../support/playground.js";

const open = useBrowser();
const { scene } = usePlayground();
const blank = { initial: { f: 0, g: 0 } };
const strokes = async (page: Page) => (await inAddress(page)).initial?.strokes ?? [];

/** The page's coordinates of a place on the map of f. */
async function placesOn(page: Page) {
  await page.getByText("t = 0.00").waitFor();
  const { x, y, width, height } = await page.getByRole("application").first().boundingBox();
  return (across: number, down: number) => ({
    x: x + 52 + across * (width - 62),
    y: y + 7 + down * (height - 41),
  });
}

/** In one jump of the pointer. */
async function drag(page: Page, from, to) {
  await page.mouse.move(from.x, from.y);
  await page.mouse.down();
  await page.mouse.move(to.x, to.y);
  await page.mouse.up();
}

test("a stroke keeps the formulas, drops the preset's name, outlasts a new grid and a link, and is undone", async () => {
  const page = await open(scene("test3"), still);
  const at = await placesOn(page);
  await drag(page, at(0.2, 0.4), at(0.7, 0.3));
  await eventually(() => equilibrium(page)).toBeGreaterThan(3.1);
  const raised = await equilibrium(page);
  expect(await field(page, "initial.f").inputValue()).toBe(presets.test3.initial.f);
  expect([
    await field(page, "preset").inputValue(),
    await page.locator('[aria-pressed="true"]').count(),
  ]).toEqual(["", 0]);
  const other = await open(await copied(page, "Copy link"), still);
  await eventually(() => equilibrium(other)).toBe(raised);

  await other.getByText("Numerical settings").click();
  await field(other, "grid.nv").fill("64");
  await eventually(() => equilibrium(other)).not.toBe(raised);
  expect(await equilibrium(other)).toBeCloseTo(raised, 1);
  await field(other, "time.end").fill("5");
  await other.getByRole("slider", { name: "Time" }).fill("500");
  await eventually(
    async () => (
      await other.getByRole("slider", { name: "Time" }).fill("500"),
      other.getByText("t = 5.00").count()
    ),
  ).toBe(1);

  const g = page.getByRole("application").nth(1);
  await g.press("ArrowUp");
  await g.press("Enter");
  await eventually(() => equilibrium(page)).toBeLessThan(raised - 0.01);
  await g.press("Control+z");
  await eventually(() => equilibrium(page)).toBe(raised);
  await page.getByRole("button", { name: "Undo" }).click();
  await eventually(() => equilibrium(page)).toBe(2.9312);
  expect([
    await inAddress(page),
    await page.getByRole("button", { name: "Undo" }).isDisabled(),
  ]).toEqual([{ preset: "test3" }, true]);
});

test("a stroke has no gaps and shows while it is drawn; it has a size, and an eraser takes it away", async () => {
  const page = await open(scene("beams", blank), still);
  const at = await placesOn(page);
  const isPainted = async (across: number, down = 0.5) =>
    (await colourAt(page, across, down))[1] > 80;
  await page.mouse.move(at(0.1, 0.5).x, at(0.1, 0.5).y);
  await page.mouse.down();
  await page.mouse.move(at(0.9, 0.5).x, at(0.9, 0.5).y);
  await eventually(() => isPainted(0.85)).toBe(true);
  await page.mouse.up();
  for (let across = 0.15; across < 0.85; across += 0.03) expect(await isPainted(across)).toBe(true);
  expect(await isPainted(0.5, 0.62)).toBe(false);

  await page.getByLabel("Size").fill("12");
  await page.getByLabel("Eraser").check();
  await drag(page, at(0.5, 0.2), at(0.5, 0.8));
  await eventually(() => isPainted(0.5)).toBe(false);
  expect(await isPainted(0.15)).toBe(true);
  const [first, second] = await strokes(page);
  expect(second.radii[1] / first.radii[1]).toBeCloseTo(12 / 5, 0);
});

test("each of four rapid clicks paints, while the film plays", async () => {
  const page = await open(scene("test3"));
  await page.getByText(/^t = 0.[1-9]/).waitFor();
  await page
    .getByRole("application")
    .first()
    .click({ position: { x: 200, y: 150 }, clickCount: 4, delay: 10 });
  await eventually(() => strokes(page)).toHaveLength(4);
  await eventually(() => equilibrium(page)).toBeGreaterThan(3);
  await page.getByRole("button", { name: "Pause" }).waitFor();
});

test("a finger scrolls the page until the brush is on, and then paints without scrolling", async () => {
  const page = await open(scene("beams", blank), { ...still, ...phone });
  const session = await page.context().newCDPSession(page);
  const touch = (type, ...touchPoints) =>
    session.send("Input.dispatchTouchEvent", { type, touchPoints });
  const swipeUp = async () => {
    const at = await placesOn(page);
    await touch("touchStart", at(0.5, 0.9));
    for (const down of [0.7, 0.5, 0.3, 0.1]) await touch("touchMove", at(0.5, down));
    // A finger that rests before it lifts does not fling the page.
    await page.waitForTimeout(200);
    await touch("touchEnd");
  };
  const scrolled = () => page.evaluate(() => scrollY);

  await swipeUp();
  await eventually(scrolled).toBeGreaterThan(40);
  await page.getByRole("application").first().tap();
  expect(await strokes(page)).toEqual([]);

  await page.getByRole("checkbox", { name: "Brush" }).tap();
  const before = await scrolled();
  await swipeUp();
  await eventually(async () => (await strokes(page))[0]?.points.length).toBeGreaterThan(15);
  expect(await scrolled()).toBe(before);

  await page.getByRole("checkbox", { name: "Brush" }).tap();
  await swipeUp();
  await eventually(scrolled).toBeGreaterThan(before + 40);
  expect(await strokes(page)).toHaveLength(1);
});
