import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { simulate, spectrum, steadyState } from "../../ts/index.js";
import { solve } from "../../ts/studies/index.js";
import { eventually, expectAccessible, serveFolder, useBrowser } from "../support/browser.js";
import { output, root } from "../support/command.js";
import { expectClose } from "../support/compare.js";

const open = useBrowser();

/** A page with the worker entry as `kinreact`, and with `mount` and `next` for elements. */
async function blankPage(options = {}) {
  const page = await open(await serveFolder(join(root, "dist")), options);
  // As text, because the test runner rewrites import().
  await page.evaluate(`(async () => {
    globalThis.kinreact = await import("/worker.js");
    globalThis.main = await import("/index.js");
    globalThis.next = (element, name) => new Promise((resolve) => element.addEventListener(name, ({ detail }) => resolve(detail), { once: true }));
    globalThis.mount = (attributes) => {
      const element = document.createElement("kinreact-simulation");
      for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
      return document.querySelector("main").appendChild(element);
    };
    globalThis.frames30 = async () => { for (let n = 0; n < 30; n++) await new Promise(requestAnimationFrame); };
    globalThis.early = mount({ hidden: "" });
    early.config = { preset: "test1" };
    await import("/element.js");
    early.remove();
  })()`);
  return page;
}

test.each([
  { space: { method: "fourier" } },
  { space: { method: "dg", degree: 2 }, epsilon: 0.01, scattering: { f: 1 } },
  { boundary: { left: "diffuse", right: { f: "chi1" } }, reaction: { generation: "1 + x" } },
])("the worker and the element run %j", async (changes) => {
  const config = {
    preset: "test3",
    ...changes,
    grid: { nx: 20 },
    time: { end: 2 },
  };
  const page = await blankPage();
  const found = await page.evaluate(async (config) => {
    const element = mount({ config: JSON.stringify(config), autoplay: "", speed: "20" });
    const results = await Promise.all([next(element, "done"), kinreact.simulate(config)]);
    return results.map(({ final, warnings }) => ({ f: [...final.f], warnings }));
  }, config);
  const { final, warnings } = await simulate(config);
  for (const each of found) {
    expectClose(each.f, final.f, 1e-10);
    expect(each.warnings).toEqual(warnings);
  }
});

test("the element draws walls, and names the steady state", async () => {
  const page = await blankPage();
  const found = await page.evaluate(async () => {
    const config = {
      preset: "test3",
      boundary: { left: "specular", right: "vacuum" },
      time: { end: 1 },
    };
    const element = mount({ config: JSON.stringify(config), autoplay: "", speed: "20" });
    await next(element, "done");
    await frames30();
    const canvas = element.shadowRoot.querySelector("canvas");
    const row = canvas.getContext("2d").getImageData(0, 30, canvas.width, 1).data;
    const opacity = (x) => row[4 * x + 3] / 255;
    return { text: element.shadowRoot.textContent, bars: [opacity(49), opacity(canvas.width - 7)] };
  });
  expect(found.text).toContain("steady state");
  expectClose(found.bars, [0.85, 0.25], 0.02);
});

