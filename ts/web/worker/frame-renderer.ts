/**
 * Makes the frames of a live simulation, in the worker. The steps of a named method are its own, so the result is that of
 * `simulate`; a frame between two steps is blended from them.
 */
import { asksForAccuracy } from "../../config/method.js";
import type { Stroke } from "../../config/strokes.js";
import { largestStep } from "../../config/time.js";
import type { Config, Result, Simulation, State, Warning } from "../../index.js";
import { createSimulation } from "../../index.js";
import type { Densities } from "../../model/equilibrium.js";
import type { Pair } from "../../model/state.js";
import { paint } from "../../model/strokes.js";
import { type Point, thinLine } from "../../plot/thinning.js";
import { type WallMark, wallMarks } from "../../plot/walls.js";
import { TimeSlice } from "../../simulation/time-slice.js";
import { Camera, type Picture, type View } from "./camera.js";
import { planFilm } from "./film-plan.js";

export interface Frame extends Picture {
  t: number;
  /** The mean densities of f and of g in F∞. */
  equilibrium: Densities;
  /** Time and distance of the steps that no earlier frame has reported. */
  decay: Point[];
  /** Those of the run so far. */
  warnings: Warning[];
}

/** What stays the same through a run, and its first frame. */
export interface RunInfo extends Pick<
  Camera,
  "vLimit" | "isSmooth" | "scales" | "spacings" | "steady"
> {
  length: number;
  end: number;
  walls: WallMark[];
  frame: Frame;
}

interface Film {
  simulation: Simulation;
  /** That of a search, if there was one. */
  answer: Result | undefined;
  camera: Camera;
  /** The state at t = 0, and those at the two ends of the present step. */
  initial: State;
  before: State;
  after: State;
  reported: number;
}

function blend(before: Pair, after: Pair, share: number): Pair {
  const [f, g] = (["f", "g"] as const).map((species) => {
    const values = before[species].slice();
    const later = after[species];
    for (let k = 0; k < values.length; k++) values[k] += share * (later[k] - values[k]);
    return values;
  });
  return { f, g };
}

export class FrameRenderer {
  private current: Film | undefined;

  /** @param signal Ends the work for good, and frees its memory. */
  constructor(private readonly signal: AbortSignal) {
    signal.addEventListener("abort", () => this.current?.simulation.dispose());
  }

  /** It takes the place of any run before, whose `seek` then fails. */
  async open(config: Config, view: View): Promise<RunInfo> {
    this.current?.simulation.dispose();
    this.current = undefined;
    const plan = asksForAccuracy(config) ? await planFilm(config, this.signal) : undefined;
    const simulation = await this.start(plan?.config ?? config);
    const { final: initial, history } = simulation.result();
    const camera = new Camera(simulation, initial);
    this.current = {
      simulation,
      answer: plan?.answer,
      camera,
      initial,
      before: initial,
      after: initial,
      reported: 0,
    };
    const { vLimit, isSmooth, scales, spacings, steady } = camera;
    const { grid, time } = simulation.config;
    return {
      vLimit,
      isSmooth,
      scales,
      spacings,
      steady,
      length: grid.length,
      end: time.end,
      walls: wallMarks(simulation.config),
      frame: this.frame(initial, view, [[0, history.distance[0]]]),
    };
  }

  /** Going back starts again from t = 0, which takes less memory than a film of states. */
  async seek(t: number, view: View): Promise<Frame> {
    const { film } = this;
    if (t < film.before.t) {
      film.simulation.dispose();
      film.simulation = await this.start(film.simulation.config);
      if (film !== this.current) film.simulation.dispose();
      film.before = film.after = film.initial;
    }
    const { simulation } = film;
    const slice = new TimeSlice();
    const times = [] as number[];
    const distances = [] as number[];
    const longest = largestStep(simulation.config.time);
    while (simulation.t < t && !simulation.done) {
      if (slice.isOver) await slice.next();
      this.signal.throwIfAborted();
      // Only a step that may be the last needs its starting state.
      if (t - simulation.t <= 1.01 * longest)
        film.before = simulation.t === film.after.t ? film.after : simulation.state();
      const step = simulation.step();
      if (step.t <= film.reported) continue;
      times.push((film.reported = step.t));
      distances.push(step.distance);
    }
    if (simulation.t !== film.after.t) film.after = simulation.state();

    const { before, after } = film;
    const share = after.t > before.t ? Math.min((t - before.t) / (after.t - before.t), 1) : 1;
    return this.frame(
      { t, ...blend(before, after, share) },
      view,
      times.length > 0 ? thinLine(times, distances) : [],
    );
  }

  /** The initial data with a stroke that is not finished yet. */
  preview(stroke: Stroke, view: View): Frame {
    const { simulation, initial } = this.film;
    const values = paint(initial[stroke.species].slice(), [stroke], simulation, simulation.config);
    return this.frame({ ...initial, [stroke.species]: values }, view, []);
  }

  result(): Result {
    return this.film.answer ?? this.film.simulation.result();
  }

  private async start(config: Config): Promise<Simulation> {
    const simulation = await createSimulation(config);
    if (this.signal.aborted) simulation.dispose();
    return simulation;
  }

  private get film(): Film {
    if (this.current) return this.current;
    throw new Error("no simulation is open");
  }

  private frame(shown: Pair & { t: number }, view: View, decay: Point[]): Frame {
    const { simulation, answer, camera } = this.film;
    const { rhoInf, rhoGInf, warnings } = answer ?? simulation;
    return {
      ...camera.take(shown, view),
      t: shown.t,
      equilibrium: [rhoInf, rhoGInf],
      decay,
      warnings,
    };
  }
}
