import { join } from "node:path";
import { describe, test } from "vitest";
import { sweep } from "../../ts/studies/index.js";
import { serveFolder, useBrowser } from "../support/browser.js";
import { small } from "../support/cases.js";
import { root } from "../support/command.js";
import { expectClose } from "../support/compare.js";

const base = {
  ...small,
  parameters: { a: 2, b: "2*a" },
  initial: { f: "chi1*(b + sin(2*x))", g: "chi2" },
  time: { end: 40, dt: 0.25 },
};

describe("in a browser", () => {
  const open = useBrowser();

  test("a sweep and a convergence study give the numbers of Node", async () => {
    const page = await open(await serveFolder(join(root, "dist")));
    const config = JSON.stringify(base);
    const options = { vary: { a: [1, 2] } };
    const [{ rows }, { rate }] =
      await page.evaluate(`import("/studies.browser.js").then(({ converge, sweep }) =>
      Promise.all([sweep(${config}, ${JSON.stringify(options)}), converge(${config}, { in: "dt", levels: 3 })]))`);
    const ours = await sweep(base, options);
    expectClose(
      rows.map((row) => row.rate),
      ours.rows.map((row) => row.rate),
      1e-12,
    );
    expectClose(rate.extrapolated, ours.rows[1].rate, 1e-4);
  });
});
