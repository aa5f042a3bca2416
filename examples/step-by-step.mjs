// A cloud of f and a cloud of g on opposite sides of the torus, advanced by hand.
import { createSimulation } from "kinreact";

const simulation = await createSimulation({
  grid: { nx: 201, nv: 24, length: 20, vMax: 6 },
  flux: "upwind",
  parameters: { height: 10 },
  initial: { f: "height*chi1*exp(-(x - 5)^2)", g: "height*chi2*exp(-(x - 15)^2)" },
  time: { end: 20, dt: 0.1 },
});
try {
  for (const t of [0, 1, 5, 20]) {
    simulation.advanceTo(t);
    const { rhoF } = simulation.state();
    const least = Math.min(...rhoF);
    const most = Math.max(...rhoF);
    console.log(`t = ${t}: ρ_f from ${least.toFixed(6)} to ${most.toFixed(6)}`);
  }
} finally {
  simulation.dispose();
}
