/** Sizes beyond which a configuration is refused before any work. */
export const limits = {
  /** Nodes in x times nv. With `nx`, it keeps the structured solver within WebAssembly's 4 GiB. */
  cells: 10_000_000,
  nx: 1_000_000,
  /** Finding the nodes of a Gauss rule costs nv². */
  gaussNv: 8192,
  /** Those of a profile's own rule cost nv³. */
  profileNv: 256,
  /** nx × (nv + 8)² × (degree + 1)², the fill of the LU factors. The core holds the same number. */
  sparseLuFill: 10_000_000,
  steps: 10_000_000,
  snapshotBytes: 2 ** 31,
  curveTimes: 1_000_000,
  iterations: 10_000,
  /** The eigenvalues of a mode cost nv³, and cannot be interrupted. */
  spectrumNv: 512,
  /** How many `decayModes` finds at a time. */
  decayModes: 50,
  /** Of a convergence study. */
  levels: 20,
  /** Of a sweep. */
  runs: 1_000_000,
  jobs: 1024,
  /** A figure draws the first of its panels and of its legend's entries, and says how many it has left out. */
  panels: 16,
  legendEntries: 40,
  /** Of a PNG file. They take 4 bytes each while it is drawn. */
  pixels: 250_000_000,
  /** Of all tables together. Steps land on each row of a table in time, and `summary.json` holds them all. */
  tableRows: 50_000,
  strokePoints: 10_000,
  expressionLength: 10_000,
  expressionDepth: 500,
  /** Operations in it. `if` evaluates its condition twice, so nested ones could double and double. */
  expressionSize: 100_000,
  /** A step must tell terms of size 1 from those of size 1/ε², within 16 digits. */
  epsilon: 1e-6,
  degree: 8,
  /** No number may be larger, and no length, speed or step smaller than its reciprocal. */
  magnitude: 1e100,
} as const;

/** A count with its thousands marked. */
export function count(value: number): string {
  if (value >= 1e15) return value.toExponential(1);
  // Not toLocaleString, which loads locale data for longer than a simulation takes.
  return String(Math.ceil(value)).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** The work of a spectrum, in those of the paper's grid. Setting up a mode costs as 12 velocities. */
export function spectrumCost({ nx, nv }: { nx: number; nv: number }): number {
  return (nx / 101) * ((nv + 12) / 44) ** 3;
}

/** The most of that work to spend unasked. Figures are worth a longer wait than a line of text. */
export const spectrumBudgets = { summary: 5, figures: 50 } as const;
