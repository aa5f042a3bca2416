// A cloud of f and a cloud of g on opposite sides of the torus, advanced by hand.
import { createSimulation, diagnostics } from "kinreact";

const times = [0, 1, 5, 20];
const simulation = await createSimulation({
  grid: { length: 20, vMax: 6 },
  parameters: { height: 10 },
  initial: { f: "height*chi1*exp(-(x - 5)^2)", g: "height*chi2*exp(-(x - 15)^2)" },
  // The accuracy holds at the times that are saved.
  time: { end: 20, saveAt: times },
});
try {
  for (const t of times) {
    simulation.advanceTo(t);
    const { rhoF } = diagnostics.sample(simulation, simulation.state(), [5, 7]);
    console.log(
      `t = ${t}: ρ_f is ${rhoF[0].toFixed(2)} at x = 5, and ${rhoF[1].toFixed(2)} at x = 7`,
    );
  }
} finally {
  simulation.dispose();
}
