// `npm run accuracy -- [pattern]`: the error of `solve` on varied problems, against much finer runs.
// The tests take the quick ones. Build first.
import * as kinreact from "kinreact";
import { solve } from "kinreact/studies";
import { examine, rough, smooth } from "./support/accuracy-problems.mjs";

/** A rough problem that misses spends its whole budget, and its finer run takes ten times its last. */
const ROUGH_BUDGET = 3e7;

const wanted = new RegExp(process.argv[2] ?? "");
for (const [name, config] of Object.entries({ ...smooth, ...rough })) {
  if (!wanted.test(name)) continue;
  const budget = name in rough ? ROUGH_BUDGET : undefined;
  const shares = await examine({ ...kinreact, solve }, config, [1e-3, 1e-5, 1e-7], budget);
  const cells = shares.map((share) => (share === null ? "not met" : share.toFixed(3)).padStart(9));
  console.log(name.padEnd(30) + cells.join(""));
  if (shares.some((share) => (share === null ? name in smooth : !(share <= 1))))
    process.exitCode = 1;
}
