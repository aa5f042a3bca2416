/** The rates or the currents of a sweep against one of its keys, with a line for each value of the others. */
import { sides } from "../config/boundary.js";
import { resolveReal } from "../config/numbers.js";
import { cellOf } from "../formats/study-tables.js";
import type { CurrentName } from "../simulation/result.js";
import type { Sweep, SweepRow } from "../studies/sweep.js";
import { lineColours, viridisText } from "./colours.js";
import { digitsToTellApart, short } from "./labels.js";
import { type Chart, type Line, lineFigure } from "./lines.js";
import { extent, pickEvenly, type Point } from "./thinning.js";

const MOST_LINES = 10;
const MOST_POINTS = 400;
const MOST_DOTS = 40;
const MOST_WORDS = 5;
/** Rates that span this factor get a logarithmic axis. */
const WIDE = 20;

function label(value: unknown, length = 32, digits = 6): string {
  const cell = cellOf(value);
  const text = typeof cell === "number" ? short(cell, digits) : cell.replace(/\p{Cc}/gu, " ");
  // Long names, such as those of files, tend to differ at an end.
  const head = Math.floor(length / 2);
  return text.length > length ? `${text.slice(0, head)}…${text.slice(head + 1 - length)}` : text;
}

/** A number, or a constant expression such as 2*pi. NaN for anything else. */
function numberOf(value: unknown): number {
  try {
    return resolveReal("", value, {}, "any");
  } catch {
    return NaN;
  }
}

/** Whether they crowd towards the small end, as those of a logarithmic range do. */
function isGeometric(values: number[]): boolean {
  const [least, most] = extent(values);
  const median = [...values].sort((a, b) => a - b)[Math.floor((values.length - 1) / 2)];
  return (
    least > 0 && most >= 8 * least && 2 * median < Math.sqrt(least * most) + (least + most) / 2
  );
}

interface Axis {
  key: string;
  places: Map<unknown, number>;
  isNumeric: boolean;
}

/** The key with the most numbers, or else with the most words. */
function chooseAxis({ keys, rows }: Sweep): Axis {
  const axes = keys.map((key): Axis => {
    const distinct = [...new Set(rows.map(({ values }) => values[key]))];
    const numbers = distinct.map(numberOf);
    const isNumeric = numbers.every(Number.isFinite);
    return {
      key,
      isNumeric,
      places: new Map(distinct.map((value, n) => [value, isNumeric ? numbers[n] : n])),
    };
  });
  const merit = ({ places, isNumeric }: Axis): number =>
    places.size + (isNumeric && places.size > 1 ? rows.length : 0);
  return axes.reduce((best, next) => (merit(next) > merit(best) ? next : best));
}

/** The rows that differ in that key alone, with a name for them. */
function series(
  { keys, rows, together = [] }: Sweep,
  axis: Axis,
): { name: string; rows: SweepRow[] }[] {
  const tied = together.find((group) => group.includes(axis.key)) ?? [axis.key];
  const others = keys.filter((key) => !tied.includes(key));
  const digits = others.map((key) =>
    digitsToTellApart(
      rows.map(({ values }) => Number(cellOf(values[key]))).filter(Number.isFinite),
      6,
    ),
  );
  const groups = new Map<string, { name: string; rows: SweepRow[] }>();
  for (const row of rows) {
    const identity = JSON.stringify(others.map((key) => cellOf(row.values[key])));
    const name = (): string =>
      others
        .map(
          (key, n) =>
            `${key.replace(/^parameters\./, "")} = ${label(row.values[key], 32, digits[n])}`,
        )
        .join(", ");
    const group = groups.get(identity) ?? { name: name(), rows: [] };
    groups.set(identity, group);
    group.rows.push(row);
  }
  return [...groups.values()];
}

/**
 * The equation's rates as lines, the scheme's dotted, and fitted ones as rings; beside them, the final distances. Of steady states,
 * the currents through each wall.
 */
