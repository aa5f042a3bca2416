// The benchmark's results as text.
import { TARGET_ERROR, timeToTarget } from "../suites/precision.mjs";

/**
 * @param {number} value
 * @returns {string}
 */
function short(value) {
  return value >= 100 || Number.isInteger(value) ? value.toFixed(0) : value.toPrecision(3);
}

/**
 * Text on the left, numbers on the right.
 * @param {string[][]} rows
 * @returns {string}
 */
function table(rows) {
  const widths = rows[0].map((_, n) => Math.max(...rows.map((row) => row[n].length)));
  /** @type {(cell: string, n: number) => string} */
  const pad = (cell, n) => (n === 0 ? cell.padEnd(widths[n]) : cell.padStart(widths[n]));
  return `${rows.map((row) => row.map(pad).join("  ").trimEnd()).join("\n")}\n`;
}

/**
 * Ratios are to the first contender.
 * @param {string} title
 * @param {Record<string, import("../suites/solvers.mjs").Score>} scores
 * @returns {string}
 */
export function formatScores(title, scores) {
  const [first] = Object.values(scores);
  const hasErrors = first.error !== undefined;
  const rows = Object.entries(scores).map(([name, { median, spread, runs, error }]) => [
    ...[`  ${name}`, short(median), `${(100 * spread).toFixed(0)}%`, String(runs)],
    ...[short(median / first.median), error?.toExponential(1) ?? ""],
  ]);
  return table([
    [title, "median ms", "spread", "runs", "ratio", hasErrors ? "error" : ""],
    ...rows,
  ]);
}

/**
 * @param {import("../suites/precision.mjs").Curves} curves
 * @returns {string}
 */
export function formatCurves(curves) {
  const rows = Object.entries(curves).flatMap(([name, points]) => {
    const time = timeToTarget(points);
    return points.map(({ setting, error, median, spread }, n) => [
      ...[n === 0 ? `  ${name}` : "", setting.toExponential(), error.toExponential(1)],
      ...[
        short(median),
        `${(100 * spread).toFixed(0)}%`,
        n === 0 && time < Infinity ? short(time) : "",
      ],
    ]);
  });
  const header = ["test3 to t = 10", "tolerance or step", "error", "median ms", "spread"];
  return table([[...header, `ms for ${TARGET_ERROR.toExponential()}`], ...rows]);
}

/**
 * @param {Record<string, import("../suites/overheads.mjs").Footprint>} memory
 * @returns {string}
 */
export function formatMemory(memory) {
  const rows = Object.entries(memory).map(([name, { first, unknowns, peak }]) => [
    `  ${name}`,
    ...[first / 1e6, first / unknowns, peak / 1e6].map(short),
  ]);
  return table([["memory", "wasm MB", "bytes an unknown", "process peak MB"], ...rows]);
}

/**
 * @param {ReturnType<typeof import("./targets.mjs").evaluateTargets>} targets
 * @returns {string}
 */
export function formatTargets(targets) {
  const rows = targets.map(({ what, value, target, holds }) => [
    ...[`  ${what}`, short(value)],
    ...[target, holds ? "" : "missed"],
  ]);
  return table([["targets", "measured", "target", ""], ...rows]);
}

/**
 * @param {Record<string, import("../suites/long-tasks.mjs").Playing>} playing
 * @returns {string}
 */
export function formatPlaying(playing) {
  const rows = Object.entries(playing).map(([name, { seconds, frames, longTasks }]) => [
    ...[`  ${name}`, short(seconds), short(frames / seconds)],
    longTasks.map(short).join(", ") || "none",
  ]);
  return table([["playing", "seconds", "frames a second", "tasks over 50 ms"], ...rows]);
}
