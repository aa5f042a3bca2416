// The grids of the scenes hold wherever their sliders stand. sliders.test.ts moves them in a browser.
import { describe, expect, test } from "vitest";
import { presets, withPreset } from "../../ts/config/presets.js";
import { presetNames } from "../../ts/config/schema.js";
import {
  type Config,
  diagnostics,
  equationRate,
  type Result,
  simulate,
  spectrum,
} from "../../ts/index.js";
import { aboutResult } from "../../ts/simulation/spectrum.js";
import { edit } from "../../ts/web/playground/edits.js";
import { LAST_NOTCH, Notches } from "../../ts/web/playground/notches.js";
import { type SceneName, scenes } from "../../ts/web/playground/scenes.js";
import { StandIn } from "../../ts/web/playground/stand-in.js";

/**
 * Unknowns times passes over them, where a pass is a transport solve or a stage of an explicit step.
 * So much takes a few seconds, and a run plays for ten.
 */
const MOST_WORK = 2e8;
const EXPLICIT_STAGES = 6;

function moved(config: Config, name: string, value: number): Config {
  return edit(config, name === "epsilon" ? name : `parameters.${name}`, value, new StandIn());
}

/** Every way to put each slider at one of its ends. */
function corners(preset: SceneName): Config[] {
  return Object.entries(scenes[preset].ranges).reduce<Config[]>(
    (configs, [name, ends]) =>
      configs.flatMap((config) => ends.map((end) => moved(config, name, end))),
    [{ preset }],
  );
}

async function runQuietly(config: Config): Promise<Result> {
  const result = await simulate(config);
  const { stats, final, warnings } = result;
  const passes = stats.sweeps || EXPLICIT_STAGES * (stats.steps + stats.rejectedSteps);
  expect(warnings, JSON.stringify(config)).toEqual([]);
  expect(passes * 2 * final.f.length, JSON.stringify(config)).toBeLessThan(MOST_WORK);
  return result;
}

/** As many places as a chart has pixels. */
const PLACES = 320;

/** The gap between the densities of two runs, as a share of the peak: its largest, and its mean along x in the worst snapshot. */
function gapBetween(run: Result, finer: Result) {
  const { length } = run.config.grid;
  const places = Array.from({ length: PLACES }, (_, k) => (length * (k + 0.5)) / PLACES);
  const [ours, theirs] = [run, finer].map((result) =>
    result.snapshots.flatMap((state) => {
      const { rhoF, rhoG } = diagnostics.sample(result, state, places);
      return [[...rhoF], [...rhoG]];
    }),
  );
  const peak = Math.max(...theirs.flat());
  const gaps = ours.map((line, n) => line.map((rho, k) => Math.abs(rho - theirs[n][k]) / peak));
  const means = gaps.map((line) => line.reduce((sum, gap) => sum + gap) / PLACES);
  return { largest: Math.max(...gaps.flat()), mean: Math.max(...means) };
}

const paperTests = presetNames.filter((name) => presets[name].space.method === "finite-volume");
const ownScenes = presetNames.filter((name) => !paperTests.includes(name));

describe("with its sliders at any of their ends", () => {
  test.each(ownScenes)("%s is quiet, quick, and close to a finer grid", async (name) => {
    for (const config of corners(name)) {
      const whole = withPreset(config);
      const grid = { ...whole.grid, nx: Math.round(1.5 * whole.grid.nx), nv: 2 * whole.grid.nv };
      const gap = gapBetween(await runQuietly(config), await simulate({ ...whole, grid }));
      // The largest gaps are those of the first moments, within a few pixels of a wall.
      expect(gap.largest, JSON.stringify(config)).toBeLessThan(0.02);
      expect(gap.mean, JSON.stringify(config)).toBeLessThan(0.001);
    }
  });

  // They show the paper's scheme, which is 16% off in Test 1 as the paper sets it.
  test.each(paperTests)(
    "%s is quiet, quick, and within a quarter of the true rate",
    async (name) => {
      for (const config of corners(name)) {
        const result = await runQuietly(config);
        const scheme = await spectrum(result.config, aboutResult(result));
        const equation = await equationRate(result.config, aboutResult(result));
        expect(Math.abs(scheme.discreteRate / equation.rate - 1)).toBeLessThan(0.25);
      }
    },
  );
});

test("Beams is quiet and quick on both sides of its change of method", async () => {
  const methods = [];
  for (const epsilon of [0.1, 0.199, 0.2, 0.5]) {
    for (const rate of scenes.beams.ranges.rate) {
      const config = moved(moved({ preset: "beams" }, "rate", rate), "epsilon", epsilon);
      methods.push((await runQuietly(config)).config.space.method);
    }
  }
  expect([methods[3], methods[4]]).toEqual(["dg", "fourier"]);
});

test("the last stripes of Phase mixing are four velocities wide, at its least ε", () => {
  const { grid, time } = presets["phase-mixing"];
  const [least] = scenes["phase-mixing"].ranges.epsilon;
  const period = (2 * Math.PI * least) / Number(time.end);
  expect(period / ((2 * Number(grid.vMax)) / grid.nv)).toBeGreaterThan(4);
});

test.each(presetNames)(
  "each slider of %s has a notch at its own value, and at each end",
  (name) => {
    const { parameters = {}, epsilon = 1 } = presets[name];
    expect(Object.keys(scenes[name].ranges)).toEqual(
      expect.arrayContaining(Object.keys(parameters)),
    );
    for (const [key, range] of Object.entries(scenes[name].ranges)) {
      const home = Number(key === "epsilon" ? epsilon : parameters[key]);
      const notches = new Notches(range, home);
      const values = Array.from({ length: LAST_NOTCH + 1 }, (_, notch) => notches.valueAt(notch));
      expect([values[0], values.at(-1)]).toEqual(range);
      expect(values).toContain(home);
      expect(values).toEqual(values.toSorted((a, b) => a - b));
    }
  },
);
