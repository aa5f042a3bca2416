/** Which of the paper's three discrete theorems cover a configuration. */
import { brief } from "../config/errors.js";
import { stepsOf } from "../config/time-methods.js";
import { largestStep } from "../config/time.js";
import { isMonotone } from "../model/flux.js";
import type { Setting } from "../model/setting.js";
import { requirePaperSetting } from "../model/uniformity.js";
import { constants } from "./constants.js";
import { maximumPrinciple } from "./maximum-principle.js";
import { gridOf } from "./shapes.js";

export interface Hypothesis {
  /** Stable, unlike the two texts. */
  code: string;
  statement: string;
  holds: boolean;
  /** What this configuration has. */
  found: string;
}

export interface Theorem {
  conclusion: string;
  /** Whether every hypothesis holds. */
  applies: boolean;
  hypotheses: Hypothesis[];
}

export type Theorems = Record<"linearDecay" | "maximumPrinciple" | "nonlinearDecay", Theorem>;

type Finding = [holds: boolean, found: string];

const statements = {
  linearized: "the model is the linearized one",
  nonlinear: "the model is the nonlinear one",
  profiles: "the profiles are positive, even and of unit mass",
  "zero-mass": "the perturbation has no mass difference",
  "odd-nx": "nx is odd",
  "lax-friedrichs": "the flux is Lax–Friedrichs, or centered, which is λ = 0",
  monotone: "the flux is monotone",
  "backward-euler": "the steps are backward Euler",
  "fixed-step": "the step is fixed",
  bounds: "γ₁ < ρ∞* and γ₂ bound the initial data",
  delta: "δ is admissible",
  "small-data": "γ < K_δ",
};

type Code = keyof typeof statements;

function examine(run: Setting): Record<Code, Finding> {
  const grid = gridOf(run);
  requirePaperSetting(run.config, grid, "diagnostics.theorems");
  const { model, flux, lambda, time } = run.config;
  const { delta, deltaMax, kDelta } = constants(run);
  const bounds = maximumPrinciple(run);
  const fluxFound = flux === "lax-friedrichs" ? `${flux} with λ = ${brief(lambda)}` : flux;
  const isFixed = !time.tolerance && largestStep(time) === time.dt;
  const isEuler = stepsOf(time).isPaperScheme;
  const growth = time.tolerance ? "adapts" : "doubles";
  return {
    linearized: [model === "linearized", model],
    nonlinear: [model === "nonlinear", model],
    profiles: [true, "checked and scaled at set-up"],
    "zero-mass": [true, "ρ∞* is taken from the data"],
    "odd-nx": [grid.nx % 2 === 1, `nx = ${grid.nx}`],
    "lax-friedrichs": [flux !== "upwind", fluxFound],
    monotone: [isMonotone(run.config, grid), fluxFound],
    "backward-euler": [isEuler, isEuler ? "backward-euler" : time.method],
    "fixed-step": [isFixed, `Δt ${isFixed ? "=" : `${growth} from`} ${brief(time.dt)}`],
    bounds: bounds.exists
      ? [true, `ρ∞* − γ₁ = ${brief(bounds.lower)}, ρ∞* + γ₂ = ${brief(bounds.upper)}`]
      : [false, bounds.reason],
    delta: [delta > 0 && delta < deltaMax, `δ = ${brief(delta)}, limit ${brief(deltaMax)}`],
    "small-data": bounds.exists
      ? [bounds.gamma < kDelta, `γ = ${brief(bounds.gamma)}, K_δ = ${brief(kDelta)}`]
      : [false, "there is no γ"],
  };
}

export function theorems(run: Setting): Theorems {
  const findings = examine(run);
  const theorem = (conclusion: string, codes: Code[]): Theorem => {
    const hypotheses = codes.map((code) => {
      const [holds, found] = findings[code];
      return { code, statement: statements[code], holds, found };
    });
    return { conclusion, applies: hypotheses.every(({ holds }) => holds), hypotheses };
  };
  const decay: Code[] = ["odd-nx", "lax-friedrichs", "fixed-step"];
  const bounded: Code[] = ["nonlinear", "profiles", "monotone", "bounds"];
  return {
    linearDecay: theorem("the perturbation decays exponentially", [
      ...(["linearized", "profiles", "zero-mass"] as const),
      ...decay,
      "backward-euler",
    ]),
    maximumPrinciple: theorem("a solution exists and keeps the bounds of its data", [
      ...bounded,
      "backward-euler",
    ]),
    nonlinearDecay: theorem("the solution converges exponentially to equilibrium", [
      ...bounded,
      ...decay,
      ...(["delta", "small-data", "backward-euler"] as const),
    ]),
  };
}
