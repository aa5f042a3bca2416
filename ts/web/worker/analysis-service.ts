/** The worker's side of the playground's rates and overlays. */
import type { Config } from "../../index.js";
import { analyse, type Analysis } from "./analysis.js";
import { accurateOverlay, byFiniteVolumes, overlayOf } from "./comparison.js";
import type { Context } from "./service.js";
import { slowestModeOverlay } from "./slowest-mode.js";

export interface AnalysisService {
  analyse: (config: Config) => Promise<Analysis>;
  finiteVolumes: (config: Config) => ReturnType<typeof overlayOf>;
  accurate: (config: Config) => ReturnType<typeof accurateOverlay>;
  slowestMode: (config: Config) => ReturnType<typeof slowestModeOverlay>;
}

export function createService({ signal }: Context): AnalysisService {
  return {
    analyse: (config) => analyse(config, signal),
    finiteVolumes: (config) => overlayOf(byFiniteVolumes(config), signal),
    accurate: (config) => accurateOverlay(config, signal),
    slowestMode: (config) => slowestModeOverlay(config, signal),
  };
}
