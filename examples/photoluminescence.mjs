// Time-resolved photoluminescence, in SI units. A laser pulse makes pairs near the front of a film. They
// diffuse, and are lost to traps and at both surfaces. The few that recombine give the light ∫ R ρ_f ρ_g dx.
// The free path is 1/500 of the film and the light is weak, so the diffusion equation's answer holds too.
import { writeFileSync } from "node:fs";
import { simulate } from "kinreact";
import { plotObservables } from "kinreact/plot";

const thickness = 500e-9; // m
const thermalSpeed = 1e5; // m/s
const diffusivity = 1e-4; // m²/s
const lifetime = 100e-9; // s
const radiative = 1e-16; // m³/s
const depth = 100e-9; // m, over which the laser is absorbed
const fluence = 1e11; // photons per m²
const arrival = 0.5e-9; // s
const width = 50e-12; // s, the standard deviation of the pulse
const times = [1e-9, 2e-9, 5e-9, 10e-9];

/**
 * A wall that loses the share l has the recombination velocity S = ⟨|v|⟩ l / (2 − l).
 * @param {number} velocity
 */
function filmWith(velocity) {
  const meanSpeed = thermalSpeed * Math.sqrt(2 / Math.PI);
  const lost = (2 * velocity) / (meanSpeed + velocity);
  const collisions = thermalSpeed ** 2 / diffusivity;
  return {
    parameters: { thermalSpeed, radiative, depth, fluence, arrival, width },
    grid: { length: thickness, vMax: 7 * thermalSpeed },
    chi1: "exp(-(v/thermalSpeed)^2/2)",
    chi2: "exp(-(v/thermalSpeed)^2/2)",
    reaction: {
      generation:
        "fluence*exp(-x/depth)/depth*(t < 2*arrival)*exp(-((t - arrival)/width)^2/2)/(sqrt(2*pi)*width)",
      recombination: radiative,
    },
    scattering: { f: collisions, g: collisions },
    absorption: { f: 1 / lifetime, g: 1 / lifetime },
    boundary: { diffuse: 1 - lost },
    initial: { f: 0, g: 0 },
    observables: { light: "radiative*rhoF*g" },
    time: { end: times.at(-1), saveAt: times },
  };
}

/**
 * The n-th root of k L = n π + 2 atan(h / k), by bisection. Its mode is cos(k x − atan(h / k)).
 * @param {number} n
 * @param {number} h S / D.
 */
function wavenumber(n, h) {
  let low = (n * Math.PI) / thickness;
  let high = low + Math.PI / thickness;
  for (let round = 0; round < 60; round++) {
    const k = (low + high) / 2;
    if (k * thickness < n * Math.PI + 2 * Math.atan(h / k)) low = k;
    else high = k;
  }
  return low;
}

/**
 * The light after the pulse, by the modes of ∂ρ/∂t = D ∂²ρ/∂x² − ρ/τ + G with D ∂ρ/∂x = ±S ρ at the surfaces.
 * @param {number} velocity
 * @param {number} t
 */
function byDiffusion(velocity, t) {
  const h = velocity / diffusivity;
  let sum = 0;
  for (let n = 0; n < 20; n++) {
    const k = wavenumber(n, h);
    const phase = Math.atan(h / k);
    /** @param {number} x */
    const antiderivative = (x) =>
      (Math.exp(-x / depth) * (k * depth * Math.sin(k * x - phase) - Math.cos(k * x - phase))) /
      (1 + (k * depth) ** 2);
    const share = fluence * (antiderivative(thickness) - antiderivative(0));
    const rate = 1 / lifetime + diffusivity * k ** 2;
    const amplitude = share * Math.exp((rate * width) ** 2 / 2 - rate * (t - arrival));
    if (rate * width ** 2 < t - arrival)
      sum += amplitude ** 2 / (thickness / 2 + h / (k ** 2 + h ** 2));
  }
  return radiative * sum;
}

console.log("S (m/s)  t (ns)  photons/(m² s)  by diffusion  gap");
for (const velocity of [1, 10, 100]) {
  const result = await simulate({ ...filmWith(velocity), accuracy: 1e-4 });
  for (const { message } of result.warnings) console.warn(message);
  for (const t of times) {
    const found = result.history.light[result.history.t.indexOf(t)];
    const expected = byDiffusion(velocity, t);
    const columns = [
      String(velocity).padEnd(7),
      (t * 1e9).toFixed(0).padEnd(6),
      found.toExponential(2).padEnd(14),
      expected.toExponential(2).padEnd(12),
      `${(100 * Math.abs(found / expected - 1)).toFixed(2)}%`,
    ];
    console.log(columns.join("  "));
  }
  writeFileSync(`photoluminescence-${velocity}.svg`, plotObservables(result));
}
