// The playground says each warning in its own words, and its buttons cure it.
import { expect, test } from "vitest";
import { type Config, simulate } from "../../ts/index.js";
import { curesFor } from "../../ts/web/playground/cures.js";
import { withValues } from "../../ts/web/playground/keys.js";
import { inPlainWords } from "../../ts/web/playground/plain-words.js";
import { eventually, expectAccessible, useBrowser } from "../support/browser.js";
import {
  complaints,
  field,
  inAddress,
  phone,
  playToEnd,
  still,
  usePlayground,
} from "../support/playground.js";

const open = useBrowser();
const { scene } = usePlayground();
const jargon = /\b(grid|space|time|initial|reaction|boundary|parameters)\.\w|\bdg\b|fourier|chi\d/i;

const brief = { end: 0.3 };
const test3 = (changes: Config): Config => ({ preset: "test3", time: brief, ...changes });
const mixing = (changes: Config): Config => ({ preset: "phase-mixing", time: brief, ...changes });
const slab = (changes: Config): Config => ({ preset: "lit-slab", time: brief, ...changes });

async function warningOf(config: Config, code: string) {
  return (await simulate(config)).warnings.find((warning) => warning.code === code);
}

test.each<[string, Config, string, number]>([
  ["recurrence", { preset: "phase-mixing", epsilon: 0.1 }, "Near t = 13.4", 2],
  [
    "unresolved-modes",
    mixing({ reaction: { generation: 3, recombination: 3 }, grid: { nx: 10 } }),
    "finer in x",
    1,
  ],
  ["unresolved-data", mixing({ initial: { f: "chi1*(2 + cos(7*x))" } }), "in x to follow f₀", 1],
  ["unresolved-profile", test3({ chi2: "exp(-4*v^2)" }), "velocities to follow the profile χ₂", 2],
  [
    "unresolved-inflow",
    slab({ boundary: { left: { f: "exp(-300*(v - 1)^2)" } } }),
    "the f that enters from the left",
    1,
  ],
  [
    "unresolved-coefficient",
    test3({ reaction: { generation: "1 + 50*exp(-(150*(x - 1))^2)" } }),
    "the generation G",
    1,
  ],
  ["truncated-data", mixing({ initial: { g: "exp(-(v - 6)^2)" } }), "Part of g₀", 1],
  ["thick-cells", { preset: "test1", epsilon: 0.001, time: brief }, "collides many times", 1],
  ["thick-cells", test3({ epsilon: 0.001, flux: "upwind" }), "collides many times", 1],
  ["stiff-reaction", mixing({ reaction: { generation: 900, recombination: 900 } }), "crawls", 1],
  ["long-steps", test3({ epsilon: 0.1 }), "steps in time", 1],
  [
    "long-steps",
    mixing({
      reaction: { generation: 1, recombination: 1 },
      time: { end: 2, dt: 0.5, dtMax: null, tolerance: null },
    }),
    "steps in time",
    1,
  ],
  ["non-monotone-flux", test3({ flux: "centered" }), "below zero", 1],
  ["non-monotone-flux", test3({ lambda: 1 }), "below zero", 1],
  ["checkerboard-mode", test3({ flux: "centered", grid: { nx: 50 } }), "zigzag", 1],
  ["inadmissible-delta", test3({ delta: 5 }), "δ", 1],
  ["unused-parameter", test3({ parameters: { k: 2 } }), "the parameter “k”", 1],
  [
    "negative-values",
    {
      preset: "diffusion-limit",
      epsilon: 1,
      reaction: { generation: 0, recombination: 0 },
      initial: { f: "chi1*exp(-40*(x - 3)^2)" },
      time: brief,
    },
    "below zero",
    2,
  ],
  ["empty-data", test3({ initial: { f: "chi1*(x > 9)" } }), "f₀ is zero everywhere", 0],
  ["non-finite-observable", test3({ observables: { bad: "f/0" } }), "the integral “bad”", 0],
  ["no-steady-state", test3({ absorption: { f: 1 } }), "ignore F∞", 0],
])("%s has plain words, and each of its cures works (%#)", async (code, config, words, count) => {
  const warning = await warningOf(config, code);
  expect(inPlainWords(warning)).toContain(words);
  const cures = curesFor(warning, config);
  expect(cures).toHaveLength(count);
  expect([inPlainWords(warning), ...cures.map(({ label }) => label)].join()).not.toMatch(jargon);
  for (const { label, values } of cures)
    expect(await warningOf(withValues(config, values), code), label).toBeUndefined();
});

test("a grid that the playground would refuse is not offered", () => {
  const config: Config = { preset: "phase-mixing" };
  const named = { code: "unresolved-modes", message: "raise grid.nx to 2000" };
  expect(curesFor(named, config)).toEqual([]);
  expect(curesFor({ ...named, message: "raise grid.nx to 1000" }, config)).toHaveLength(1);
});

test("a warning that has no words here is still shown", () => {
  expect(inPlainWords({ code: "new", message: "something is off" })).toContain("something is off");
});

test("a typed ε that brings an echo is told in the page's words, and a button cures it", async () => {
  const page = await open(scene("phase-mixing"), still);
  await field(page, "epsilon").fill("0.2");
  await field(page, "time.end").fill("30");
  const warning = page.locator(".warning");
  await warning.getByText("Near t = 26.8 a wave that has died away comes back").waitFor();
  expect(await warning.innerText()).not.toMatch(jargon);
  await expectAccessible(page);
  await warning.getByText("Details").click();
  expect(await warning.innerText()).toContain("raise grid.nv");

  await warning.getByRole("button", { name: /Use \d+ velocities/ }).click();
  await eventually(() => complaints(page)).toEqual([]);
  // Up to the end, neighbouring velocities drift apart by less than half a wave, so the maps do not unwind either.
  const gap = 12 / (await inAddress(page)).grid.nv;
  expect((gap * 30) / 0.2).toBeLessThan(Math.PI);
  await playToEnd(page);
  expect(await complaints(page)).toEqual([]);
});

test("on a phone a warning fits, and goes with its run", async () => {
  const observables = { bad: "f/0" };
  const changes = { flux: "centered", observables, initial: { f: "chi1*(x<1)*(x>2)" } };
  const page = await open(scene("test3", changes), { ...still, ...phone });
  await eventually(() => complaints(page)).toHaveLength(3);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
  await page.getByRole("button", { name: "Use the upwind flux" }).tap();
  await eventually(() => complaints(page)).toHaveLength(2);
  await field(page, "initial.g").fill("2x");
  await eventually(() => complaints(page)).toEqual([expect.stringContaining("write 2*x")]);
});
