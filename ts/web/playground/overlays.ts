/** The curves that the boxes under the charts lay over them. */
import type { Remote } from "comlink";
import { fluxes } from "../../config/schema.js";
import type { Config } from "../../index.js";
import { fluxNames } from "../../plot/labels.js";
import type { Point } from "../../plot/thinning.js";
import type { Curves } from "../element/panels.js";
import type { AnalysisService } from "../worker/analysis-service.js";
import type { Overlay } from "../worker/comparison.js";

/** The densities of an overlay at a time, between the two that it has on either side. */
function densitiesAt({ films }: Overlay, t: number, length: number): Point[][] {
  const next = Math.max(
    films.findIndex((film, n) => film.t >= t || n === films.length - 1),
    0,
  );
  const before = films.at(Math.max(next - 1, 0));
  const after = films.at(next);
  if (!before || !after) return [];
  const share = (t - before.t) / (after.t - before.t) || 0;
  return (["rhoF", "rhoG"] as const).map((name) =>
    Array.from(before[name], (rho, k): Point => [
      (length * k) / (after[name].length - 1),
      rho + Math.min(share, 1) * (after[name][k] - rho),
    ]),
  );
}

/**
 * The curves of an overlay, and what there is to say of those that fell short.
 *
 * @param overlay The id of its box.
 */
export async function compare(
  service: Remote<AnalysisService>,
  config: Config,
  overlay: string,
): Promise<{ curves: Curves[]; remarks: string[] }> {
  const curves: Curves[] = [];
  const remarks: string[] = [];
  const add = async (label: string, run: Promise<Overlay & { isMet?: boolean }>): Promise<void> => {
    try {
      const found = await run;
      curves.push({ label, decay: found.decay, densitiesAt: densitiesAt.bind(undefined, found) });
      if (found.isMet === false)
        remarks.push(
          "The accurate solution is the best of a few seconds, and may be off by more than 0.1%.",
        );
    } catch (error) {
      remarks.push(`No curve for “${label}”: ${(error as Error).message.split(";")[0]}.`);
    }
  };
  if (overlay === "fluxes") {
    for (const flux of fluxes)
      await add(fluxNames[flux], service.finiteVolumes({ ...config, flux }));
  } else if (overlay === "mode") {
    await add("slowest mode", service.slowestMode(config));
    if (curves.length > 0) curves.unshift({ label: "this run" });
  } else {
    await add("accurate", service.accurate(config));
    await add("paper's scheme", service.finiteVolumes(config));
  }
  return { curves, remarks };
}
