/** A slider for each of the `parameters`, and one for ε. */
import { presets, withPreset } from "../../config/presets.js";
import { resolveReal } from "../../config/numbers.js";
import { resolveDefinitions } from "../../config/tables.js";
import type { Config } from "../../index.js";
import { short } from "../../plot/labels.js";
import { create, setText } from "../element/dom.js";
import { LAST_NOTCH, Notches } from "./notches.js";
import { byId } from "./page.js";
import { type Range, sceneBehind, scenes } from "./scenes.js";

const MOST_SLIDERS = 12;
/** Outside the scenes nothing is known of the grid, so warnings must tell where it fails. */
const ANY_EPSILON: Range = [0.001, 10];

/** The keys with their numbers. One that has none is left to its field. */
function valuesOf(config: Config): Map<string, number> {
  const whole = withPreset(config);
  const { epsilon } = whole;
  const values = new Map<string, number>();
  try {
    const found = resolveDefinitions(whole).parameters;
    for (const [name, value] of Object.entries(found).slice(0, MOST_SLIDERS))
      values.set(`parameters.${name}`, value);
    values.set("epsilon", resolveReal("epsilon", epsilon ?? 1, found, "positive"));
  } catch {
    // The run reports it.
  }
  return values;
}

function nameOf(path: string): string {
  return path.replace("parameters.", "");
}

/** For a parameter of the user's own: from 0 to twice its value. */
function rangeAround(value: number): Range {
  return value === 0 ? [0, 1] : [Math.min(2 * value, 0), Math.max(2 * value, 0)];
}

class Slider {
  readonly row: HTMLElement;
  private readonly input: HTMLInputElement;
  private readonly output = create("span", { class: "value" });
  private notches: Notches;

  /** @param home The value that it starts from in its scene. */
  constructor(
    path: string,
    private readonly range: Range,
    private readonly home: number,
    onMove: (value: number, isFinal: boolean) => void,
  ) {
    this.notches = new Notches(range, home);
    this.input = create("input", {
      type: "range",
      max: String(LAST_NOTCH),
      "data-path": path,
      "aria-label": nameOf(path),
    });
    this.row = create(
      "div",
      { class: "slider" },
      create("span", {}, path === "epsilon" ? "ε" : nameOf(path)),
      this.input,
      this.output,
    );
    for (const event of ["input", "change"]) {
      this.input.addEventListener(event, () => {
        onMove(this.notches.valueAt(this.input.valueAsNumber), event === "change");
      });
    }
  }

  /** A value beyond the ends, from a field or a link, stretches them for as long as it stays. */
  show(value: number, isHeld: boolean): void {
    if (!isHeld) {
      const [from, to] = this.range;
      this.notches = new Notches([Math.min(from, value), Math.max(to, value)], this.home);
      this.input.valueAsNumber = this.notches.notchOf(value);
    }
    setText(this.output, short(value, 3));
    this.input.setAttribute("aria-valuetext", String(value));
  }
}

export class Sliders {
  private sliders = new Map<string, Slider>();
  /** The scene and the keys that they were made for. */
  private madeFor = "";

  /** @param onMove `isFinal` once the slider is let go. */
  constructor(private readonly onMove: (path: string, value: number, isFinal: boolean) => void) {}

  /** @param moved The one that is being moved, which stays where the hand has put it. */
  show(config: Config, moved?: string): void {
    const values = valuesOf(config);
    if (values.size === 0) return;
    const scene = sceneBehind(config);
    const madeFor = [scene, ...values.keys()].join();
    if (madeFor !== this.madeFor) {
      const ranges = scene ? scenes[scene].ranges : { epsilon: ANY_EPSILON };
      this.create(values, new Map(Object.entries(ranges)), valuesOf(scene ? presets[scene] : {}));
    }
    this.madeFor = madeFor;
    for (const [path, value] of values) this.sliders.get(path)?.show(value, path === moved);
  }

  private create(
    values: Map<string, number>,
    ranges: Map<string, Range>,
    homes: Map<string, number>,
  ): void {
    this.sliders = new Map();
    for (const [path, value] of values) {
      const range = ranges.get(nameOf(path));
      if (path === "epsilon" && !range) continue;
      const onMove = this.onMove.bind(undefined, path);
      const home = homes.get(path) ?? value;
      this.sliders.set(path, new Slider(path, range ?? rangeAround(value), home, onMove));
    }
    const rows = [...this.sliders.values()].map(({ row }) => row);
    byId("sliders", HTMLElement).replaceChildren(...rows);
    byId("epsilon-note", HTMLElement).hidden = !this.sliders.has("epsilon");
  }
}
