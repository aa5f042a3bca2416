/** What the playground adds to each preset: its title, what to look for in it, and the ends of its sliders. */
import { presets } from "../../config/presets.js";
import { presetNames } from "../../config/schema.js";
import type { Config } from "../../index.js";

export type SceneName = (typeof presetNames)[number];
export type Range = [from: number, to: number];

export interface Scene {
  title: string;
  caption: string;
  /**
   * By the name of the parameter, or "epsilon". The scene's grid holds wherever its sliders stand within
   * these, which test/web/scene-ranges.test.ts checks against a finer one.
   */
  ranges: Record<string, Range>;
  /** The id of the overlay that it opens with. */
  overlay?: string;
}

/** Below this ε, the paper's steps and its viscosity would set the rate of decay. */
const paperRanges: Scene["ranges"] = { epsilon: [0.8, 3] };

export const scenes: Record<SceneName, Scene> = {
  beams: {
    title: "Beams",
    caption:
      "Fast particles outrun slow ones, so each blob shears into ever thinner filaments. Meanwhile pairs vanish and are born afresh, and the filaments fade into the profile χ.",
    // With a slower reaction, the filaments would live to be thinner than the gaps between velocities.
    ranges: { speed: [0, 3], rate: [0.05, 1], epsilon: [0.01, 3] },
  },
  "phase-mixing": {
    title: "Phase mixing",
    caption:
      "With no collisions the wave never leaves the maps: it only winds up, and the distance stays as it is. Yet the densities go flat, and that of the hotter f does so first.",
    // At ε = 0.5 the last stripes are four velocities wide. Thinner ones would seem to unwind.
    ranges: { amplitude: [0, 1], epsilon: [0.5, 5] },
  },
  "diffusion-limit": {
    title: "Diffusion limit",
    caption:
      "At a small ε a particle collides long before it gets anywhere, so nothing shears and the densities spread like heat. Raise ε towards 1, and watch the bump tilt as free flight returns.",
    ranges: { height: [0, 4], epsilon: [0.001, 1] },
  },
  "lit-slab": {
    title: "Lit slab",
    caption:
      "Light from the left makes pairs in a slab between two contacts, one rich in f and one in g. Both densities swell where the light is, and settle to a steady state that is not flat.",
    ranges: { light: [0, 30], doping: [0.5, 6], epsilon: [0.03, 1.5] },
  },
  "boundary-layer": {
    title: "Boundary layer",
    caption:
      "Nothing comes back from the vacuum on the left, so there the upper half of each map empties. Within a free path, collisions fill it in again: a thick layer for f, and a thin one for g.",
    // The free path ε/collisions must stay near the smallest cell or above, and well within the slab.
    ranges: { collisions: [0.5, 10], epsilon: [0.3, 1.5] },
  },
  flash: {
    title: "Flash",
    caption:
      "Until t = 0.5, light from the left makes pairs in a dark sample, where traps catch them within their lifetime. Surface is the share that each face swallows: at 0 the late rate is 1/lifetime, and any more adds to it.",
    // It has no slider for ε, since the lifetime is ε²/a and the slider of that name would be wrong.
    ranges: { lifetime: [0.5, 10], surface: [0, 1] },
  },
  "slowest-mode": {
    title: "Slowest mode",
    caption:
      "A lump of f between two contacts is a sum of modes, and soon only the slowest is left: the dashed arch, which keeps its shape as it sinks. A thicker slab, or more collisions, make it last longer.",
    // The faster modes must have died by the end, so that the arch is reached.
    ranges: { thickness: [2, 4], collisions: [2, 6] },
    overlay: "mode",
  },
  test1: {
    title: "Test 1",
    caption:
      "The paper's first test lets a bump relax under the linearized equations, on its coarse grid. The distance falls exponentially, at a rate that depends on the flux; compare the three below.",
    ranges: paperRanges,
  },
  test2: {
    title: "Test 2",
    caption:
      "As in Test 1, but g is born with a profile that oscillates in v. The equilibrium densities stay the same, since only the masses decide them, but the rates change.",
    ranges: paperRanges,
  },
  test3: {
    title: "Test 3",
    caption:
      "Two beams of f meet a bump of g, in the nonlinear equations. The paper's scheme smears them out within moments; turn on the overlay to see how far that is from the truth.",
    ranges: paperRanges,
  },
  test4: {
    title: "Test 4",
    caption:
      "Random data lose their grain almost at once, and leave the two profiles. Tick F − F∞ to see what lingers: no wave in x, but too many fast particles and too few slow ones.",
    ranges: paperRanges,
  },
};

/**
 * The scene that a configuration was made from. Painting drops the preset's name, so a scene is also
 * known by the names of its parameters or, if it has none, by its formulas.
 */
export function sceneBehind(config: Config): SceneName | undefined {
  if (config.preset) return config.preset;
  const { parameters, initial, chi2 } = config;
  const matches = (preset: Config): boolean =>
    preset.parameters
      ? Object.keys(preset.parameters).every((name) => Object.hasOwn(parameters ?? {}, name))
      : preset.initial?.f === initial?.f && preset.chi2 === chi2;
  const parameterCount = (name: SceneName): number =>
    Object.keys(presets[name].parameters ?? {}).length;
  return presetNames
    .filter((name) => matches(presets[name]))
    .sort((a, b) => parameterCount(b) - parameterCount(a))
    .at(0);
}
