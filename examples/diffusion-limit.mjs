// The passage from the kinetic to the diffusive regime, in one solver. It writes diffusion-limit.svg.
//
// At ε = 1 particles fly far between collisions, and the rare collisions set the pace. As ε falls
// the decay becomes that of diffusion, at the rate (D₁ ρ∞ + D₂/ρ∞³) / (1 + 1/ρ∞²) for this wave.
import { writeFileSync } from "node:fs";
import { diagnostics, simulate } from "kinreact";
import { plotComparison } from "kinreact/plot";

/** @type {Record<string, import("kinreact").Result>} */
const runs = {};
console.log("ε       rate    diffusion");
for (const epsilon of [1, 0.5, 0.25, 0.001]) {
  const result = await simulate({
    epsilon,
    // The figure follows the distance down many decades, which an accuracy does not cover and a tolerance does.
    space: { method: "dg", degree: 3 },
    grid: { nx: 12, nv: 32, length: "2*pi", vMax: 6 },
    chi2: "exp(-v^2)",
    initial: { f: "chi1*(2 + cos(x))", g: "chi2/(2 + cos(x))" },
    time: { end: 10, method: "esdirk4", tolerance: 1e-7 },
  });
  runs[`ε = ${epsilon}`] = result;

  const rho = result.rhoInf;
  const diffusion = (rho + 0.5 / rho ** 3) / (1 + 1 / rho ** 2);
  const fit = diagnostics.fittedRate(result, { from: 5 });
  console.log(String(epsilon).padEnd(7), fit?.rate.toFixed(3).padEnd(7), diffusion.toFixed(3));
}
writeFileSync("diffusion-limit.svg", plotComparison(runs));
