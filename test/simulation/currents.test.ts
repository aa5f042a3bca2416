import { describe, expect, test } from "vitest";
import { simulate, steadyState } from "../../ts/index.js";
import { knownDigits } from "../../ts/simulation/currents.js";
import { expectClose } from "../support/compare.js";

const codes = ({ warnings }) => warnings.map(({ code }) => code);
const listed = ({ left, right }) => [left.f, right.f, left.g, right.g];

/** Two contacts that are rich in f. The currents are in proportion to 1/N, up to terms in 1/N³. */
const contacts = (N, right = "N*chi1") => ({
  parameters: { N },
  space: { method: "finite-volume" },
  grid: { length: 1, vMax: 8 },
  boundary: { left: { f: "N*chi1", g: "100/N*chi2" }, right: { f: right, g: "chi2/N" } },
  reaction: { generation: "1/N", recombination: "1/N" },
  scattering: { f: 10, g: 10 },
});

test("a current is cut to the digits above its rounding, unless it has nine", () => {
  const currents = { left: { f: 1.23456e-5, g: -4e-9 }, right: { f: Math.PI, g: 0 } };
  const roundings = { left: { f: 3e-8, g: 3e-8 }, right: { f: 1e-10, g: 0 } };
  expect(listed(knownDigits(currents, roundings))).toEqual([1.23e-5, Math.PI, 0, 0]);
});

describe("the steady current of a majority", () => {
  test.each([{}, { space: { method: "dg" } }, { epsilon: 0.1, flux: "upwind" }])(
    "has all its digits between equal contacts: %j",
    async (keys) => {
      const [weak, strong, stronger] = await Promise.all(
        [1e7, 1e10, 1e16].map((N) => steadyState({ ...contacts(N), ...keys })),
      );
      const scaled = (steady, N) => listed(steady.currents).map((current) => N * current);
      expectClose(scaled(strong, 1e10), scaled(weak, 1e7), 1e-10);
      expectClose(scaled(stronger, 1e16), scaled(weak, 1e7), 1e-10);
      const { left, right } = strong.currents;
      expectClose(left.f - left.g, right.f - right.g, 1e-12);
      expect(codes(strong)).not.toContain("rounded-current");
    },
  );

  test("is what a small majority gives directly", async () => {
    const direct = await steadyState(contacts(300));
    const { currents } = await steadyState(contacts(1e10));
    expectClose(
      listed(currents).map((current) => (1e10 / 300) * current),
      listed(direct.currents),
      1e-3,
    );
    expectClose([currents.left.f, currents.right.f], [1.374345018e-9, -7.312855883e-10], 1e-9);
  });

  test("is that of its partner beside one open wall, whatever flows in", async () => {
    const config = contacts(1e10);
    const left = { f: "N*chi1*(1 + v^2)", g: "100/N*chi2" };
    const { currents } = await steadyState({ ...config, boundary: { left, right: "diffuse" } });
    expect(currents.left.g).toBeGreaterThan(1e-9);
    expectClose(currents.left.f, currents.left.g, 1e-12);
  });

  test("is cut, with a warning, between contacts that differ in their last digits", async () => {
    const steady = await steadyState(contacts(1e10, "(N - 0.01)*chi1"));
    expect(codes(steady)).toContain("rounded-current");
    const transmitted = (await steadyState(contacts(1e10, "0"))).currents.left.f / 1e10;
    expectClose(steady.currents.left.f, 0.01 * transmitted, 0.05);
    expect(String(steady.currents.left.f)).toMatch(/^0\.00\d\d?$/);
  });
});

test("a run warns of a current that is lost to rounding, and gives no digit of it", async () => {
  const result = await simulate({
    ...contacts(1e10),
    initial: { f: "N*chi1", g: "chi2/N" },
    time: { end: 5, dt: 1 },
  });
  expect(result.warnings.find(({ code }) => code === "rounded-current").message).toMatch(
    /current of f through the left and the right wall/,
  );
  expect([...result.history.leftCurrentF]).toEqual([0, 0, 0, 0, 0, 0]);
  expect(result.history.leftCurrentG.at(-1)).toBeGreaterThan(1e-9);
});

test("what passes a thick slab keeps its digits far below the rounding of the peak", async () => {
  const transmitted = async (length) => {
    const { currents } = await steadyState({
      space: { method: "dg", degree: 4 },
      grid: { length, nx: 2 * length, nv: 8, vMax: 4 },
      scattering: { f: 3 },
      reaction: { generation: 0, recombination: 1e-30 },
      boundary: { left: { f: "chi1", g: "1e30*chi2" }, right: { g: "1e30*chi2" } },
    });
    return currents.right.f;
  };
  // Only the slowest mode gets through, so the current falls exponentially with the length.
  const [thin, middle, thick] = await Promise.all([100, 150, 200].map(transmitted));
  expect(thick).toBeLessThan(1e-100);
  expectClose(thick / middle, middle / thin, 1e-6);
});
