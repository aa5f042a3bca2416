// What `solve` costs beside the one run that gives its answer, and with fronts beside a run that is set by hand.
import { readFileSync } from "node:fs";
import { simulate, steadyState } from "kinreact";
import { parseConfig } from "kinreact/formats";
import { solve } from "kinreact/studies";
import { race } from "./timing.mjs";
import { contactByHand, wavesOnARing as waves } from "./workloads.mjs";

/** @type {Record<string, [import("kinreact").Config, number]>} */
const problems = {
  "Test 3 to 1e-5": [{ preset: "test3" }, 1e-5],
  "waves to 1e-3": [waves, 1e-3],
  "waves to 1e-7": [waves, 1e-7],
  "ε = 1e-3 to 1e-5": [{ ...waves, epsilon: 1e-3 }, 1e-5],
  "diffuse walls to 1e-4": [{ ...waves, boundary: "diffuse" }, 1e-4],
  "the steady lit slab to 1e-7": [
    {
      ...parseConfig(readFileSync(new URL("../../examples/lit-slab.toml", import.meta.url))),
      time: null,
    },
    1e-7,
  ],
};

/** @type {(work: () => Promise<unknown>) => () => Promise<{ milliseconds: number }>} */
const timed = (work) => async () => {
  const start = performance.now();
  await work();
  return { milliseconds: performance.now() - start };
};

/** @returns {Promise<Record<string, Record<string, import("./timing.mjs").Timing>>>} */
export async function raceAccuracy() {
  /** @type {Awaited<ReturnType<typeof raceAccuracy>>} */
  const times = {};
  for (const [name, [config, accuracy]] of Object.entries(problems)) {
    const search = () =>
      config.time === null
        ? solve(config, { accuracy, steady: true })
        : solve(config, { accuracy });
    const answer = await search();
    if (answer.error.x + answer.error.v + answer.error.time > accuracy)
      throw new Error(`${name} was not met`);
    const last = () => (config.time === null ? steadyState : simulate)(answer.config);
    times[name] = await race({ "its last run": timed(last), solve: timed(search) });
  }
  return times;
}

/** @type {(path: string) => { config: import("kinreact").Config }} */
const read = (path) => JSON.parse(readFileSync(new URL(path, import.meta.url), "utf8"));

/** Three problems with fronts to 1e-6, and a run of the first that is tuned by hand to 3e-7. */
export async function raceFronts() {
  const searches = ["contact", "draining", "two-halves"].map((name) => {
    const { config } = read(`../../test/fixtures/fronts/${name}.json`);
    return [name, timed(() => solve(config, { accuracy: 1e-6 }))];
  });
  return race(
    { "by hand": timed(() => simulate(contactByHand)), ...Object.fromEntries(searches) },
    undefined,
    3,
  );
}
