/**
 * The diffusion limit on a torus of 2π, from ρ = 2 + cos x, with no kinetic equation in it:
 *
 *     ∂(ρ − 1/ρ)/∂t = ∂(k ∂ρ),    k = D₁/(1/ρ + σ) + D₂/(ρ² (ρ + σ))
 *
 * It takes backward-Euler steps on a cosine series, and gives ρ as a function of x.
 */
export function solveDiffusion([d1, d2]: number[], sigma: number, dt: number, steps: number) {
  const modes = 24;
  const points = Array.from({ length: 64 }, (_, i) => (Math.PI * (i + 0.5)) / 64);
  const table = (wave: (angle: number) => number) =>
    points.map((x) => Array.from({ length: modes }, (_, k) => wave(k * x)));
  const cosines = table(Math.cos);
  const sines = table(Math.sin);
  const values = (series: number[], waves: number[][]) =>
    waves.map((row) => row.reduce((sum, wave, k) => sum + wave * series[k], 0));
  const coefficient = (line: number[], waves: number[][], k: number) =>
    line.reduce((sum, value, i) => sum + value * waves[i][k], 0) / (k === 0 ? 64 : 32);
  const conductivity = (rho: number) => d1 / (1 / rho + sigma) + d2 / (rho * rho * (rho + sigma));

  let series = Array.from({ length: modes }, (_, k) => [2, 1][k] ?? 0);
  for (let step = 0; step < steps; step++) {
    const before = values(series, cosines).map((rho) => rho - 1 / rho);
    // Each mode of the residual is divided by a bound on its Jacobian.
    for (let iteration = 0; iteration < 200; iteration++) {
      const rho = values(series, cosines);
      const gain = rho.map((value, i) => value - 1 / value - before[i]);
      const fall = values(
        series.map((term, k) => k * term),
        sines,
      );
      const flux = rho.map((value, i) => conductivity(value) * fall[i]);
      series = series.map((term, k) => {
        const residual = coefficient(gain, cosines, k) + dt * k * coefficient(flux, sines, k);
        return (
          term - residual / (2 + 1.5 * dt * k * k * Math.max(conductivity(1), conductivity(3)))
        );
      });
    }
  }
  return (x: number) => series.reduce((sum, term, k) => sum + term * Math.cos(k * x), 0);
}
