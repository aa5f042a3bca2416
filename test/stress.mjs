// `npm run stress -- [count] [finite-volume|dg]`: runs and steady states of seeded random problems
// with walls. The tests take the first few hundred. Build first.
import * as kinreact from "kinreact";
import { examine, randomWalls } from "./support/random-walls.mjs";

const [count = "20000", space = "finite-volume"] = process.argv.slice(2);
const totals = { step: 0, steady: 0, negative: 0 };
for (const config of randomWalls(space, Number(count))) {
  const { faults } = await examine(kinreact, config);
  for (const [kind, message] of Object.entries(faults)) {
    totals[kind]++;
    console.error(`${message}\n  ${JSON.stringify(config)}`);
  }
}
console.log(
  `${count} problems by ${space}: ${totals.step} failed runs, ${totals.steady} failed steady states` +
    (space === "dg" ? "" : `, ${totals.negative} with a negative value`),
);
process.exitCode = space !== "dg" && Object.values(totals).some(Boolean) ? 1 : 0;
