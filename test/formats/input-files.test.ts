import { describe, expect, test } from "vitest";
import { parseConfig, parseValues } from "../../ts/formats/index.js";
import { ConfigError, simulate } from "../../ts/index.js";

/** Ways to save any text. `comment` starts a comment in its language. */
function encodings(text: string, comment: string): Record<string, Uint8Array> {
  return {
    plain: Buffer.from(text),
    "a byte-order mark": Buffer.from(`\ufeff${text}`),
    "UTF-16": Buffer.from(`\ufeff${text}`, "utf16le"),
    "UTF-16 with no mark": Buffer.from(text, "utf16le"),
    "big-endian UTF-16": Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
    "a legacy code page": Buffer.from(`${comment} Temp\xe9rature \xb5\n${text}`, "latin1"),
    CRLF: Buffer.from(text.replaceAll("\n", "\r\n")),
    CR: Buffer.from(text.replaceAll("\n", "\r")),
  };
}

describe("configuration files", () => {
  const samples = {
    "run.toml": `flux = "lax-friedrichs"\n[grid]\nnx = 9\nlength = "2*pi"\n[parameters]\na = -0.5\n[initial]\nf = "chi1*(1 - a*cos(x))"\ng = "chi2"\n[time]\nend = 0.01\ndt = 0.001\n`,
    "run.yaml": `flux: lax-friedrichs\ngrid:\n  nx: 9\n  length: "2*pi"\nparameters:\n  a: -0.5\ninitial:\n  f: chi1*(1 - a*cos(x))\n  g: chi2\ntime:\n  end: 0.01\n  dt: 0.001\n`,
    "run.json": `{\n"flux": "lax-friedrichs",\n"grid": { "nx": 9, "length": "2*pi" },\n"parameters": { "a": -0.5 },\n"initial": { "f": "chi1*(1 - a*cos(x))", "g": "chi2" },\n"time": { "end": 0.01, "dt": 0.001 }\n}\n`,
  };
  const run = async (content, name?) => {
    const { final, config } = await simulate(parseConfig(content, name));
    return { final, flux: config.flux };
  };

  describe.each(Object.entries(samples))("%s", (name, text) => {
    test.each(Object.entries(encodings(text, name.endsWith("json") ? "//" : "#")))(
      "saved with %s",
      async (_how, bytes) => {
        const expected = await run(samples["run.json"]);
        expect(await run(bytes, name)).toEqual(expected);
        expect(await run(bytes)).toEqual(expected);
      },
    );

    test.each([
      ["0.001", "1e-3"],
      ["0.001", "1.0D-3"],
      ["0.001", "1e−3"],
      ["0.001", '"10⁻³"'],
      ["0.01", ".01"],
      ["-0.5", "−0.5"],
      ["1 - a*", "1 − a·"],
      ['"2*pi"', '"2π"'],
      ['"2*pi"', "2*π"],
      ["9", '"9"'],
      ["lax-friedrichs", "Lax_Friedrichs"],
      ["lax-friedrichs", "Lax–Friedrichs"],
      [/ (?=9)/, "\u00a0"],
      [/^ {2}/gm, "\t"],
    ])("typed with %s as %s", async (from, to) => {
      const { final, flux } = await run(text.replace(from, to), name);
      const expected = await run(text, name);
      expect(flux).toBe(expected.flux);
      // 10^-3 is a power, and may differ from 0.001 in its last bit.
      final.f.forEach((value, k) => expect(value / expected.final.f[k]).toBeCloseTo(1, 13));
    });
  });

  test("words are respelled, and TOML can undo a preset", () => {
    const text =
      'flux = "Centred"\nmodel = "linearised"\nchi1 = " Heavy tailed "\nchi2 = 1\ntime.dtMax = "null"';
    const expected = {
      flux: "centered",
      model: "linearized",
      chi1: "heavy-tailed",
      chi2: "1",
      time: { dtMax: null },
    };
    expect(parseConfig(text)).toEqual(expected);
  });

  const laughs = Array.from(
    { length: 12 },
    (_, n) => `a${n + 1}: &a${n + 1} [${`*a${n}, `.repeat(9)}]`,
  );
  test.each([
    ["a.toml", "[time]\nend = 1\ndt = 0,1", "a.toml, line 3"],
    ["a.toml", "flux = upwind", "need quotes"],
    ["a.toml", "a = 1\na = 2", "line 2"],
    ["a.yaml", "a: 1\na: 2", "a.yaml, line 2"],
    ["a.yaml", "a: 1\n---\nb: 2", "second document"],
    ["a.yaml", "a: !!js/function x", "line 1"],
    ["a.yaml", "", "must hold keys"],
    ["a.yaml", "grid:\n  <<: coarse", "earlier anchor"],
    ["a.yaml", "grid: &g {nx: 5}\n---\ngrid: *g", "line 2, column 1: a second document"],
    ["a.yaml", "grid: *g", "earlier anchor"],
    [
      "a.toml",
      String.raw`initial.f = "data\f.csv"`,
      'write "data/f.csv", or double each backslash',
    ],
    ["a.toml", String.raw`initial.f = "C:\data\f.csv"`, 'write "C:/data/f.csv"'],
    ["a.yaml", String.raw`chi1: "new\table.csv"`, 'write "new/table.csv"'],
    ["a.json", String.raw`{ "chi1": { "file": "C:\Users\chi" } }`, 'write "C:/Users/chi"'],
    ["a.json", '{ "formatVersion": 2, "config": {} }', "upgrade kinreact"],
    ["a.toml", `a = ${"[".repeat(1e5)}`, "nested"],
    ["a.toml", `${"a.".repeat(1e4)}a = 1`, "nested deeper"],
    ["a.yaml", "[".repeat(1e5), "nested deeper"],
    ["a.yaml", "- ".repeat(1e5), "nested deeper"],
    ["a.yaml", "a: &a [*a]", "nested deeper"],
    ["a.yaml", ["a0: &a0 [1]", ...laughs].join("\n"), /alias/],
    ["a.yaml", "#".repeat(2 ** 20 + 1), "limit of 1 MiB"],
    ["a.toml", "#".repeat(2 ** 23 + 1), "limit of 8 MiB"],
  ])("a faulty %s (%#) is refused with its place and cause", (name, text, message) => {
    expect(() => parseConfig(text, name)).toThrow(ConfigError);
    expect(() => parseConfig(text, name)).toThrow(message);
  });
});

