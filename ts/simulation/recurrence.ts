/**
 * Echoes of the velocity grid (recurrence). In free flight the part of a wave k at the velocity v
 * turns as exp(−i k v t/ε), and its density dies away as the parts drift out of phase. But velocities
 * that are Δv apart are in phase again at T = 2π ε/(k Δv), and what is left of the wave then returns.
 * Finite volumes damp it by their viscosity; the methods of high order keep it.
 */
import { isOpenWall, wallsOf } from "../config/boundary.js";
import { coefficientsOf } from "../config/coefficients.js";
import { brief, type Warning } from "../config/errors.js";
import { limits } from "../config/limits.js";
import { equilibriumDensities } from "../model/equilibrium.js";
import type { Grid } from "../model/grid.js";
import type { Problem } from "../model/problem.js";
import { meanRate } from "../model/rates.js";
import type { Pair } from "../model/state.js";

/** An echo matters above this share of the largest wave at t = 0. */
const AUDIBLE = 0.01;
/** The cure must bring it below this share of that. */
const MARGIN = 1 / 3;
/** Waves below this share of the mean density are rounding. */
const ROUNDING = 1e-12;
/** The highest mode that is looked at. */
const MOST_MODES = 128;

/** The waves of one species at t = 0. */
interface Waves {
  /** The amplitude in the density of each mode, from 1 on. */
  amplitudes: Float64Array;
  /** The share of the waves at each velocity. */
  shares: Float64Array;
  /** The standard deviation of those velocities. */
  spread: number;
}

/** A cell of degree p carries a wave as far as k h = p + 1, and damps what is shorter. */
function modeCount({ nx, degree, cellFaces }: Grid, first: number): number {
  const widest = cellFaces.reduce(
    (most, face, k) => Math.max(most, k && face - cellFaces[k - 1]),
    0,
  );
  return Math.min(
    degree > 0 ? Math.ceil((degree + 1) / widest / first) : (nx - 1) >> 1,
    MOST_MODES,
  );
}

/** The amplitudes of modes that are multiples of k₁; between walls, of their cosines. */
function transform(
  values: Float64Array,
  grid: Grid,
  first: number,
  hasWalls: boolean,
): Float64Array {
  const modes = modeCount(grid, first);
  const re = new Float64Array(modes);
  const im = new Float64Array(modes);
  for (let i = 0; i < grid.nx; i++) {
    const cos = Math.cos(first * grid.x[i]);
    const sin = Math.sin(first * grid.x[i]);
    let a = (2 * grid.xWeights[i] * values[i]) / grid.length;
    let b = 0;
    for (let n = 0; n < modes; n++) {
      const turned = a * cos - b * sin;
      b = a * sin + b * cos;
      a = turned;
      re[n] += a;
      im[n] += hasWalls ? 0 : b;
    }
  }
  return re.map((part, n) => Math.hypot(part, im[n]));
}

/** @param atRest The density at equilibrium, from which the values of the linearized model are counted. */
function wavesOf(
  values: Float64Array,
  chi: Float64Array,
  atRest: number,
  grid: Grid,
  first: number,
  hasWalls: boolean,
): Waves {
  const { nx, nv, v, xWeights, vWeights, length } = grid;
  const means = new Float64Array(nv);
  for (let i = 0, k = 0; i < nx; i++) {
    const share = xWeights[i] / length;
    for (let j = 0; j < nv; j++) means[j] += share * values[k++];
  }
  const sizes = new Float64Array(nv);
  // The two directions are kept apart, lest a wave that is odd in v cancel.
  const halves = [new Float64Array(nx), new Float64Array(nx)];
  halves.forEach((half, direction) => {
    const from = (direction * nv) / 2;
    for (let i = 0; i < nx; i++) {
      let density = 0;
      for (let j = from; j < from + nv / 2; j++) {
        const wave = vWeights[j] * (values[i * nv + j] - means[j]);
        sizes[j] += xWeights[i] * Math.abs(wave);
        density += wave;
      }
      half[i] = density;
    }
  });
  const sum = (terms: Float64Array): number => terms.reduce((a, b) => a + b);
  const mean = sum(means.map((value, j) => vWeights[j] * Math.abs(value)));
  const isLevel = sum(sizes) <= ROUNDING * (mean + atRest) * length;
  // A level species gets its waves from the reaction, in the shape of its profile.
  const weights = isLevel ? chi.map((value, j) => value * vWeights[j]) : sizes;
  const total = sum(weights);
  const shares = weights.map((weight) => weight / total);
  const drift = sum(shares.map((share, j) => share * v[j]));
  const spread = Math.sqrt(sum(shares.map((share, j) => share * (v[j] - drift) ** 2)));
  const [left, right] = halves.map((half) => transform(half, grid, first, hasWalls));
  return {
    amplitudes: left.map((part, n) => (isLevel ? 0 : part + right[n])),
    shares,
    spread,
  };
}

