// The worker, the element and links, for configurations that name no method.
import { join } from "node:path";
import { expect, test } from "vitest";
import { simulate } from "../../ts/index.js";
import { eventually, serveFolder, useBrowser } from "../support/browser.js";
import { root } from "../support/command.js";
import { expectClose } from "../support/compare.js";
import { fixture } from "../support/fixtures.js";
import {
  complaints,
  field,
  inAddress,
  playToEnd,
  still,
  usePlayground,
} from "../support/playground.js";

const open = useBrowser();
const { site, scene } = usePlayground();

test.each([false, true])(
  "the worker and the element solve a slab; with a function: %s",
  async (hasFunction) => {
    const page = await open(await serveFolder(join(root, "dist")));
    // As text, because the test runner rewrites import().
    await page.evaluate(
      `Promise.all([import("/worker.js"), import("/element.js")]).then(([worker]) => (globalThis.kinreact = worker))`,
    );
    const found = await page.evaluate(
      async ([given, hasFunction]) => {
        const config = hasFunction ? { ...given, chi1: (v) => Math.exp((-v * v) / 2) } : given;
        const element = document.createElement("kinreact-simulation");
        element.setAttribute("autoplay", "");
        element.setAttribute("speed", "20");
        element.config = config;
        const played = new Promise((resolve) =>
          element.addEventListener("done", ({ detail }) => resolve(detail)),
        );
        document.querySelector("main").append(element);
        const runs = new Set();
        const results = await Promise.all([
          played,
          kinreact.simulate(config, { onProgress: ({ run }) => runs.add(run) }),
        ]);
        return {
          sawAllRuns: runs.size === results[1].runs,
          results: results.map(({ history, accuracy, warnings }) => [
            history.mass.at(-1),
            accuracy,
            warnings,
          ]),
        };
      },
      [fixture("faults/slab"), hasFunction],
    );
    expect(found.sawAllRuns).toBe(true);
    for (const [mass, ...verdict] of found.results) {
      expectClose(mass, 1.2914, 1e-3);
      expect(verdict).toEqual([1e-3, []]);
    }
  },
);

/** { initial: { f: "2*chi1", g: "chi2" }, time: { end: 1 } } */
const WITHOUT_METHOD = "q1bKzMssyUzMUbKqVkpTslIy0krOyDRU0lFKV7JSSs7INFKq1VEqycxNBSlIzUtRsjKsrQUA";

test.each([
  ["v1", "finite-volume"],
  ["v2", undefined],
])("a %s link that names no method has the method %s", async (version, method) => {
  const page = await open(`${site()}#${version}=${WITHOUT_METHOD}`, still);
  await playToEnd(page);
  expect(await complaints(page)).toEqual([]);
  expect((await inAddress(page)).space?.method).toBe(method);
  expect(await page.evaluate(() => location.hash.slice(1, 3))).toBe(version);
});

test("the playground plays a scene to an accuracy, and its rate is then the equation's", async () => {
  const config = { preset: "test3", accuracy: 1e-3, time: { end: 30 } };
  const page = await open(scene("test3", { time: config.time }), still);
  await page.getByText("Numerical settings").click();
  await field(page, "accuracy").fill("1e-3");
  await eventually(() => page.evaluate(() => location.hash.slice(1, 3))).toBe("v2");
  const { rhoInf } = await simulate(config);
  await eventually(() => page.locator("#equation").textContent()).toBe((1 / rhoInf).toPrecision(4));
  await playToEnd(page);
  expect(await complaints(page)).toEqual([]);
});