describe("tables", () => {
  const grid = { nx: 3, nv: 4, length: 3, vMax: 2 };
  const rows = [
    [0.5, 1.25, -2, 0.001],
    [3, 4.5, 5, 6],
    [7, 8, 9.75, 10],
  ];
  const table = (delimiter: string, cell = String, data: unknown[][] = rows) =>
    `${data.map((row) => row.map((value) => cell(value)).join(delimiter)).join("\n")}\n`;
  const comma = (value) => String(value).replace(".", ",");
  const x = [0.5, 1.5, 2.5];
  const v = [-1.5, -0.5, 0.5, 1.5];
  const long = x.flatMap((at, i) => v.map((speed, j) => [at, speed, rows[i][j]]));

  test.each(
    Object.entries({
      ...encodings(table(","), "#"),
      tabs: table("\t"),
      spaces: table("   ", (value) => ` ${value}`),
      "commas and spaces": table(", "),
      "semicolons and decimal commas": table(";", comma),
      "tabs and decimal commas": table("\t", comma),
      "spaces and decimal commas": table(" ", comma),
      "quoted decimal commas": table(",", (value) => `"${comma(value)}"`),
      "a title, a header and blank lines": `Run 7, May\n\na,b,c,d\n${table(",").replaceAll("\n", "\n\n")},,,\n`,
      "comments and a separator hint": `sep=;\n% made by Octave\n${table(";").replace("\n", " # first\n")}# end\n`,
      "a size on top": `3 4\n${table(" ")}`,
      "row names and remarks": `name,a,b,c,d,note\n${table(",").replace(/.+/g, "row,$&,checked")}`,
      "an empty margin": table(";").replace(/.+/g, ";;$&"),
      "trailing delimiters": table(",").replaceAll("\n", ",\n"),
      "Fortran exponents": table(" ", (value) => value.toExponential(6).replace("e", "D")),
      "a Unicode minus": table(",", (value) => String(value).replace("-", "−")),
      "pandas' labels": table(",", String, [
        ["", 0, 1, 2, 3],
        ...rows.map((row, i) => [i, ...row]),
      ]),
      "a header of velocities": table(",", String, [v, ...rows]),
      "a column of positions": table(",", String, [
        ["x", ...v],
        ...rows.map((row, i) => [x[i], ...row]),
      ]),
      "one column": table(
        ",",
        comma,
        rows.flat().map((value) => [value]),
      ),
      "a row for each cell": `x,v,f\n${table(",", String, long)}`,
      "a row for each cell, x fastest": table(
        ",",
        String,
        [...long].sort((a, b) => a[1] - b[1]),
      ),
    }),
  )("initial data saved with %s", (_how, content) => {
    expect(parseValues(content, "initial", grid)).toEqual(rows.flat());
  });

  test("coordinates are those of the true nodes", () => {
    const mesh = { ...grid, faces: [0, 0.2, 0.4, 3], velocities: "gauss" } as const;
    const labelled = (positions: number[], velocities: number[]) =>
      table(
        ",",
        String,
        positions.flatMap((at, i) => velocities.map((u, j) => [at, u, rows[i][j]])),
      );
    const centres = [0.1, 0.3, 1.7];
    const nodes = [-1.57735, -0.42265, 0.42265, 1.57735];
    expect(parseValues(labelled(centres, nodes), "initial", mesh)).toEqual(rows.flat());
    expect(() => parseValues(labelled(x, nodes), "initial", mesh)).toThrow(ConfigError);
  });

  test.each([
    "1.5,2,2,1.5",
    "chi\n1,5\n2\n2\n1,5",
    "v;chi\n-1,5;1,5\n-0,5;2\n0,5;2\n1,5;1,5",
    "-1.5 -0.5 0.5 1.5\n1.5 2 2 1.5",
  ])("a profile saved as %j", (text) =>
    expect(parseValues(text, "profile", grid)).toEqual([1.5, 2, 2, 1.5]),
  );

  test.each([
    ["initial", table(",").replace("4.5", "n/a"), 'f.csv, line 2: cell 2 is "n/a"'],
    ["initial", table(",").replace("4.5", ""), "line 2: cell 2 is empty"],
    ["initial", table(",").replace("1.25", "NaN"), 'line 1: cell 2 is "NaN"'],
    ["initial", `x,1.5,0.5,-0.5,-1.5\n${table(",")}`, "descend"],
    ["initial", table(",").replace("4.5,", ""), "line 2: there are 3 numbers"],
    [
      "initial",
      table(";").replace("4.5", "4,500"),
      'line 2: "4,500" has a comma, but "0.5" on line 1',
    ],
    ["initial", table(",", String, [[9, 9, 9, 9], ...rows]), "4 rows of 4"],
    [
      "initial",
      table(
        ",",
        String,
        v.map((_, j) => rows.map((row) => row[j])),
      ),
      "transposed",
    ],
    ["initial", "no numbers", "no row of numbers"],
    ["profile", "1,500\t2,250\t2,250\t1,500", "decimals or thousands"],
    ["profile", "0,5\n1,5\n2,5\n3,5", "part two columns or mark decimals"],
  ] as const)(
    "doubtful %s data (%#) are refused with their place and cause",
    (kind, text, message) => {
      expect(() => parseValues(text, kind, grid, "f.csv")).toThrow(message);
    },
  );
});
