/** What the velocities lose of an input, between them and beyond vMax. */
import { brief } from "../../config/errors.js";
import { mentions } from "../../config/expression/tree.js";
import { layoutOf } from "../../config/grid.js";
import { variesAlong } from "../../model/inputs/formula.js";
import type { Input } from "../../model/inputs/list.js";
import { lineOf, traceOf } from "../../model/inputs/traces.js";
import { memoized } from "../../model/memo.js";
import { type Check, INTEGRAL, MARGIN, MOMENT, overBudget, percent, unresolved } from "./case.js";
import { cureAlongV } from "./cures.js";
import { lossAlongV, momentsOf, momentsOn, type Velocities } from "./losses.js";
import { findTruncation } from "./truncation.js";

/** What depends on v through the profiles alone is as good as they are, and they are checked. */
function hasOwnShape(input: Input): boolean {
  return input.expression ? mentions(input.expression, "v") : variesAlong(input, "v");
}

/** A profile is scaled to unit mass, and then its second moment sets the rate of diffusion. */
const checkProfile: Check = ({ input, config, grid }) => {
  const trace = traceOf(input, "v");
  const exact = momentsOf(trace)[2].integral / momentsOf(trace)[0].integral;
  const secondOn = (velocities: Velocities): number => {
    const [mass, , second] = momentsOn(trace, velocities);
    return second / mass;
  };
  const lossOn = (velocities: Velocities): number =>
    Math.max(Math.abs(secondOn(velocities) / exact - 1), lossAlongV(trace, velocities).integral);
  if (!(lossOn(grid) > MOMENT)) return undefined;
  const fault =
    Math.abs(secondOn(grid) / exact - 1) > MOMENT
      ? `its second moment is ${brief(exact, 3)}, but ${brief(secondOn(grid), 3)} on the grid`
      : `they misplace ${percent(lossOn(grid))} of its integral`;
  const cure = cureAlongV(layoutOf(config), trace, true, (each) => lossOn(each) <= MARGIN * MOMENT);
  const subject = `the grid.nv = ${grid.nv} velocities`;
  return unresolved(input, `${subject} do not resolve ${input.path}: ${fault}; ${cure}`);
};

export const checkAlongV: Check = (each) => {
  const { input, config, grid, isAveraged } = each;
  // The current of an inflow may be off where its profile is good enough, unless that is values.
  const carriesProfile = input.role === "inflow" && ![config.chi1, config.chi2].some(Array.isArray);
  const needsCheck = hasOwnShape(input) || carriesProfile || input.role === "profile";
  if (!needsCheck || (isAveraged && grid.isUniform.v)) return undefined;
  const spent = overBudget(input, "v");
  if (spent || input.role === "profile") return spent ?? checkProfile(each);

  const trace = traceOf(input, "v");
  const excess = (velocities: Velocities): number => {
    const { integral, current } = lossAlongV(trace, velocities);
    return Math.max(integral / INTEGRAL, current / MOMENT);
  };
  if (excess(grid) <= 1) return undefined;
  const { integral, current } = lossAlongV(trace, grid);
  const loss =
    current > MOMENT && (input.role === "inflow" || integral <= INTEGRAL)
      ? `${percent(current)} of the current`
      : `${percent(integral)} of the integral`;
  const cure = cureAlongV(
    layoutOf(config),
    trace,
    false,
    (velocities) => excess(velocities) <= MARGIN,
  );
  const subject = `the grid.nv = ${grid.nv} velocities`;
  return unresolved(input, `${subject} misplace ${loss} of ${input.path}; ${cure}`);
};

const truncationOf = memoized((input: Input) => {
  const power = input.role === "inflow" ? 1 : 0;
  const inside = (): number => momentsOf(traceOf(input, "v"))[power].size;
  return findTruncation(lineOf(input, "v"), input.domain.v, power, inside);
});

export const checkBeyond: Check = ({ input, grid }) => {
  const { path, role } = input;
  if (!hasOwnShape(input) || role === "observable") return undefined;
  const cut = truncationOf(input);
  if (!cut || cut.share <= MOMENT) return undefined;
  const what =
    role === "profile"
      ? `${path}, and the rest is scaled up`
      : `the ${role === "inflow" ? "current" : "mass"} of ${path}`;
  const loss = `grid.vMax = ${brief(grid.vMax)} cuts off ${Math.round(100 * cut.share)}% of ${what}`;
  return { code: `truncated-${role}`, message: `${loss}; raise grid.vMax to ${cut.needed}` };
};
