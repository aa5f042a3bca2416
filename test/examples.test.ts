import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { output, root } from "./support/command.js";

test.each(readdirSync(join(root, "examples")).filter((name) => name !== "web"))(
  "%s prints what it did before",
  (name) => {
    const file = join("examples", name);
    const args = name.endsWith(".json") ? ["dist/cli.js", "run", file] : [file];
    // Timings, round-off and work counts are not part of an example's answer.
    const answer = output(process.execPath, args).replace(/^ {2}(mass drift|work) .*\n/gm, "");
    expect(answer).toMatchSnapshot();
  },
);
