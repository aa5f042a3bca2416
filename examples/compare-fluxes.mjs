// The paper's Test 3 with each flux: how close to equilibrium is it at t = 10?
import { simulate } from "kinreact";

for (const flux of /** @type {const} */ (["lax-friedrichs", "upwind", "centered"])) {
  const { history, warnings } = await simulate({
    preset: "test3",
    flux,
    time: { end: 10, dt: 0.1, dtMax: null },
  });
  const distance = history.distance[history.t.length - 1];
  console.log(flux.padEnd(16), distance.toExponential(6), ...warnings.map(({ code }) => code));
}
