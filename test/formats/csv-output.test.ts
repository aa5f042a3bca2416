import { expect, test } from "vitest";
import { formatCsv } from "../../ts/formats/index.js";

test("text in a CSV file stays text", () => {
  const columns = { "=a": ["=1+1", 'say "a", b', "-x"], b: [-1.5, NaN, 1e-300] };
  expect(formatCsv(columns)).toBe(`"'=a",b\n"'=1+1",-1.5\n"say ""a"", b",\n"'-x",1e-300\n`);
});
