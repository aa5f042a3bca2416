/** What `kinreact run` prints, for people and for programs. */
import { brief } from "../config/errors.js";
import { largestStep } from "../config/time.js";
import type { Result } from "../index.js";
import type { Rates } from "./rates.js";
import { labelled } from "./terminal.js";

const fluxNames = { "lax-friedrichs": "Lax–Friedrichs", upwind: "upwind", centered: "centered" };

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** The last value of each series that `diagnostics` names. */
function finalDiagnostics({ config, history }: Result): [string, number][] {
  return config.diagnostics.map((name) => [name, history[name]?.at(-1) ?? NaN]);
}

export function summaryObject(result: Result, rates: Rates): object {
  const { rhoInf, final, history, massDrift, stats, warnings } = result;
  return {
    ...{ rhoInf, t: final.t, distance: history.distance.at(-1), massDrift, rates },
    ...{ diagnostics: Object.fromEntries(finalDiagnostics(result)), stats, warnings },
  };
}

function rateRows({ config }: Result, { fitted, exact, bound }: Rates): Record<string, string> {
  const rate = (value: number): string => value.toPrecision(4);
  const step = brief(largestStep(config.time));
  return {
    "fitted rate": fitted
      ? `${rate(fitted.rate)} on ${brief(fitted.from)} ≤ t ≤ ${brief(fitted.to)}, ` +
        `steady to ${(100 * fitted.variation).toFixed(1)}%`
      : "none: the run has no exponential range",
    "exact rate": exact
      ? `${rate(exact.discreteRate)} at Δt = ${step} (mode ${exact.discreteMode}), ` +
        `${rate(exact.rate)} as Δt → 0 (mode ${exact.mode})`
      : "not computed here; see kinreact spectrum",
    "paper's bound":
      bound === null
        ? "none: it needs an odd nx, an admissible δ and a flux other than upwind"
        : rate(bound) + (config.model === "nonlinear" ? " for the linearized model" : ""),
  };
}

export function summaryText(
  source: string,
  result: Result,
  milliseconds: number,
  rates?: Rates,
): string {
  const { config, history, stats } = result;
  const viscosity = config.flux === "lax-friedrichs" ? ` (λ = ${brief(config.lambda)})` : "";
  const distance = (k: number): string =>
    `${history.distance[k].toExponential(3)} at t = ${brief(history.t[k])}`;
  const work = [
    counted(stats.steps, "step"),
    stats.rejectedSteps > 0 && `${stats.rejectedSteps} rejected`,
    counted(stats.newtonIterations, "Newton iteration"),
    stats.fallbacks > 0 && `${counted(stats.fallbacks, "fallback")} to sparse-lu`,
    milliseconds < 1000 ? `${milliseconds.toFixed(0)} ms` : `${(milliseconds / 1000).toFixed(1)} s`,
  ];
  const rows = {
    equilibrium: `ρ∞* = ${result.rhoInf.toPrecision(9)}`,
    distance: `${distance(0)}  →  ${distance(stats.steps)}`,
    ...(rates && rateRows(result, rates)),
    ...Object.fromEntries(finalDiagnostics(result).map(([name, value]) => [name, brief(value)])),
    "mass drift": `${result.massDrift.toExponential(1)} of the total mass`,
    work: work.filter(Boolean).join(", "),
  };
  const title =
    `${source}: ${config.model} model, ${fluxNames[config.flux]} flux${viscosity}, ` +
    `${config.grid.nx} × ${config.grid.nv} cells`;
  return labelled(title, rows);
}
