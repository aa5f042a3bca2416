// Seeded problems of the kinds that users pose: rings and slabs, contacts and flashes, from free flight to diffusion.

/** Numbers from 0 to 1, by Park and Miller's generator. */
function generator(seed) {
  let state = 1 + ((seed * 7919 + 104729) % 2147483646);
  const next = () => (state = (state * 48271) % 2147483647) / 2147483647;
  for (let n = 0; n < 5; n++) next();
  return next;
}

const short = (value) => Number(value.toPrecision(2));

/** A problem that names no method. It is a steady state if it has no `time`. A quarter are in SI units. */
export function everydayProblem(seed) {
  const random = generator(seed);
  const pick = (...choices) => choices[Math.floor(random() * choices.length)];
  const between = (low, high) => low * (high / low) ** random();
  const { length, speed, density } =
    random() < 0.25
      ? { length: short(between(1e-7, 1e-4)), speed: 1e5, density: 1e22 }
      : { length: short(between(1, 6)), speed: 1, density: 1 };
  const flight = length / speed;
  const paths = pick(0, between(0.1, 10), between(0.1, 10), between(10, 1000));
  const crossing = flight * (1 + paths / 5);
  const end = short(crossing * between(0.2, 6));
  const rate = (low, high) => short(between(low, high) / crossing);

  const s = `(x/${length})`;
  const boundary = pick(
    "periodic",
    "diffuse",
    "specular",
    "vacuum",
    { diffuse: short(1 - between(0.01, 0.5)) },
    {
      left: { f: `${3 * density}*chi1`, g: `${density / 3}*chi2` },
      right: pick("vacuum", "diffuse"),
    },
  );
  const shape = () =>
    pick(
      "1",
      `(1.5 + cos(${pick(2, 4, 6)}*pi*${s}))`,
      `(0.2 + exp(-((${s} - 0.5)/${short(between(0.06, 0.12))})^2))`,
      boundary === "periodic" ? `(2 + sin(2*pi*${s}))` : `exp(-${short(between(1, 10))}*${s})`,
      `(1 + 2*(${s} < 0.4))`,
    );
  const isSteady = random() < 0.15;
  const pulse = pick(
    `(t < ${short(end * between(0.05, 0.5))})`,
    `exp(-((t - ${short(end / 5)})/${short(end * between(0.01, 0.07))})^2)`,
  );
  const light = isSteady ? "steady" : pick("none", "steady", "flash");
  const power = density * rate(0.3, 10);
  const generation = {
    none: 0,
    steady: `${power}*${shape()}`,
    flash: `${power}*${shape()}*${pulse}`,
  };
  const traps = isSteady || random() < 0.6 ? rate(0.02, 1) : 0;
  const initial = { f: `${density}*chi1*${shape()}`, g: `${density}*chi2*${shape()}` };
  const saveAt = pick([], [short(end / 3)], [0, short(end / 20), short(end / 4)]);
  const curveAt = pick(undefined, undefined, { from: short(end / 1000), perDecade: 8 });
  return {
    grid: { length, vMax: speed * pick(6, 7, 12) },
    chi1: `exp(-(v/${speed})^2/2)`,
    chi2: `exp(-(v/${speed})^2${pick("/2", "/2", "")})`,
    boundary,
    reaction: { generation: generation[light], recombination: rate(0.1, 5) / density },
    scattering: { f: short(paths / flight), g: short((paths * between(0.5, 4)) / flight) },
    absorption: { f: traps, g: pick(traps, short(traps / 2)) },
    initial: light === "flash" && random() < 0.6 ? { f: 0, g: 0 } : initial,
    observables: pick({}, { light: "rhoF*g" }, { light: "rhoF*g", mass: "f" }),
    ...(!isSteady && { time: { end, saveAt, ...(curveAt && { curveAt }) } }),
  };
}
