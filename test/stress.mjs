// `npm run stress -- [count] [finite-volume|dg|samples]`: runs and steady states of seeded random problems
// with walls. It fails if more of them fail than are known to, or if a failure of dg is slow or
// names no place. The tests take the first few hundred. Build first.
import * as kinreact from "kinreact";
import {
  examine,
  knownFailures,
  poorFailures,
  randomSamples,
  randomWalls,
  risenFailures,
} from "./support/random-walls.mjs";

const [given, space = "finite-volume"] = process.argv.slice(2);
const known = knownFailures[space];
const count = Number(given ?? known?.problems);
if (!known || !Number.isInteger(count) || count < 1) {
  console.error("Usage: npm run stress -- [count] [finite-volume|dg|samples]");
  process.exit(2);
}

const totals = { step: 0, steady: 0, negative: 0 };
const outcomes = [];
const problems =
  space === "samples" ? randomSamples("finite-volume", count) : randomWalls(space, count);
for (const [index, config] of problems.entries()) {
  const { faults, errors, iterations } = await examine(kinreact, config);
  outcomes.push({ errors, iterations });
  for (const [kind, message] of Object.entries(faults)) {
    totals[kind]++;
    console.error(`problem ${index}, ${kind}: ${message}\n  ${JSON.stringify(config)}`);
  }
}
console.log(
  `${count} problems by ${space}: ${totals.step} failed runs, ${totals.steady} failed steady states` +
    (space === "dg" ? "" : `, ${totals.negative} with a negative value`),
);
const poor = space === "dg" ? poorFailures(outcomes) : [];
for (const complaint of [...risenFailures(space, count, totals), ...poor]) {
  console.error(complaint);
  process.exitCode = 1;
}
