import { describe, expect, test } from "vitest";
import { formatNpz, parseValues } from "../../ts/formats/index.js";
import { ConfigError, simulate } from "../../ts/index.js";

const grid = { nx: 3, nv: 4, length: 3, vMax: 2 };
const x = [0.5, 1.5, 2.5];
const v = [-1.5, -0.5, 0.5, 1.5];
const values = [5, 6, 7, 8, 9, 8.5, 7, 6, 1, 2, 3, 4];
const profile = [1, 2, 2, 1];
const rows = x.map((_, i) => values.slice(4 * i, 4 * i + 4));

const csv = (header: string, body: unknown[][]) => [header, ...body, ""].join("\n");
const long = (header: string, row) =>
  csv(
    header,
    values.map((f, k) => row({ k, i: k >> 2, j: k % 4, x: x[k >> 2], v: v[k % 4], f })),
  );
const alongV = (header: string, row) =>
  csv(
    header,
    profile.map((chi, j) => row({ j, v: v[j], chi })),
  );
const fortran = (list: number[], perLine: number) =>
  list
    .map((value, k) => `  ${value.toFixed(8)}${(k + 1) % perLine ? "" : "\n"}`)
    .join("")
    .replace(/\n?$/, "\n");

describe("columns are chosen by their header", () => {
  test.each(
    Object.entries({
      "pandas' index": long(",x,v,f", ({ k, x, v, f }) => [k, x, v, f]),
      "an index last": long("f,v,x,", ({ k, x, v, f }) => [f, v, x, k]),
      "v before x": long("v,x,f", ({ x, v, f }) => [v, x, f]),
      "the value first": long("f,x,v", ({ x, v, f }) => [f, x, v]),
      "both species": long("x,v,g,f", ({ x, v, f }) => [x, v, 99, f]),
      "units and a time": long("t,X (m),V [m/s],density", ({ x, v, f }) => [0, x, v, f]),
      "indices and coordinates": long("i,j,x,v,f", ({ i, j, x, v, f }) => [i, j, x, v, f]),
      "indices from 1": long("i,j,f", ({ i, j, f }) => [i + 1, j + 1, f]),
      "NumPy's commented header": long("# v,x,f", ({ x, v, f }) => [v, x, f]),
      "R's quotes": long('"","x","v","f"', ({ k, x, v, f }) => [`"${k + 1}"`, x, v, f]),
      "a Series": long(",0", ({ k, f }) => [k, f]),
      "a Series with two levels": long("x,v,0", ({ x, v, f }) => [x, v, f]),
      "a pivot table": csv(
        `x\\v,${v}`,
        rows.map((row, i) => [x[i], ...row]),
      ),
      "a pivot table with an index": csv(
        `,x,${v}`,
        rows.map((row, i) => [i, x[i], ...row]),
      ),
      "MATLAB's blocks of columns": [
        ["Columns 1 through 3", 0, 3],
        ["Column 4", 3, 4],
      ]
        .map(
          ([title, from, to]) =>
            `  ${title}\n\n${rows.map((row) => fortran(row.slice(from, to), 4)).join("")}\n`,
        )
        .join(""),
      "pandas' header and no index": csv("0,1,2,3", rows),
      "Fortran's list, wrapped": fortran(values, 5),
      "Fortran's rows, each wrapped": rows.map((row) => fortran(row, 3)).join(""),
    }),
  )("initial data with %s", (_how, text) => expect(parseValues(text, "f", grid)).toEqual(values));

  test.each(
    Object.entries({
      "pandas' index": alongV(",v,chi", ({ j, v, chi }) => [j, v, chi]),
      "both profiles": alongV("v,chi1,chi2", ({ v, chi }) => [v, 9, chi]),
      "v last": alongV("χ₂,v", ({ v, chi }) => [chi, v]),
      "a Series": alongV(",0", ({ j, chi }) => [j, chi]),
      "a Series over v": alongV(",0", ({ v, chi }) => [v, chi]),
      "Fortran's list, wrapped": fortran(profile, 3),
    }),
  )("a profile with %s", (_how, text) => expect(parseValues(text, "chi2", grid)).toEqual(profile));
});

