// The benchmark's results as text.
import { timeToReach } from "../suites/tuning.mjs";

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
 * @param {Record<string, import("../suites/timing.mjs").Timing>} scores
 * @returns {string}
 */
export function formatScores(title, scores) {
  const [first] = Object.values(scores);
  const rows = Object.entries(scores).map(([name, { median, spread, runs }]) => [
    `  ${name}`,
    short(median),
    `${(100 * spread).toFixed(0)}%`,
    String(runs),
    short(median / first.median),
  ]);
  return table([[title, "median ms", "spread", "runs", "ratio"], ...rows]);
}

/**
 * @param {string} title
 * @param {import("../suites/tuning.mjs").Curves} curves
 * @returns {string}
 */
export function formatCurves(title, curves) {
  const rows = Object.entries(curves).flatMap(([name, points]) =>
    points.map(({ goal, nx, setting, error, median, spread }, n) => [
      n === 0 ? `  ${name}` : "",
      goal.toExponential(),
      String(nx),
      setting,
      error.toExponential(1),
      short(median),
      `${(100 * spread).toFixed(0)}%`,
      short(median / timeToReach(curves, "kinreact", goal)),
    ]),
  );
  const header = ["goal", "nx", "tolerance or steps", "error", "median ms", "spread", "ratio"];
  return table([[title, ...header], ...rows]);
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
    `  ${what}`,
    short(value),
    target,
    holds ? "" : "missed",
  ]);
  return table([["targets", "measured", "target", ""], ...rows]);
}

/**
 * @param {Record<string, import("../suites/long-tasks.mjs").Playing>} playing
 * @returns {string}
 */
export function formatPlaying(playing) {
  const rows = Object.entries(playing).map(([name, { seconds, frames, longTasks }]) => [
    `  ${name}`,
    short(seconds),
    short(frames / seconds),
    longTasks.map(short).join(", ") || "none",
  ]);
  return table([["playing", "seconds", "frames a second", "tasks over 50 ms"], ...rows]);
}
