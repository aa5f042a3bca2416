/** A summary as JSON, which holds its configuration and so serves as one. */
import { SUMMARY_VERSION } from "../../formats/config-text.js";
import type { ResolvedConfig } from "../../index.js";
import { version } from "../version.js";
import { writeWhole } from "./disk.js";

export function writeSummary(path: string, summary: object, config: ResolvedConfig): void {
  // An array of numbers stays on one line.
  const lists: string[] = [];
  const text = JSON.stringify(
    { formatVersion: SUMMARY_VERSION, version, ...summary, config },
    (_, value: unknown) =>
      Array.isArray(value) && typeof value[0] === "number"
        ? `\0${lists.push(JSON.stringify(value)) - 1}`
        : value,
    2,
  );
  const parts = text.split(/"\\u0000(\d+)"/).map((part, n) => (n % 2 ? lists[Number(part)] : part));
  writeWhole(path, [...parts, "\n"]);
}
