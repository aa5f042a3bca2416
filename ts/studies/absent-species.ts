/** A run without one species never shows the modes of that species. */
import {
  type MaxwellWall,
  type Species,
  speciesNames,
  type Wall,
  wallsOf,
} from "../config/boundary.js";
import { coefficientsOf } from "../config/coefficients.js";
import type { ResolvedConfig, Result } from "../index.js";

function forBoth<Value>(pair: Record<Species, Value>, species: Species): Record<Species, Value> {
  return { f: pair[species], g: pair[species] };
}

function wallForBoth(wall: Wall, species: Species): Wall {
  if (typeof wall === "string") return wall;
  const both: MaxwellWall = forBoth(wall, species);
  if (wall.specular) both.specular = forBoth(wall.specular, species);
  if (wall.diffuse) both.diffuse = forBoth(wall.diffuse, species);
  return both;
}

/**
 * The configuration whose modes are those that the run can have. If a species is absent, it becomes a twin of
 * the other, with which it does not react. A rate that the twins share is listed once.
 */
export function withoutAbsentSpecies({ config, final }: Result): ResolvedConfig {
  const present = speciesNames.filter((species) => final[species].some(Boolean));
  const { reaction, scattering, absorption } = coefficientsOf(config);
  if (present.length !== 1 || reaction.generation !== 0) return config;
  const [species] = present;
  const profile = species === "f" ? config.chi1 : config.chi2;
  const [left, right] = wallsOf(config).map((wall) => wallForBoth(wall, species));
  return {
    ...config,
    chi1: profile,
    chi2: profile,
    reaction: { generation: 0, recombination: 0 },
    scattering: forBoth(scattering, species),
    ...(config.absorption && { absorption: forBoth(absorption, species) }),
    ...(wallsOf(config).length > 0 && { boundary: { left, right } }),
    initial: { ...config.initial, ...forBoth(config.initial, species) },
  };
}
