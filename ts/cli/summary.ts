/** What `kinreact run` prints, for people and for programs. */
import { brief } from "../config/errors.js";
import type { Result } from "../index.js";

const fluxNames = { "lax-friedrichs": "Lax–Friedrichs", upwind: "upwind", centered: "centered" };

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

export function summaryObject({
  rhoInf,
  final,
  history,
  massDrift,
  stats,
  warnings,
}: Result): object {
  return { rhoInf, t: final.t, distance: history.distance.at(-1), massDrift, stats, warnings };
}

export function summaryText(source: string, result: Result, milliseconds: number): string {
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
    "mass drift": `${result.massDrift.toExponential(1)} of the total mass`,
    work: work.filter(Boolean).join(", "),
  };
  return [
    `${source}: ${config.model} model, ${fluxNames[config.flux]} flux${viscosity}, ` +
      `${config.grid.nx} × ${config.grid.nv} cells`,
    ...Object.entries(rows).map(([label, value]) => `  ${label.padEnd(13)}${value}`),
  ].join("\n");
}