test.each([
  ["1.0e-03", 1e-3],
  ["1.0e+04", 1e4],
])("MATLAB's common factor %s is applied", (text, factor) => {
  for (const perLine of [1, 4, 12]) {
    const read = parseValues(`f =\n\n   ${text} *\n\n${fortran(values, perLine)}`, "f", grid);
    values.forEach((value, k) => expect(read[k] / factor).toBeCloseTo(value, 14));
  }
});

describe("no label becomes data, and no coordinate goes unchecked", () => {
  const indexed = (cell: string) =>
    csv(
      ",0,1,2,3",
      rows.map((row, i) => [i, ...row.with(1, cell)]),
    );
  const positioned = (header: string, at = x) =>
    csv(
      header,
      rows.map((row, i) => [at[i], ...row]),
    );

  test.each([
    ["f", positioned(",-9,-3,3,9"), "line 1: v = -9 stands where the grid has v = -1.5"],
    ["f", positioned("x/v,-9,-3,3,9"), "line 1: v = -9 stands where the grid has v = -1.5"],
    ["f", positioned(`,${v}`, [0, 1.5, 3]), "x = 0 stands where the grid has x = 0.5"],
    ["f", csv("0,1,2,3", rows.slice(1)), "a row is missing"],
    ["f", csv(`${v}`, rows.slice(1)), "a row is missing"],
    ["f", csv("0,1,2,3", rows.with(1, ["", "", "", ""])), "line 3: the row is empty"],
    ["f", indexed(""), 'column 3, under "1", has no number'],
    ["f", indexed("NaN"), 'column 3, under "1", has no number'],
    ["f", csv("a,b,c,d", rows.with(0, ["#N/A", 1, 2, 3])), 'line 2: cell 1 is "#N/A"'],
    ["f", indexed("inf"), 'column 3, under "1", has no number'],
    [
      "f",
      csv(
        ",0,1,2",
        rows.map((row, i) => [i, ...row.slice(1)]),
      ),
      /column is missing|header has 3/,
    ],
    ["f", long("x,v,f", ({ i, v, f }) => [1.5 * i, v, f]), "line 2: x = 0 stands where"],
    ["f", long("x,v,f", ({ k, x, v, f }) => [x, v, k ? f : "NaN"]), 'line 2: cell 3 is "NaN"'],
    ["f", long("x,v,f", ({ k, x, v, f }) => [x, k ? v : -0.5, f]), "given twice"],
    ["f", long("x,v,f,g", ({ x, v, f }) => [x, v, "", f]), 'under "f", has no number'],
    ["f", long("x,v,a,b", ({ x, v, f }) => [x, v, f, f]), "one column named f"],
    ["f", long(",0", ({ k, f }) => [11 - k, f]), "the index is 11"],
    ["chi1", alongV("speed,weight", ({ j, chi }) => [6 * j - 9, chi]), "v = -9 stands where"],
    ["chi1", alongV("v,chi", ({ j, chi }) => [-2 + (4 * j) / 3, chi]), "v = -2 stands where"],
  ] as const)("in %s (%#)", (kind, text, message) => {
    expect(() => parseValues(text, kind, grid)).toThrow(ConfigError);
    expect(() => parseValues(text, kind, grid)).toThrow(message);
  });
});

test("a run's solution.npz gives its last state, on its own grid only", async () => {
  const result = await simulate({
    grid,
    initial: { f: values, g: 1 },
    time: { end: 0.1, saveAt: [0, 0.05] },
  });
  const bytes = await formatNpz(result);
  for (const kind of ["f", "g"] as const) {
    expect(parseValues(bytes, kind, grid)).toEqual([...result.final[kind]]);
  }
  expect(() => parseValues(bytes, "f", { ...grid, vMax: 8 })).toThrow("v = -1.5 stands where");
  expect(() => parseValues(bytes, "initial", grid)).toThrow('read it as the kind "f"');
  expect(() => parseValues(bytes.subarray(0, 200), "f", grid)).toThrow("damaged");
});
