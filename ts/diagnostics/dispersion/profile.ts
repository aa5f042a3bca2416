/** A profile with no grid, as the dispersion relation needs it. */
import { brief, invalid, show } from "../../config/errors.js";
import type { ResolvedConfig } from "../../config/resolve.js";
import type { ProfileKey } from "../../model/inputs/formula.js";
import { inputsOf } from "../../model/inputs/list.js";
import { EXACT, fitPanels, integralOf, type Panel } from "../../model/inputs/panels.js";
import { traceOf } from "../../model/inputs/traces.js";

/** Its panels from 0 to vMax, as few as will do, scaled so that the whole profile has unit mass. */
export function exactProfile(key: ProfileKey, config: ResolvedConfig): Panel[] {
  const input = inputsOf(config).get(key);
  if (!input) {
    const fault = `is ${show(config[key])}, which says nothing between them`;
    throw invalid(key, `${fault}; give an expression in v`);
  }
  const { curve, panels: surveyed } = traceOf(input, "v");
  // A start from one panel gives fewer, unless it misses something that the survey has found.
  const few = fitPanels(curve, [0, config.grid.vMax], EXACT).panels;
  const panels = Math.abs(integralOf(few) / integralOf(surveyed) - 1) < 10 * EXACT ? few : surveyed;
  const mass = 2 * integralOf(panels);
  const speeds = Float64Array.from(panels, ({ points }) => points[points.length >> 1]);
  const values = curve(speeds);
  const opposite = curve(speeds.map((speed) => -speed));
  const wrong = values.findIndex(
    (value, n) =>
      !(mass > 0 && value >= 0 && Math.abs(opposite[n] - value) <= 1e-6 * value + EXACT * mass),
  );
  if (wrong >= 0) {
    const got = `${brief(values[wrong])} and ${brief(opposite[wrong])} at v = ±${brief(speeds[wrong])}`;
    const cure = "make it a positive function of abs(v) or v^2";
    throw invalid(key, `must be positive and even, got ${got}; ${cure}`);
  }
  return panels.map((panel) => ({ ...panel, values: panel.values.map((value) => value / mass) }));
}
