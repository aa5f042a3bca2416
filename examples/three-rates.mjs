// The paper's Test 1: the rate that a run shows, the exact rate, and the paper's bound on it.
import { diagnostics, simulate, spectrum } from "kinreact";

/** @type {Record<string, import("kinreact").Config>} */
const schemes = {
  "λ = Δx/2Δt": {},
  "λ = v*/2": { lambda: null },
  upwind: { flux: "upwind" },
  centered: { flux: "centered" },
};

console.log("flux        fitted  exact   bound");
for (const [name, scheme] of Object.entries(schemes)) {
  const result = await simulate({ preset: "test1", ...scheme });
  const fitted = diagnostics.fittedRate(result, { from: 30, to: 50 });
  const { discreteRate } = await spectrum(result.config);
  const { rateBound } = diagnostics.constants(result);
  const rates = [fitted?.rate.toFixed(4), discreteRate.toFixed(4), rateBound?.toExponential(1)];
  console.log(name.padEnd(11), rates.map((rate) => rate ?? "none").join("  "));
}
// The centered run decays faster than its exact rate: smooth data leave its slowest mode at rest.
