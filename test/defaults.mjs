// `npm run accuracy:default -- [count] [first seed]`: the default answer on seeded problems that name no method,
// against one at 1e-5. With `--times` it is only timed. Build first.
import { parseArgs } from "node:util";
import * as kinreact from "kinreact";
import { muchFiner, trueError } from "./support/accuracy-problems.mjs";
import { everydayProblem } from "./support/everyday-problems.mjs";

/** The share of the answers that must meet their accuracy. */
const LEAST_MET = 0.95;
/** Fronts would spend the whole of the usual budget. */
const REFERENCE = { accuracy: 1e-5, budget: 6e7 };
/** A reference that stops short of this error cannot judge an answer, and a much finer run takes its place. */
const ROUGHEST_REFERENCE = 1e-4;

const { values, positionals } = parseArgs({
  options: { times: { type: "boolean" } },
  allowPositionals: true,
});
const [count = 200, first = 0] = positionals.map(Number);
const isMet = ({ warnings }) => !warnings.some(({ code }) => code === "accuracy-not-met");

const rows = [];
for (let seed = first; seed < first + count; seed++) {
  const config = everydayProblem(seed);
  const steady = !config.time;
  const answerTo = steady ? kinreact.steadyState : kinreact.simulate;
  const start = performance.now();
  const answer = await answerTo(config);
  const row = { seconds: (performance.now() - start) / 1000, isMet: isMet(answer), share: 0 };
  const cells = [seed, `${row.seconds.toFixed(2)} s`];
  if (!values.times) {
    const solved = await kinreact.solve(config, { ...REFERENCE, steady });
    const { x, v, time } = solved.error;
    const isRough = x + v + time > ROUGHEST_REFERENCE;
    const reference = isRough ? await answerTo(muchFiner(answer)) : solved;
    row.share = trueError(kinreact, answer, reference) / answer.accuracy;
    cells.push(
      `${row.share.toFixed(3)} of the accuracy`,
      `reference ${isRough ? "much finer" : (x + v + time).toExponential(0)}`,
    );
  }
  console.log([...cells, ...answer.warnings.map(({ code }) => code)].join("  "));
  rows.push(row);
}

const met = rows.filter((row) => row.isMet);
const seconds = rows.map((row) => row.seconds).sort((a, b) => a - b);
const worst = Math.max(...met.map(({ share }) => share));
console.log(`${met.length} of ${count} are met`);
console.log(`median ${seconds[count >> 1].toFixed(2)} s, longest ${seconds.at(-1).toFixed(1)} s`);
if (!values.times) console.log(`the largest error of those is ${worst.toFixed(2)} of the accuracy`);
if (!(worst <= 1) || met.length < LEAST_MET * count) process.exitCode = 1;
