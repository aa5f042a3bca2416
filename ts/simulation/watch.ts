/** Watches the steps of `fourier` and `dg` for what would make it wrong or slow. */
import { coefficientsOf, listRates } from "../config/coefficients.js";
import { brief, type Warning } from "../config/errors.js";
import { count } from "../config/limits.js";
import type { ResolvedConfig } from "../config/resolve.js";
import { isSpectral } from "../config/space.js";
import { STABILITY_LIMIT } from "../config/time.js";
import { FLOOR_MARGIN } from "../diagnostics/fitted-rate.js";
import { spatialTolerance } from "../diagnostics/inputs/fourier.js";
import { flightRate } from "../diagnostics/moments.js";
import type { Solved } from "../engine/stepper.js";
import { equilibriumDensities, errorNormScale } from "../model/equilibrium.js";
import type { Problem } from "../model/problem.js";
import type { Pair } from "../model/state.js";
import { foreseeEchoes } from "./recurrence.js";
import type { PlannedStep } from "./step-control.js";
import { negativeValues } from "./warnings.js";

/** Stiffness is worth a warning once it has held down this many steps. */
const MANY_STEPS = 100;
/** A reaction counts as stiff if it is this many times as fast as free flight turns the longest wave. */
const STIFF = 30;
/** The local error of a fixed step that is worth a warning, as a share of the distance. */
const LARGE_ERROR = 1e-3;

/** The worst so far. A checkpoint stores it. */
export interface ResolutionIndicators {
  /** The share of the distance in the highest modes, and its time. */
  tail: number;
  tailTime: number;
  /** The local error of a step, as a share of the distance. */
  error: number;
  /** The steps that stability held down, and the fastest rate in them. */
  stiffSteps: number;
  stiffness: number;
  /** How far a species reached below 0, as a share of its peak. */
  undershoot: number;
}

/** The linearized model keeps its modes apart, so it lacks none that its data do not lack. */
function keepsModesOfData({ model, initial }: ResolvedConfig): boolean {
  const isChecked = (data: unknown): boolean => data !== "random" && !Array.isArray(data);
  return model === "linearized" && isChecked(initial.f) && isChecked(initial.g);
}

export class Watch {
  readonly strain: ResolutionIndicators;
  /** Below this distance there is only rounding to see. */
  private readonly floor: number;
  private readonly stiffRate: number;
  private readonly echoesBy: (end: number) => Warning[];
  private readonly foreseenEchoes: Warning[];

  constructor(
    private readonly run: Problem,
    initial: Pair,
    earlier?: ResolutionIndicators,
  ) {
    this.strain = {
      tail: 0,
      tailTime: 0,
      error: 0,
      stiffSteps: 0,
      stiffness: 0,
      undershoot: 0,
      ...earlier,
    };
    this.echoesBy = foreseeEchoes(run, initial);
    this.foreseenEchoes = this.echoesBy(run.config.time.end);
    this.stiffRate = STIFF * flightRate(run);
    const norm = errorNormScale(run);
    this.floor = (FLOOR_MARGIN * Number.EPSILON * norm) / spatialTolerance(run.config);
  }

  /** Takes note of an accepted step. */
  observe({ tail, error, distance, stiffness, undershoot }: Solved, { dt, t }: PlannedStep): void {
    const { strain } = this;
    strain.undershoot = Math.max(strain.undershoot, undershoot);
    if (stiffness > this.stiffRate && dt * stiffness > STABILITY_LIMIT / 2) {
      strain.stiffSteps++;
      strain.stiffness = Math.max(strain.stiffness, stiffness);
    }
    if (distance <= this.floor) return;
    strain.error = Math.max(strain.error, error / distance);
    if (tail / distance > strain.tail) {
      strain.tail = tail / distance;
      strain.tailTime = t;
    }
  }

  /** @param t The time so far. Steps by hand may pass the end. */
  warnings(t: number): Warning[] {
    const { config } = this.run;
    const echoes = t > config.time.end ? this.echoesBy(t) : this.foreseenEchoes;
    if (!isSpectral(config)) return [...negativeValues(this.strain.undershoot), ...echoes];
    return [...this.unresolvedModes(), ...this.stiffReaction(), ...this.longSteps(), ...echoes];
  }

  private unresolvedModes(): Warning[] {
    const { config } = this.run;
    const { tail, tailTime } = this.strain;
    if (tail <= spatialTolerance(config) || keepsModesOfData(config)) return [];
    const { nx } = config.grid;
    const message =
      `the last Fourier modes of grid.nx = ${nx} are not small: at t = ${brief(tailTime, 3)} they ` +
      `hold ${tail.toExponential(0)} of the distance from equilibrium; raise grid.nx to ${2 * nx}, ` +
      `or, if the data are not smooth, set space.method to "dg" or "finite-volume"`;
    return [{ code: "unresolved-modes", message }];
  }

  /** A stiff equilibrium is known before the first step. */
  private stiffReaction(): Warning[] {
    const { config } = this.run;
    const { epsilon } = coefficientsOf(config);
    const [f, g] = equilibriumDensities(this.run);
    const [, recombination, ...losses] = listRates(config).map(Number);
    const atRest = (recombination * (f + g) + Math.max(...losses)) / epsilon ** 2;
    const stepsAtRest = atRest > this.stiffRate ? (config.time.end * atRest) / STABILITY_LIMIT : 0;
    const [stiffness, steps] =
      stepsAtRest >= MANY_STEPS
        ? [atRest, stepsAtRest]
        : [this.strain.stiffness, this.strain.stiffSteps];
    if (steps < MANY_STEPS) return [];
    const message =
      `the reaction is stiff: its rate of ${brief(stiffness, 3)} holds ${count(steps)} or more ` +
      `steps down to about ${brief(STABILITY_LIMIT / stiffness, 2)}; for long implicit steps, set ` +
      `space.method to "dg" and time.method to "esdirk4"`;
    return [{ code: "stiff-reaction", message }];
  }

  private longSteps(): Warning[] {
    const { tolerance, dt } = this.run.config.time;
    const { error } = this.strain;
    if (tolerance !== null || error <= LARGE_ERROR) return [];
    const message =
      `the fixed step time.dt = ${brief(dt)} is too long: one step was off by about ` +
      `${error.toExponential(0)} of the distance from equilibrium; lower it, or set time.tolerance`;
    return [{ code: "long-steps", message }];
  }
}
