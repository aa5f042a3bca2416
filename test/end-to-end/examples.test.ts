import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cli, output, root, scratchFolder } from "../support/command.js";

const folder = scratchFolder();

test.each(readdirSync(join(root, "examples")).filter((name) => name.includes(".")))(
  "%s prints what it did before",
  (name) => {
    // A program may write a figure where it is run.
    const command = { json: "run", toml: "steady" }[name.split(".")[1]];
    const printed = command
      ? output(process.execPath, [cli, command, `examples/${name}`])
      : output(process.execPath, [join(root, "examples", name)], { cwd: folder.path });
    // Timings, round-off and work counts are not part of an example's answer.
    const answer = printed.replace(/^ {2}(mass drift|residual|work) .*\n/gm, "");
    expect(answer).toMatchSnapshot();
    if (name !== "photoluminescence.mjs") return;
    // Its last column is the gap to the diffusion equation, in percent.
    const gaps = Array.from(answer.matchAll(/([\d.]+)%$/gm), ([, gap]) => Number(gap));
    expect(gaps).toHaveLength(12);
    expect(Math.max(...gaps)).toBeLessThan(0.2);
  },
);
