/** The coordinates in a file, against the nodes of the grid. Nothing is interpolated. */
import { brief } from "../config/errors.js";

export interface Axis {
  name: "x" | "v";
  nodes: Float64Array;
}

/** Single precision, and a few of its roundings, as a share of the largest node. */
const SINGLE = 4e-7;

/**
 * Gives a test of whether a label is node n, rounded to the digits that labels like these have. They
 * may have been written with so many decimals, or with so many significant digits.
 */
export function nodeMatcher(
  { nodes }: Axis,
  samples: number[],
): (label: number, n: number) => boolean {
  let digits = 1;
  let lastPlace = 0;
  for (const sample of samples) {
    const [mantissa, exponent] = Math.abs(sample).toExponential().split("e");
    const count = mantissa.replace(".", "").length;
    digits = Math.max(digits, count);
    lastPlace = Math.min(lastPlace, Number(exponent) - count + 1);
  }
  const slack = SINGLE * nodes[nodes.length - 1];
  const tolerances = nodes.map((node, n) => {
    const unit = 10 ** Math.max(lastPlace, Math.floor(Math.log10(Math.abs(node))) - digits + 1);
    const gaps = [n - 1, n + 1].map((other) => Math.abs(nodes[other] - node) || Infinity);
    return Math.min(0.51 * unit + slack, Math.min(...gaps) / 4);
  });
  return (label, n) => Math.abs(label - nodes[n]) <= tolerances[n];
}

/** The first label that is not the node in its place, or −1. */
export function firstMismatch(labels: number[], axis: Axis): number {
  const matches = nodeMatcher(axis, labels);
  return labels.findIndex((label, n) => !matches(label, n));
}

export function describeMismatch({ name, nodes }: Axis, label: number, n: number): string {
  const keys = name === "x" ? "grid.length and grid.nx" : "grid.vMax and grid.nv";
  const range = `from ${brief(nodes[0])} to ${brief(nodes[nodes.length - 1])}`;
  return (
    `${name} = ${label} stands where the grid has ${name} = ${brief(nodes[n], 9)}; sample the data ` +
    `at the grid's ${nodes.length} nodes, ${range}, or set ${keys} to those of the file`
  );
}

/** What is wrong with labels that should be the nodes in order, or count them from 0 or 1. */
export function checkLabels(
  labels: number[],
  axis: Axis,
): { place: number; reason: string } | undefined {
  const isCounted = [0, 1].some((first) => labels.every((label, n) => label === first + n));
  const place = isCounted ? -1 : firstMismatch(labels, axis);
  if (place < 0) return undefined;
  const isDescending = labels.every((label, n) => n === 0 || label < labels[n - 1]);
  const reason = isDescending
    ? `the values of ${axis.name} descend; put them in ascending order`
    : describeMismatch(axis, labels[place], place);
  return { place, reason };
}

/** The node that is nearest to a label, by bisection. */
export function nearestNode({ nodes }: Axis, label: number): number {
  let low = 0;
  let high = nodes.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (nodes[middle] <= label) low = middle;
    else high = middle;
  }
  return label - nodes[low] <= nodes[high] - label ? low : high;
}
