// The equation's decay rate against the length of the torus and against ρ∞. It writes two-regimes.svg.
//
// On a short torus the continuous spectrum sets the pace, at min(ρ∞, 1/ρ∞). On a long one diffusion
// does, at k² (ρ∞³ + 1/ρ∞) / (ρ∞² + 1) for the longest wave, k = 2π / length.
import { writeFileSync } from "node:fs";
import { plotSweep } from "kinreact/plot";
import { sweep } from "kinreact/studies";

const rates = await sweep(
  { initial: { f: "rho*chi1", g: "chi2/rho" } },
  {
    vary: {
      "parameters.rho": [1, 2, 4, 8],
      "grid.length": { from: 1, to: 1000, count: 46, scale: "log" },
    },
    spectrumOnly: true,
  },
);
writeFileSync("two-regimes.svg", plotSweep(rates));

console.log("ρ∞  length  rate      reaction  diffusion");
for (const { values, equationRate: rate } of rates.rows) {
  const rho = Number(values["parameters.rho"]);
  const length = Number(values["grid.length"]);
  if (![1, 1000].includes(length)) continue;
  const diffusion = (((2 * Math.PI) / length) ** 2 * (rho ** 3 + 1 / rho)) / (rho ** 2 + 1);
  const cells = [rate, 1 / rho, diffusion].map((value) => value?.toExponential(2).padEnd(8));
  console.log(String(rho).padEnd(3), String(length).padEnd(7), cells.join("  ").trimEnd());
}
