// The playground's sliders in a browser. scene-ranges.test.ts bounds the work and the error of the same runs.
import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { presetNames } from "../../ts/config/schema.js";
import { scenes } from "../../ts/web/playground/scenes.js";
import { eventually, useBrowser } from "../support/browser.js";
import {
  complaints,
  field,
  inAddress,
  playToEnd,
  slider,
  still,
  usePlayground,
} from "../support/playground.js";

const open = useBrowser();
const { scene } = usePlayground();
const numerics = (page: Page) =>
  Promise.all(
    ["space.method", "grid.nx", "grid.nv", "time.method", "time.dtMax"].map((name) =>
      field(page, name).inputValue(),
    ),
  );
const ofBeams = ["fourier", "48", "224", "exponential", "0.04"];

test.each(presetNames)(
  "each slider of %s goes to both ends, and the run ends with no failure and no warning",
  async (preset) => {
    const page = await open(scene(preset), still);
    await page.getByText("t = 0.00").waitFor();
    const names = await page
      .locator("#sliders input")
      .evaluateAll((inputs) => inputs.map(({ ariaLabel }) => ariaLabel));
    expect(names).toEqual(Object.keys(scenes[preset].ranges));
    for (const name of names) {
      const home = await slider(page, name).inputValue();
      for (const [n, key] of ["Home", "End"].entries()) {
        await slider(page, name).press(key);
        await playToEnd(page);
        const { epsilon = 1, parameters } = await inAddress(page);
        expect(name === "epsilon" ? epsilon : parameters[name]).toBe(
          scenes[preset].ranges[name][n],
        );
        expect(await complaints(page), `${name} at ${key}`).toEqual([]);
      }
      await slider(page, name).fill(home);
      expect(await inAddress(page)).toEqual({ preset });
    }
  },
);

test("Beams gets its method and its grid back with its ε, after a reload and under paint too", async () => {
  const page = await open(scene("beams"), still);
  await page.getByText("t = 0.00").waitFor();
  const home = await slider(page, "epsilon").inputValue();
  await page.getByRole("application").first().press("Enter");
  const painted = await inAddress(page);
  await slider(page, "epsilon").press("Home");
  expect(await numerics(page)).toEqual(["dg", "12", "96", "esdirk4", ""]);
  await page.reload();
  await page.getByText("t = 0.00").waitFor();
  await slider(page, "epsilon").fill(home);
  expect(await numerics(page)).toEqual(ofBeams);
  expect(await inAddress(page)).toEqual(painted);
  await page.getByRole("button", { name: "Undo" }).click();
  expect(await inAddress(page)).toEqual({ preset: "beams" });
});

test("a grid of one's own comes back when the wall goes, and a method chosen by hand stays", async () => {
  const page = await open(scene("beams", { grid: { nx: 64 } }), still);
  await field(page, "boundary.left").selectOption("specular");
  expect(await numerics(page)).toEqual(["dg", "16", "96", "esdirk4", ""]);
  await field(page, "boundary.left").selectOption("periodic");
  expect(await numerics(page)).toEqual(ofBeams.with(1, "64"));

  await page.getByText("Numerical settings").click();
  await field(page, "space.method").selectOption("finite-volume");
  await slider(page, "epsilon").press("Home");
  await slider(page, "epsilon").press("End");
  expect(await field(page, "space.method").inputValue()).toBe("finite-volume");
});

test("a value beyond a slider's ends does not widen it in the next scene", async () => {
  const page = await open(scene("test3", { epsilon: 0.01 }), still);
  await eventually(() => slider(page, "epsilon").getAttribute("aria-valuetext")).toBe("0.01");
  await page.getByRole("button", { name: "Test 1" }).click();
  await slider(page, "epsilon").press("Home");
  expect(await inAddress(page)).toEqual({ preset: "test1", epsilon: 0.8 });
});
