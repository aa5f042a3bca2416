/** The `tables` key: measured curves that expressions call. */
import { invalid, isList, show } from "./errors.js";
import type { Rows } from "./expression/table.js";
import { functions } from "./expression/tree.js";
import { asFile, unreadFile } from "./file-names.js";
import { count, limits } from "./limits.js";
import { type Definitions, requireName, resolveParameters } from "./numbers.js";
import type { Config } from "./schema.js";

export type Tables = Record<string, Rows>;

/** What keeps the argument of a row from following that of the row before, and the cure. */
export function describeDisorder(rows: Rows, row: number): string | undefined {
  if (row === 0 || rows[row][0] > rows[row - 1][0]) return undefined;
  const cure =
    rows[row][0] === rows[row - 1][0]
      ? "keep one row for it, or for a jump move the second a little further"
      : rows.every(([argument], n) => n === 0 || argument < rows[n - 1][0])
        ? "reverse the order of the rows"
        : "sort the rows";
  return `the argument ${rows[row][0]} follows ${rows[row - 1][0]}, but the arguments must rise; ${cure}`;
}

function resolveRows(path: string, given: ArrayLike<unknown>): Rows {
  if (given.length < 2) {
    throw invalid(path, `must have 2 rows or more, got ${given.length}; add the other end`);
  }
  const isNumber = (cell: unknown): boolean =>
    typeof cell === "number" && Math.abs(cell) <= limits.magnitude;
  const rows = Array.from(given, (row, n): Rows[number] => {
    const cells = isList(row) ? Array.from(row) : [row];
    // Adding 0 drops the sign of a zero, as JSON would.
    if (cells.length === 2 && cells.every(isNumber))
      return [Number(cells[0]) + 0, Number(cells[1]) + 0];
    const got = cells.length === 2 ? `[${cells.map(show).join(", ")}]` : show(row);
    throw invalid(
      path,
      `has ${got} in row ${n}; make each row two finite numbers, [argument, value]`,
    );
  });
  for (let row = 1; row < rows.length; row++) {
    const disorder = describeDisorder(rows, row);
    if (disorder) throw invalid(path, `does not rise in row ${row}: ${disorder}`);
  }
  return rows;
}

function resolveTables({ tables, parameters }: Config): Tables {
  let total = 0;
  const entries = Object.entries(tables ?? {}).flatMap(([name, value]): [string, Rows][] => {
    const given = asFile(value);
    if (given === null || given === undefined) return [];
    const path = `tables.${name}`;
    requireName("tables", name, given);
    if (Object.hasOwn(functions, name) || name === "if" || name === "t") {
      throw invalid(path, `would hide the built-in ${name}; choose another name`);
    }
    if (Object.hasOwn(parameters ?? {}, name) && (parameters?.[name] ?? null) !== null) {
      throw invalid(path, `has the name of parameters.${name}; rename one of them`);
    }
    if (typeof given === "string") {
      throw invalid(path, `is ${show(given)}; give rows, or a file as { "file": "curve.csv" }`);
    }
    if (!isList(given)) throw unreadFile(path, given.file);
    total += given.length;
    if (total > limits.tableRows) {
      const limit = `the limit of ${count(limits.tableRows)} rows for all tables`;
      throw invalid(path, `has ${count(given.length)} rows, which passes ${limit}; thin it out`);
    }
    return [[name, resolveRows(path, given)]];
  });
  return Object.fromEntries(entries);
}

/** `tables` is absent where there are none, so that a configuration without them stays as it was. */
export function resolveDefinitions(config: Config): {
  parameters: Record<string, number>;
  tables?: Tables;
} {
  const tables = resolveTables(config);
  const parameters = resolveParameters(config.parameters ?? {}, tables);
  return { parameters, ...(Object.keys(tables).length > 0 && { tables }) };
}

/** The names that the expressions of a configuration may use. */
export function definitionsOf(config: ReturnType<typeof resolveDefinitions>): Definitions {
  return { ...config.parameters, ...config.tables };
}