describe("kinreact/worker", () => {
  test("solves for a steady state, with a function for a coefficient", async () => {
    const page = await blankPage();
    const current = await page.evaluate(async () => {
      const { currents } = await kinreact.steadyState({
        space: { method: "finite-volume" },
        boundary: "vacuum",
        reaction: { generation: (x) => x },
      });
      return currents.right.f;
    });
    const { currents } = await steadyState({
      space: { method: "finite-volume" },
      boundary: "vacuum",
      reaction: { generation: "x" },
    });
    expectClose(current, currents.right.f, 1e-12);
  });

  test("solves to an accuracy in another thread, with progress, and can be cancelled", async () => {
    const page = await blankPage();
    const started = page.waitForEvent("worker");
    const config = { preset: "test3", time: { end: 1 } };
    const found = await page.evaluate(async (given) => {
      const runs = new Set();
      const onProgress = ({ run }) => runs.add(run);
      const answer = await kinreact.solve(given, { accuracy: 1e-4, onProgress });
      const controller = new AbortController();
      const cancelled = await kinreact
        .solve(
          { ...given, boundary: "vacuum" },
          { signal: controller.signal, onProgress: ({ run }) => run > 1 && controller.abort() },
        )
        .catch(({ name, partial }) => [name, partial.warnings[0].code]);
      return { rhoInf: answer.rhoInf, runs: [answer.runs, runs.size], cancelled };
    }, config);
    await started;
    const { rhoInf, runs } = await solve(config, { accuracy: 1e-4 });
    expectClose(found.rhoInf, rhoInf, 1e-13);
    expect(found).toMatchObject({
      runs: [runs, runs],
      cancelled: ["AbortError", "accuracy-not-met"],
    });
  });

  test("gives the numbers of Node, from another thread, with progress", async () => {
    const page = await blankPage();
    const started = page.waitForEvent("worker");
    const found = await page.evaluate(async () => {
      const steps = [];
      const modes = [];
      const { history } = await kinreact.simulate(
        { preset: "test3" },
        { onStep: ({ t }) => steps.push(t) },
      );
      const { rate } = await kinreact.spectrum(
        { preset: "test1" },
        { onProgress: ({ mode }) => modes.push(mode) },
      );
      return {
        distance: [...history.distance],
        steps,
        modes,
        rate,
        isTyped: history.t instanceof Float64Array,
      };
    });
    await started;
    const { history } = await simulate({ preset: "test3" });
    expectClose(found.distance, history.distance, 1e-13);
    expectClose(found.rate, (await spectrum({ preset: "test1" })).rate, 1e-11);
    expect(found).toMatchObject({
      steps: [...history.t.subarray(1)],
      modes: [...new Array(51).keys()],
      isTyped: true,
    });
    await eventually(() => page.workers()).toHaveLength(0);
  });

  test("samples functions, and throws the classes of the main entry", async () => {
    const page = await blankPage();
    const found = await page.evaluate(async () => {
      const config = {
        space: { method: "finite-volume" },
        chi1: (v) => 1 + v * v,
        initial: { f: (x) => 2 + Math.sin(2 * x), g: 1 },
        time: { end: 0.1 },
      };
      const there = await kinreact.simulate(config);
      const here = await main.simulate(config);
      const controller = new AbortController();
      const errors = await Promise.all(
        [
          kinreact.simulate({ preset: "test3", initial: { f: "2x" } }),
          kinreact.simulate({
            preset: "test3",
            time: { dtMax: null, end: 1 },
            solver: { maxIterations: 1 },
          }),
          kinreact.simulate(
            { preset: "test3", time: { end: 1e6 } },
            { signal: controller.signal, onStep: () => controller.abort("enough") },
          ),
        ].map((promise) => promise.catch((error) => error)),
      );
      return {
        isSame: there.final.f.every((value, k) => value === here.final.f[k]),
        classes: errors.map(
          (error, n) => error instanceof [main.ConfigError, main.SolverError, main.AbortError][n],
        ),
        details: [errors[0].path, errors[1].cause, errors[2].cause, errors[2].partial.final.t > 0],
      };
    });
    expect(found).toEqual({
      isSame: true,
      classes: [true, true, true],
      details: ["initial.f", "no-convergence", "enough", true],
    });
  });

  test("and the element can be imported on a server", () => {
    const script = `await import("kinreact/element");
      console.log((await (await import("kinreact/worker")).simulate({ preset: "test3" })).rhoInf)`;
    expect(output(process.execPath, ["--input-type=module", "-e", script])).toContain("2.93122279");
  });
});