interface Echo {
  species: string;
  wavenumber: number;
  time: number;
  /** Its amplitude, as a share of the largest wave at t = 0. */
  size: number;
}

/** For a final time, the warning of an echo by then, if one matters. */
export function foreseeEchoes(problem: Problem, initial: Pair): (end: number) => Warning[] {
  const { config, grid, rates } = problem;
  // A profile that is given as values has the velocities that were meant.
  if ([config.chi1, config.chi2].some(Array.isArray)) return () => [];
  const walls = wallsOf(config);
  const first = ((walls.length > 0 ? 1 : 2) * Math.PI) / grid.length;
  // The longest flight before a wall ends it. A mirror does not.
  const ends = walls.filter((wall) => wall === "diffuse" || isOpenWall(wall)).length;
  const room = (2 * grid.length) / ends;
  const { epsilon } = coefficientsOf(config);
  const recombination = meanRate(rates[1], grid);
  const densities = equilibriumDensities(problem);
  // From here on times are in units of ε, so that v is the speed of flight.
  const collisions = [0, 1].map(
    (s) => (recombination * densities[1 - s] + meanRate(rates[2 + s], grid)) / epsilon,
  );

  // Collisions may have ended every wave by half the time of the earliest echo.
  const earliest =
    (2 * Math.PI) /
    (modeCount(grid, first) * first * grid.vWeights.reduce((a, b) => Math.max(a, b)));
  if (Math.exp((-Math.min(...collisions) * earliest) / 2) < AUDIBLE) return () => [];

  const waves = [
    wavesOf(initial.f, problem.chi1, densities[0], grid, first, walls.length > 0),
    wavesOf(initial.g, problem.chi2, densities[1], grid, first, walls.length > 0),
  ];
  const largest = Math.max(...waves.flatMap(({ amplitudes }) => [...amplitudes]));

  const echoOf = (s: number, n: number, end: number, refinement: number): Echo => {
    const { amplitudes, shares, spread } = waves[s];
    const other = waves[1 - s];
    const wavenumber = (n + 1) * first;
    // The partner's wave recombines with this species until it has died away, and leaves its mark.
    const lifetime = 1 / (collisions[1 - s] + wavenumber * other.spread);
    const mark =
      other.amplitudes[n] &&
      other.amplitudes[n] * Math.min((recombination * densities[s] * lifetime) / epsilon, 1);
    const amplitude = (amplitudes[n] + mark) / largest;
    const echo = { species: "fg"[s], wavenumber, time: Infinity, size: 0 };
    let time = 0;
    let flight = 0;
    let decay = 0;
    for (let j = 0, loudest = 0; j < grid.nv && amplitude > MARGIN * AUDIBLE; j++) {
      // Velocities of one spacing return together.
      if (j === 0 || grid.vWeights[j] !== grid.vWeights[j - 1]) {
        time = (2 * Math.PI * refinement) / (wavenumber * grid.vWeights[j]);
        flight = Math.min(time, end / epsilon);
        // The echo swells as the wave first faded.
        const swell = (wavenumber * spread * (time - flight)) ** 2 / 2;
        decay = Math.exp(-collisions[s] * flight - swell);
      }
      const survival = Math.max(1 - (Math.abs(grid.v[j]) * flight) / room, 0);
      const part = amplitude * shares[j] * survival * decay;
      echo.size += part;
      if (part > loudest) echo.time = epsilon * time;
      loudest = Math.max(loudest, part);
    }
    return echo;
  };
  const loudestBy = (end: number, refinement: number): Echo =>
    waves
      .flatMap(({ amplitudes }, s) =>
        Array.from(amplitudes, (_, n) => echoOf(s, n, end, refinement)),
      )
      .reduce((a, b) => (b.size > a.size ? b : a));

  return (end) => {
    const echo = largest > 0 && end > 0 ? loudestBy(end, 1) : undefined;
    if (!echo || !(echo.size > AUDIBLE)) return [];
    let nv = grid.nv;
    while (nv <= limits.cells && loudestBy(end, nv / grid.nv).size > MARGIN * AUDIBLE)
      nv = 2 * Math.ceil(0.6 * nv);
    const most = Math.min(limits.cells / grid.nx, grid.isUniform.v ? Infinity : limits.gaussNv);
    const cure =
      nv <= most ? `raise grid.nv to ${nv}, or end earlier` : "end earlier, or lower grid.vMax";
    const message =
      `the wave k = ${brief(echo.wavenumber, 3)} of ${echo.species} returns near t = ${brief(echo.time, 3)}, ` +
      `with about ${brief(100 * Math.min(echo.size, 1), 1)}% of the largest initial wave. That is an echo of the ` +
      `grid.nv = ${grid.nv} velocities, and no physics; ${cure}`;
    return [{ code: "recurrence", message }];
  };
}
