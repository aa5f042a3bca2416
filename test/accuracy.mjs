// `npm run accuracy -- [pattern]`: the error of `solve` on varied problems, against much finer runs.
// The tests take the quick ones. Build first.
import * as kinreact from "kinreact";
import { solve } from "kinreact/studies";
import { examine, hidden, rough, smooth } from "./support/accuracy-problems.mjs";
import { everydayProblem } from "./support/everyday-problems.mjs";

/** These jump in x and in v at once. They spend their whole budget, so it is a small one. */
const oblique = ["a box", "a disc"];
const OBLIQUE_BUDGET = 3e7;

const everyday = Object.fromEntries(
  Array.from({ length: 60 }, (_, seed) => [`everyday ${seed}`, everydayProblem(seed)]),
);

/** With fronts, the run that would check a tighter accuracy takes many minutes. */
function accuraciesOf(name, { time }) {
  if (name in smooth || !time) return [1e-3, 1e-5, 1e-7];
  if (name in everyday) return [1e-3];
  return name in hidden ? [1e-3, 1e-4] : [1e-3, 1e-5];
}

const wanted = new RegExp(process.argv[2] ?? "");
for (const [name, config] of Object.entries({ ...smooth, ...hidden, ...rough, ...everyday })) {
  if (!wanted.test(name)) continue;
  const mustMeet = !oblique.includes(name);
  const budget = mustMeet ? undefined : OBLIQUE_BUDGET;
  const shares = await examine({ ...kinreact, solve }, config, accuraciesOf(name, config), budget);
  const cells = shares.map((share) => (share === null ? "not met" : share.toFixed(3)).padStart(9));
  console.log(name.padEnd(34) + cells.join(""));
  if (shares.some((share) => (share === null ? mustMeet : !(share <= 1)))) process.exitCode = 1;
}
