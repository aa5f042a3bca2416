import fc from "fast-check";
import { expect, test } from "vitest";
import { evaluate } from "../../ts/config/expression/evaluate.js";
import { parse } from "../../ts/config/expression/parse.js";
import { ConfigError } from "../../ts/index.js";
import { seeded } from "../support/cases.js";

function value(source: string): number {
  const expression = parse(source, { path: "key", definitions: { k: 5 }, variables: ["x", "v"] });
  const x = Float64Array.of(2);
  const v = Float64Array.of(-3);
  return evaluate(expression, { x, v, chi1: v, chi2: v })[0];
}

test.each([
  ["1 + 2*3 - 8/4/2", 6],
  ["-v^2", -9],
  ["-v**2", -9],
  ["2^-x^2", 1 / 16],
  ["2^3^2", 512],
  ["x - -v", -1],
  ["k*pi/e", (5 * Math.PI) / Math.E],
  ["(x < 3) + (v >= 0) + (x == 2) + (x != 2)", 2],
  ["1 + x < 2*x", 1],
  ["max(v, 0, x) + min(x, v)", -1],
  ["mod(v, x)", 1],
  ["atan2(x, x)", Math.PI / 4],
  [".5e1 + 5.E-1", 5.5],
  ["(v > 0)*sqrt(v) + log(v)*(v > 0) + (x != 2)/(x - 2)", 0],
  ["3*(v > 0)*x*exp(1/(x - 2))", 0],
  ["if(v > 0, sqrt(v), 7) + if(x, 1, log(v))", 8],
  ["heaviside(x) + heaviside(v)*sqrt(v)", 1],
  ["(x > 0)*sqrt(v)", NaN],
  ["(x - 2)*sqrt(v)", NaN],
])("%s is %d", (source, expected) => expect(value(source)).toBe(expected));

test.each([
  [1e-9, 2e-9 / Math.sqrt(Math.PI)],
  [0.5, 0.5204998778130465],
  [-2, -0.9953222650189527],
  [4, 0.9999999845827421],
  [30, 1],
])("erf(%d) is %d", (at, exact) => expect(value(`erf(${at})`) / exact).toBeCloseTo(1, 14));

test("a flat sum or product is not nested, however long", () => {
  expect(value(`${"x+".repeat(4000)}x`)).toBe(8002);
  expect(value(`${"x*v/v/x*".repeat(600)}x`)).toBe(2);
});

test.each([
  ["1/2π", "position 5", "write 1/(2*pi) or (1/2)*pi"],
  ["2x", "position 2", "write 2*x"],
  ["(x + 1)(v)", "position 8", "write )*("],
  ["1 + ", "position 5", "found the end"],
  ["sin(x", "position 6", 'expected ")"'],
  ["sine(x)", "position 1", "did you mean sin?"],
  ["x + y", "position 5", "define it in parameters"],
  ["sin x", "position 1", "write sin(...)"],
  ["pow(x)", "position 1", "takes 2 arguments"],
  ["0 < x < 1", "position 7", "(0 < x)*(x < 1)"],
  ["constructor(x)", "position 1", "unknown function"],
  ["__proto__", "position 1", "unknown name"],
  ["x; v", "position 2", 'found ";"'],
])("%s is refused with its position and a cure", (source, position, cure) => {
  expect(() => value(source)).toThrow(position);
  expect(() => value(source)).toThrow(cure);
});

test.each([
  ["parentheses", `${"(".repeat(4000)}x${")".repeat(4000)}`, "levels of depth"],
  ["signs", `${"-".repeat(9000)}x`, "levels of depth"],
  ["powers", `${"x^".repeat(4000)}x`, "levels of depth"],
  ["conditions", `${"if(".repeat(40)}x${",x,v)".repeat(40)}`, "100,000"],
  ["length", " ".repeat(10_001), "limit of 10,000"],
])("the limit on %s holds", (_name, source, message) => {
  expect(() => value(source)).toThrow(message);
});

test("the parser throws nothing but its own error", () => {
  const pieces = "x v k 1 2.5 1e999 . e + - * / ^ ** ( ) , < == = sin( max( toString".split(" ");
  const soup = fc.array(fc.constantFrom(...pieces, " "), { maxLength: 12 });
  const sources = fc.oneof(
    soup.map((parts) => parts.join("")),
    fc.string({ unit: "binary" }),
  );
  let accepted = 0;
  const property = fc.property(sources, (source) => {
    try {
      value(source);
      accepted++;
    } catch (error) {
      expect(error).toBeInstanceOf(ConfigError);
    }
  });
  fc.assert(property, { ...seeded, numRuns: 20_000 });
  expect(accepted).toBeGreaterThan(100);
});
