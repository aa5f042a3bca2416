/**
 * The modes of a uniform ring, where each is a Fourier wave and `spectrum` has all their eigenvalues. With the
 * symbol d ± iω of transport, f = χ (e cos kx + sign(v) p sin kx) obeys, at each speed,
 *
 *     e′ = −(d + ν) e − ω p + σ ⟨e⟩ − R ρ∞ ⟨ẽ⟩,    p′ = −(d + ν) p + ω e
 *
 * Here ν is the rate of all its collisions, ⟨·⟩ the mean over χ, and a tilde marks the partner.
 */
import { coefficientsOf } from "../../config/coefficients.js";
import { isSpectral } from "../../config/space.js";
import { conservedMasses, type ModeSpectrum } from "../../diagnostics/exact-rate.js";
import type { Core } from "../../engine/instance.js";
import { type Eigenpair, eigenpairs } from "../../engine/linearization.js";
import { viscosity } from "../../model/flux.js";
import { memoized } from "../../model/memo.js";
import { addMultiple, lengthOf } from "./arnoldi.js";
import {
  admits,
  type Eigenvalue,
  type FoundMode,
  magnitudeOf,
  SAME,
  slowest,
  type Wanted,
} from "./mode.js";
import type { SteadyProblem } from "./operator.js";

function symbolOf(
  { config, grid }: SteadyProblem,
  mode: number,
  speed: number,
): Record<"damping" | "turning", number> {
  const { epsilon } = coefficientsOf(config);
  const width = (epsilon * grid.length) / grid.nx;
  const angle = (2 * Math.PI * mode) / grid.nx;
  if (isSpectral(config)) return { damping: 0, turning: (speed * angle) / width };
  return {
    damping: (4 * viscosity(config, speed) * Math.sin(angle / 2) ** 2) / width,
    turning: 2 * mode === grid.nx ? 0 : (speed * Math.sin(angle)) / width,
  };
}

/** Column by column. The unknowns are e and p for each speed of f, and then of g. */
function matrixOf(problem: SteadyProblem, mode: number): Float64Array {
  const { config, grid, rates, chi1, chi2, rhoInf, rhoGInf } = problem;
  const [, recombination, ...others] = rates.map(
    ([rate]) => rate / coefficientsOf(config).epsilon ** 2,
  );
  const { nv } = grid;
  const densities = [rhoInf, rhoGInf];
  const matrix = new Float64Array(4 * nv * nv);
  const add = (row: number, column: number, value: number): void => {
    matrix[2 * nv * column + row] += value;
  };
  const evenPart = (s: number, j: number): number => s * nv + 2 * j - nv;
  for (const s of [0, 1]) {
    const collisions = recombination * densities[1 - s] + others[s] + others[2 + s];
    for (let j = nv / 2; j < nv; j++) {
      const { damping, turning } = symbolOf(problem, mode, grid.v[j]);
      const e = evenPart(s, j);
      add(e, e, -damping - collisions);
      add(e + 1, e + 1, -damping - collisions);
      add(e, e + 1, -turning);
      add(e + 1, e, turning);
      for (let other = nv / 2; other < nv; other++) {
        const [own, partner] = [s, 1 - s].map(
          (each) => 2 * grid.vWeights[other] * [chi1, chi2][each][other],
        );
        add(e, evenPart(s, other), others[s] * own);
        add(e, evenPart(1 - s, other), -recombination * densities[s] * partner);
      }
    }
  }
  return matrix;
}

/** f and g at the nodes, for some e and p. A wave that transport cannot turn has no sine. */
function atNodes(problem: SteadyProblem, mode: number, parts: Float64Array): Float64Array {
  const { grid, chi1, chi2 } = problem;
  const { nx, nv } = grid;
  const oddWave = (2 * mode) % nx === 0 ? Math.cos : Math.sin;
  return new Float64Array(2 * nx * nv).map((_, k) => {
    const j = k % nv;
    const s = Math.floor(k / (nx * nv));
    const phase = (2 * Math.PI * mode * (Math.floor(k / nv) % nx)) / nx;
    const e = s * nv + 2 * Math.max(j, nv - 1 - j) - nv;
    return (
      [chi1, chi2][s][j] *
      (parts[e] * Math.cos(phase) + Math.sign(grid.v[j]) * parts[e + 1] * oddWave(phase))
    );
  });
}

function residualOf(
  matrix: Float64Array,
  { real, imaginary }: Eigenpair,
  { rate, frequency }: Eigenvalue,
): number {
  const size = real.length;
  const misfits = [real, imaginary].map((part, n) => {
    const misfit = part.map(
      (value, k) => rate * value + (1 - 2 * n) * frequency * [imaginary, real][n][k],
    );
    part.forEach((value, column) => {
      addMultiple(misfit, value, matrix.subarray(column * size, (column + 1) * size));
    });
    return lengthOf(misfit);
  });
  const misfit = Math.hypot(...misfits);
  // A mode that does not decay is measured beside the matrix.
  const scale = Math.max(magnitudeOf({ rate, frequency }), SAME * lengthOf(matrix));
  return misfit && misfit / (scale * Math.hypot(lengthOf(real), lengthOf(imaginary)));
}

export function slowestWaves(
  core: Core,
  problem: SteadyProblem,
  spectra: ModeSpectrum[],
  wanted: Wanted,
): FoundMode[] {
  const all = spectra.flatMap(({ mode, re, im }) =>
    Array.from(re, (part, n) => ({ mode, rate: Math.abs(part), frequency: Math.abs(im[n]) })).slice(
      mode === 0 ? conservedMasses(problem.config) : 0,
    ),
  );
  const admitted = all.filter((each) => admits(wanted, each));
  const solved = memoized((mode: number) => {
    const matrix = matrixOf(problem, mode);
    return { matrix, pairs: eigenpairs(core, matrix) };
  });
  return slowest(admitted, wanted.count).map(({ mode, rate, frequency }) => {
    const { matrix, pairs } = solved(mode);
    const gap = ({ re, im }: Eigenpair): number => Math.hypot(re + rate, im - frequency);
    const pair = pairs.reduce((a, b) => (gap(b) < gap(a) ? b : a));
    const eigenvalue = { rate, frequency: frequency > SAME * rate ? frequency : 0 };
    const [real, imaginary] = [pair.real, pair.imaginary].map((parts) =>
      atNodes(problem, mode, parts),
    );
    const residual = residualOf(matrix, pair, eigenvalue);
    // A wave has no wall to pile up at.
    return { ...eigenvalue, residual, condition: 1, real, imaginary };
  });
}
