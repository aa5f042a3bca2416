/** A slider for ε, and one for each of the `parameters`. */
import { withPreset } from "../../config/presets.js";
import { resolveReal } from "../../config/numbers.js";
import { resolveDefinitions } from "../../config/tables.js";
import type { Config } from "../../index.js";
import { short } from "../../plot/labels.js";
import { create, setText } from "../element/dom.js";
import { byId } from "./page.js";

const STEPS = 200;
const MOST_SLIDERS = 12;

/** The ends of those of the scenes. One that spans two decades is logarithmic. */
const ranges = new Map<string, [number, number]>(
  Object.entries({
    epsilon: [0.001, 10],
    "parameters.speed": [0, 3],
    "parameters.rate": [0.01, 3],
    "parameters.amplitude": [0, 1],
    "parameters.height": [0, 4],
    "parameters.light": [0, 30],
    "parameters.doping": [0.5, 6],
    "parameters.collisions": [0.1, 30],
  }),
);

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

class Slider {
  readonly row: HTMLElement;
  private readonly input: HTMLInputElement;
  private readonly output = create("span", { class: "value" });
  private ends: [number, number] | undefined;

  constructor(path: string, onMove: (value: number, isFinal: boolean) => void) {
    const label = path === "epsilon" ? "ε" : path.slice("parameters.".length);
    this.ends = ranges.get(path);
    this.input = create("input", {
      type: "range",
      max: String(STEPS),
      "data-path": path,
      "aria-label": path === "epsilon" ? "epsilon" : label,
    });
    this.row = create(
      "div",
      { class: "slider" },
      create("span", {}, label),
      this.input,
      this.output,
    );
    for (const event of ["input", "change"]) {
      this.input.addEventListener(event, () => {
        const { from, to, place, back } = this.scale;
        const value = back(
          place(from) + ((place(to) - place(from)) * this.input.valueAsNumber) / STEPS,
        );
        onMove(Number(value.toPrecision(3)), event === "change");
      });
    }
  }

  private get scale(): Record<"from" | "to", number> &
    Record<"place" | "back", (value: number) => number> {
    const [from, to] = this.ends ?? [0, 1];
    return from > 0 && to >= 100 * from
      ? { from, to, place: Math.log, back: Math.exp }
      : { from, to, place: Number, back: Number };
  }

  /** A value beyond the ends moves them. */
  show(value: number, isHeld: boolean): void {
    const [from, to] = this.ends ?? [Math.min(2 * value, 0), Math.max(2 * value, 0) || 1];
    this.ends = [Math.min(from, value), Math.max(to, value)];
    const { place, ...ends } = this.scale;
    if (!isHeld)
      this.input.valueAsNumber =
        (STEPS * (place(value) - place(ends.from))) / (place(ends.to) - place(ends.from));
    setText(this.output, short(value, 3));
    this.input.setAttribute("aria-valuetext", String(value));
  }
}

export class Sliders {
  private sliders = new Map<string, Slider>();

  /** @param onMove `isFinal` once the slider is let go. */
  constructor(private readonly onMove: (path: string, value: number, isFinal: boolean) => void) {}

  /** @param moved The one that is being moved, which stays where the hand has put it. */
  show(config: Config, moved?: string): void {
    const values = valuesOf(config);
    if (values.size === 0) return;
    if ([...values.keys()].join() !== [...this.sliders.keys()].join()) {
      this.sliders = new Map(
        [...values.keys()].map((path) => [
          path,
          new Slider(path, this.onMove.bind(undefined, path)),
        ]),
      );
      byId("sliders", HTMLElement).replaceChildren(
        ...[...this.sliders.values()].map(({ row }) => row),
      );
    }
    for (const [path, value] of values) this.sliders.get(path)?.show(value, path === moved);
  }
}