describe("<kinreact-simulation>", () => {
  test("two on a page each end with the result of Node", async () => {
    const page = await blankPage();
    const found = await page.evaluate(async () => {
      const elements = [
        mount({ preset: "test3", speed: "8", autoplay: "" }),
        mount({ preset: "test1", config: '{ "flux": "upwind" }', speed: "8" }),
      ];
      elements[1].play();
      const results = await Promise.all(elements.map((element) => next(element, "done")));
      return results.map(({ history }) => [...history.distance]);
    });
    expectClose(found[0], (await simulate({ preset: "test3" })).history.distance, 1e-13);
    expectClose(
      found[1],
      (await simulate({ preset: "test1", flux: "upwind" })).history.distance,
      1e-13,
    );
    await expectAccessible(page);
  });

  test("draws the cells of a mesh at their real size", async () => {
    const page = await blankPage();
    const config = {
      grid: { nx: 4, nv: 4, length: 8, faces: [0, 6, 7, 7.5, 8] },
      chi1: "1",
      initial: { f: "1 + 9*(x < 6)", g: 1 },
      time: { end: 1 },
    };
    await page.evaluate((text) => void mount({ config: text }), JSON.stringify(config));
    await page.getByText("t = 0.00").waitFor();
    const isYellow = await page
      .locator("canvas")
      .first()
      .evaluate((canvas) => {
        const { data } = canvas.getContext("2d").getImageData(52, 50, canvas.width - 62, 1);
        return [0.72, 0.78].map(
          (share) => data[4 * Math.round(share * (canvas.width - 62)) + 1] > 200,
        );
      });
    expect(isYellow).toEqual([true, false]);
  });

  test("pauses, resets, and keeps a config that was set before it was defined", async () => {
    const page = await blankPage();
    const found = await page.evaluate(async () => {
      early.hidden = false;
      document.body.append(early);
      early.play();
      while ((await next(early, "progress")).t === 0);
      early.pause();
      await frames30();
      let frames = 0;
      early.addEventListener("progress", () => frames++);
      await frames30();
      const whilePaused = frames;
      early.reset();
      return { whilePaused, after: await next(early, "progress"), config: early.config };
    });
    expect(found).toEqual({
      whilePaused: 0,
      after: { t: 0, progress: 0 },
      config: { preset: "test1" },
    });
  });

  test.each([
    "display: flex; justify-content: center",
    "display: flex; flex-direction: column; align-items: center",
    "display: grid; place-items: center",
    "float: left",
    "display: inline-block",
  ])("draws in a parent with %s, and fits a phone", async (style) => {
    const page = await blankPage();
    await page.evaluate((cssText) => {
      mount({ preset: "test3" }).parentElement.style.cssText = cssText;
      document.querySelector("h1").remove();
    }, style);
    await page.getByText("t = 0.00").waitFor();
    expect(
      await page
        .locator("canvas")
        .first()
        .evaluate(({ width }) => width),
    ).toBeGreaterThan(350);
    await page.setViewportSize({ width: 360, height: 640 });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  });

  test("says that it is loading, and follows its page's colour while it is paused", async () => {
    const page = await blankPage();
    const placeholder = await page.evaluate(() => {
      const figure = mount({ preset: "lit-slab" }).shadowRoot.querySelector("figure");
      return getComputedStyle(figure, "::after").content;
    });
    expect(placeholder).toBe('"Loading…"');
    await page.getByText("t = 0.00").waitFor();
    const labels = () =>
      page
        .locator("canvas")
        .first()
        .evaluate((canvas) => {
          const pen = new OffscreenCanvas(40, 150).getContext("2d");
          pen.drawImage(canvas, 0, 0);
          return Math.max(...pen.getImageData(0, 0, 40, 150).data.filter((_, k) => k % 4 === 0));
        });
    expect(await labels()).toBe(0);
    await page.addStyleTag({ content: ".dark { color: #fff }" });
    await page.evaluate(() => document.body.classList.add("dark"));
    await eventually(labels).toBe(255);
  });

  test("with the attribute loop it starts again", async () => {
    const page = await blankPage();
    const ends = await page.evaluate(async () => {
      const element = mount({ preset: "test4", autoplay: "", loop: "", speed: "50" });
      return [(await next(element, "done")).final.t, (await next(element, "done")).final.t];
    });
    expect(ends).toEqual([49.9, 49.9]);
  });

  test("shows an error as text, fires it, and recovers", async () => {
    const page = await blankPage();
    const path = await page.evaluate(async () => {
      globalThis.element = mount({ preset: "test3", speed: "100", autoplay: "" });
      element.config = { initial: { f: "<img src=x>" } };
      return (await next(element, "error")).path;
    });
    expect(path).toBe("initial.f");
    expect(await page.getByRole("status").textContent()).toContain("<img src=x>");
    expect(await page.locator("img").count()).toBe(0);
    await page.evaluate(
      () => (
        (element.config = { initial: { f: (x) => 1 + x } }),
        next(element, "done").then(() => {})
      ),
    );
  });

  test.each([
    ["off screen", {}, "3000px"],
    ["under reduced motion", { reducedMotion: "reduce" }, "0"],
  ])("rests %s", async (_when, options, marginTop) => {
    const page = await blankPage(options);
    await page.evaluate((margin) => {
      globalThis.element = mount({ preset: "test3", autoplay: "" });
      element.style.marginTop = margin;
    }, marginTop);
    await page.getByText("ρ∞* = 2.9312").waitFor();
    await page.evaluate(() => frames30());
    expect(await page.getByText("t = 0.00").count()).toBe(1);
    await page.evaluate(async () => {
      element.scrollIntoView();
      element.play();
      while ((await next(element, "progress")).t === 0);
    });
  });

  test("100 mounts and removals leave nothing behind", async () => {
    const page = await blankPage();
    const session = await page.context().newCDPSession(page);
    const afterCycles = async (count: number) => {
      await page.evaluate(async (cycles) => {
        for (let n = 0; n < cycles; n++) {
          const element = mount({ preset: "test3", autoplay: "" });
          // Some go before their worker has even started.
          await (n % 4 ? next(element, "progress") : Promise.resolve());
          element.remove();
        }
        await frames30();
      }, count);
      await eventually(() => page.workers()).toHaveLength(0);
      for (let n = 0; n < 3; n++) await session.send("HeapProfiler.collectGarbage");
      return {
        ...(await session.send("Runtime.getHeapUsage")),
        ...(await session.send("Memory.getDOMCounters")),
      };
    };
    const before = await afterCycles(20);
    const after = await afterCycles(100);
    // One element is over 80 nodes, and its frame 30 kB.
    expect(after.nodes - before.nodes).toBeLessThan(200);
    expect(after.usedSize - before.usedSize).toBeLessThan(600_000);
  });
});