export function plotSweep(sweep: Sweep): string {
  const axis = chooseAxis(sweep);
  const all = series(sweep, axis);
  const shown = pickEvenly(all, MOST_LINES);
  const draw = (
    column:
      | "rate"
      | "equationRate"
      | "fittedRate"
      | "distance"
      | "rhoInf"
      | "rhoGInf"
      | CurrentName
      | { observable: string },
  ): Line[] =>
    shown.map(({ name, rows }, n) => {
      const points = rows.map((row): Point => [
        axis.places.get(row.values[axis.key]) ?? NaN,
        (typeof column === "string" ? row[column] : row.observables?.[column.observable]) ?? NaN,
      ]);
      return {
        label: column === "fittedRate" ? "" : name,
        colour:
          shown.length > lineColours.length
            ? viridisText((0.9 * n) / (shown.length - 1))
            : lineColours[n],
        isDot: !axis.isNumeric,
        isRing: column === "fittedRate",
        hasMarks: points.length <= MOST_DOTS,
        points: pickEvenly(
          points.sort(([a], [b]) => a - b),
          column === "fittedRate" ? MOST_DOTS : MOST_POINTS,
        ),
      };
    });

  const words = pickEvenly([...axis.places], MOST_WORDS);
  const x: Chart["x"] = axis.isNumeric
    ? { isLogarithmic: isGeometric([...axis.places.values()]) }
    : {
        ticks: words.map(([value, place]) => [place, label(value, Math.floor(48 / words.length))]),
      };
  const chart = (yLabel: string, lines: Line[], isLogarithmic: boolean): Chart => ({
    lines,
    x,
    xLabel: axis.key,
    yLabel,
    isLogarithmic,
  });
  const omitted: Line[] =
    shown.length < all.length
      ? [{ label: `${shown.length} of ${all.length} lines`, colour: "none", points: [] }]
      : [];
  const names = new Set(sweep.rows.flatMap(({ observables = {} }) => Object.keys(observables)));
  const observed = [...names].map((observable) => chart(observable, draw({ observable }), false));
  if (sweep.isSteady) {
    const both = (f: Line[], g: Line[]): Line[] => [
      ...f,
      ...g.map((line) => ({ ...line, label: "", dashes: "8 4", isRing: !axis.isNumeric })),
      { label: "f", colour: "#222", isDot: !axis.isNumeric, points: [] },
      { label: "g", colour: "#222", dashes: "8 4", isRing: !axis.isNumeric, points: [] },
      ...omitted,
    ];
    const charts = sides
      .filter((side) =>
        sweep.rows.some((row) => Boolean(row[`${side}CurrentF`]) || row[`${side}CurrentG`]),
      )
      .map((side) =>
        chart(
          `current through the ${side} wall`,
          both(draw(`${side}CurrentF`), draw(`${side}CurrentG`)),
          false,
        ),
      );
    if (charts.length < 2)
      charts.push(chart("mean density", both(draw("rhoInf"), draw("rhoGInf")), false));
    return lineFigure(`Steady states against ${axis.key}`, [...charts, ...observed]);
  }
  const rates = sweep.rows.flatMap(({ rate, equationRate }) => [rate ?? 0, equationRate ?? 0]);
  const [least, most] = extent(rates.filter((rate) => rate > 0));
  const has = (column: keyof SweepRow): boolean =>
    sweep.rows.some((row) => (row[column] ?? null) !== null);
  const differ = sweep.rows.some(
    ({ rate, equationRate }) => rate !== null && rate !== equationRate,
  );
  // Where the values are words there are only dots, and those of two kinds would look alike.
  const leadsWithEquation =
    has("equationRate") &&
    (axis.isNumeric || !differ) &&
    sweep.rows.every(({ rate, equationRate }) => rate === null || typeof equationRate === "number");
  const [main, second] = leadsWithEquation
    ? (["equationRate", "rate"] as const)
    : (["rate", "equationRate"] as const);
  const mainLabel = leadsWithEquation ? "the equation's rate" : "exact rate as Δt → 0";
  const beside = differ && has(second) && axis.isNumeric ? draw(second) : [];
  const besideLabel = leadsWithEquation ? "the scheme's" : "the equation's";
  const others: Line[] = [
    ...(beside.length > 0
      ? [{ label: besideLabel, colour: "#222", dashes: "2 4", points: [] }]
      : []),
    ...(has("fittedRate")
      ? [{ label: "fitted rate", colour: "#222", isRing: true, points: [] }]
      : []),
  ];
  const own: Line = { label: mainLabel, colour: "#222", isDot: !axis.isNumeric, points: [] };
  const keys = [...(others.length > 0 ? [own, ...others] : []), ...omitted];
  const dotted = beside.map((line) => ({ ...line, label: "", dashes: "2 4", hasMarks: false }));
  return lineFigure(`Decay rates against ${axis.key}`, [
    chart(
      others.length > 0 ? "decay rate" : mainLabel.replace("rate", "decay rate"),
      [...draw(main), ...dotted, ...draw("fittedRate"), ...keys],
      most >= WIDE * least,
    ),
    ...(has("distance") ? [chart("final distance ‖F − F∞‖", draw("distance"), true)] : []),
    ...observed,
  ]);
}
