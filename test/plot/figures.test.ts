import { decode } from "fast-png";
import { describe, expect, test } from "vitest";
import { simulate, spectrum, steadyState } from "../../ts/index.js";
import * as plot from "../../ts/plot/index.js";
import { small, smooth } from "../support/cases.js";

describe("figures", () => {
  const all = (result) =>
    [plot.plotPhaseSpace, plot.plotDensities, plot.plotDecay, plot.plotEntropies].map((draw) =>
      draw(result),
    );

  test("stay small on a large grid and a long run", async () => {
    const wide = await simulate({
      preset: "test4",
      grid: { nx: 3001, nv: 256 },
      time: { end: 0.004, saveAt: { every: 0.0005 } },
    });
    const long = await simulate({ ...small, time: { end: 50, dt: 0.001 } });
    const many = await spectrum({ grid: { nx: 2001, nv: 8 } }, { rhoInf: 2 });
    for (const svg of [...all(wide), ...all(long), plot.plotSpectrum(many)])
      expect(svg.length).toBeLessThan(500_000);
  });

  test.each([
    { time: { end: 0 } },
    { space: { method: "dg" }, reaction: { generation: 0 }, diagnostics: ["relativeEntropy"] },
    { reaction: { generation: 0, recombination: 0 }, initial: { f: 0, g: 0 } },
    { initial: { f: "chi1", g: "chi2" }, grid: { nx: 3, nv: 2 } },
    { initial: { f: 0, g: 0 }, time: { end: 1, saveAt: [0] } },
    { model: "linearized", initial: { f: "-chi1", g: 1 }, diagnostics: ["relativeEntropy"] },
  ])("have no holes for %j", async (change) => {
    const result = await simulate({ ...small, ...change });
    const found = await spectrum({ ...result.config, space: null });
    for (const svg of [...all(result), plot.plotDecay(result, found), plot.plotSpectrum(found)]) {
      expect(svg.replace(/base64,[^"]*/g, "")).not.toMatch(/NaN|undefined|Infinity/);
    }
  });

  test("show walls as walls, and the steady profile in place of a flat line", async () => {
    const config = { ...small, boundary: { left: "diffuse", right: "vacuum" } };
    const result = await simulate(config);
    const steady = await steadyState(config);
    const bars = (svg: string) => svg.match(/class="wall"/g)?.length ?? 0;
    const figures = [
      plot.plotDensities(result),
      plot.plotSteadyState(steady),
      plot.plotPhaseSpace(steady),
    ];
    expect(figures.map(bars)).toEqual([4, 4, 4]);
    expect(figures[0]).toMatch(/steady state.*diffuse +← +position x +→ +vacuum/s);
    expect(figures[0]).not.toContain("equilibrium");
    for (const svg of [...figures, ...all(result), plot.plotCurrents(result)])
      expect(svg.replace(/base64,[^"]*/g, "")).not.toMatch(/NaN|undefined|Infinity/);
    const torus = await simulate(small);
    expect(bars(plot.plotDensities(torus))).toBe(0);
    expect(() => plot.plotCurrents(torus)).toThrow(/no open wall/);
  });

  test("label close times differently", async () => {
    const result = await simulate({
      ...small,
      time: { end: 1000.2, dt: 10, saveAt: [1000, 1000.1] },
    });
    for (const svg of [plot.plotPhaseSpace(result), plot.plotDensities(result)]) {
      expect(new Set(svg.match(/t = [\d.]+/g))).toEqual(
        new Set(["t = 1000", "t = 1000.1", "t = 1000.2"]),
      );
    }
  });

  test("show x to the right and v upwards", async () => {
    const initial = { f: "1 + 9*(x < 1.4)*(v > 0)", g: 1 };
    const png = decode(
      await plot.toPng(
        plot.plotPhaseSpace(await simulate({ ...small, initial, time: { end: 0 } })),
        1,
      ),
    );
    const isYellow = (x: number, y: number) => png.data[4 * (y * png.width + x) + 1] > 200;
    expect([isYellow(100, 80), isYellow(230, 80), isYellow(100, 190), isYellow(230, 190)]).toEqual([
      true,
      false,
      false,
      false,
    ]);
  });

  test("show cells at their real size", async () => {
    // One cell of nine covers the first three quarters, and one velocity of six the top 14%.
    const faces = [0, 6, 6.25, 6.5, 6.75, 7, 7.25, 7.5, 7.75, 8];
    const grid = { nx: 9, nv: 6, vMax: 3, length: 8, faces, velocities: "gauss" };
    const initial = { f: "1 + 9*(x < 6)*(v > 2)", g: 1 };
    const result = await simulate({ grid, initial, time: { end: 0 } });
    const png = decode(await plot.toPng(plot.plotPhaseSpace(result), 1));
    const isYellow = ([across, down]: number[]) =>
      png.data[4 * (Math.round(60 + 150 * down) * png.width + Math.round(84 + 160 * across)) + 1] >
      200;
    const points = [
      [0.05, 0.05],
      [0.73, 0.12],
      [0.77, 0.12],
      [0.73, 0.155],
    ];
    expect(points.map(isYellow)).toEqual([true, true, false, false]);
  });

  test("keep a label as text", async () => {
    expect(plot.plotComparison({ "<script>": await simulate(small) })).toContain(
      "&#60;script&#62;",
    );
  });
});

test("a few Fourier modes are drawn as their interpolant", async () => {
  const initial = { f: "chi1*(2 + cos(x))" };
  const result = await simulate(smooth({ grid: { nx: 5 }, initial, time: { end: 0 } }));
  const [, base64] = /base64,([^"]+)/.exec(plot.plotPhaseSpace(result));
  const { width, height, data } = decode(Buffer.from(base64, "base64"));
  const row = Array.from(data.subarray((height / 2) * width, (height / 2 + 1) * width));
  row.forEach((level, i) => {
    expect(Math.abs(level - 85 * (2 + Math.cos((2 * Math.PI * (i + 0.5)) / width)))).toBeLessThan(
      1,
    );
  });
  const lines = plot.plotDensities(result).match(/ d="M[^"]+"/g);
  expect(Math.max(...lines.map((line) => line.split("L").length))).toBeGreaterThan(200);
});

test("polynomials are drawn smooth within their cells", async () => {
  const config = { space: { method: "dg", degree: 2 }, grid: { nx: 3, faces: "s^2" } } as const;
  const result = await simulate(
    smooth({ ...config, initial: { f: "chi1*x^2" }, time: { end: 0 } }),
  );
  const [, base64] = /base64,([^"]+)/.exec(plot.plotPhaseSpace(result));
  const { width, height, data } = decode(Buffer.from(base64, "base64"));
  data.subarray((height / 2) * width, (height / 2 + 1) * width).forEach((level, i) => {
    expect(Math.abs(level - 255 * ((i + 0.5) / width) ** 2)).toBeLessThan(2);
  });
});

test("a legend and a PNG file have a bounded size", async () => {
  const result = await simulate({ preset: "test4", grid: { nx: 5 }, time: { end: 0.01 } });
  const runs = Object.fromEntries(Array.from({ length: 100 }, (_, n) => [`run ${n}`, result]));
  const svg = plot.plotComparison(runs);
  expect(svg).toContain("the first 40 of 100 labels");
  await expect(plot.toPng(svg, 100)).rejects.toThrow(/scale = 100 gives .* pixels.*lower it to/);
});
