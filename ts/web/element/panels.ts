/** The four pictures of a live simulation. */
import { diverging } from "../../plot/colours.js";
import { palette } from "../../plot/heat-map.js";
import { short } from "../../plot/labels.js";
import { extent, type Point } from "../../plot/thinning.js";
import { positionLabel } from "../../plot/walls.js";
import { type Chart, drawChart, type Trace } from "./chart.js";
import { create, setText } from "./dom.js";
import type { Species } from "../worker/camera.js";
import type { Frame, RunInfo } from "../worker/frame-renderer.js";

/** One run in the two charts. What is left out is that of the run that plays. */
export interface Curves {
  label?: string;
  decay?: Point[];
  /** The lines of ρ_f and ρ_g at a time. */
  densitiesAt?: (t: number, length: number) => Point[][];
}

/** A colour tells what a line shows, and its dashes tell which run it is of. */
const lineStyles = [
  { name: "", dashes: [] },
  { name: "dashed", dashes: [7, 4] },
  { name: "dotted", dashes: [2, 3] },
];
/** A pale band, on light pages and dark ones, that is not mistaken for a run. `viewerStyle` has it too. */
const limitStyle = { colour: "#8888", width: 4 };

const palettes = { state: palette, deviation: palette.map((_, n) => diverging(n / 255)) };

function key(label: string | Node, style: string): HTMLElement {
  return create("span", { class: "key" }, create("i", { class: style }), label);
}

function colourOf(entry: Element): string {
  return getComputedStyle(entry.firstElementChild ?? entry).color;
}

function canvas(label: string): HTMLCanvasElement {
  return create("canvas", { role: "img", "aria-label": label });
}

export class Panels {
  /** The two heat maps, and the two charts. */
  readonly rows: [HTMLElement, HTMLElement];
  private readonly titles = { f: create("b", {}, "Species f"), g: create("b", {}, "Species g") };
  readonly maps = {
    f: canvas("f over position and velocity"),
    g: canvas("g over position and velocity"),
  };
  /** Where the keyboard would paint, as shares of a heat map. */
  cursor: { species: Species; at: Point } | undefined;
  private readonly scales = {
    f: [create("span"), create("span")],
    g: [create("span"), create("span")],
  };
  private readonly densities = canvas("The densities of f and g along the domain");
  private readonly limitName = create("span", {}, "equilibrium");
  private readonly densityKeys = [
    key("f", "first"),
    key("g", "second"),
    key(this.limitName, "limit"),
  ];
  private readonly decay = canvas(
    "The distance from equilibrium over time, on a logarithmic scale",
  );
  /** The legend of the runs, in each chart. */
  private readonly runKeys = [0, 1].map(() => create("span", { class: "keys" }));
  private runs: Curves[] = [{}];
  /** The largest density that this run has shown. */
  private peak: { of?: RunInfo; density: number } = { density: 0 };

  constructor() {
    const maps = (["f", "g"] as const).map((species) => {
      const [low, high] = this.scales[species];
      const scale = create("span", { class: "key" }, low, create("i", { class: "ramp" }), high);
      return create(
        "figure",
        {},
        create("figcaption", {}, this.titles[species], scale),
        this.maps[species],
      );
    });
    const densities = create(
      "figure",
      {},
      create("figcaption", {}, create("b", {}, "Densities"), ...this.densityKeys, this.runKeys[0]),
      this.densities,
    );
    const caption = create(
      "figcaption",
      {},
      create("b", {}, "Distance from equilibrium"),
      this.runKeys[1],
    );
    this.rows = [
      create("div", { class: "panels maps" }, ...maps),
      create("div", { class: "panels" }, densities, create("figure", {}, caption, this.decay)),
    ];
  }

  /** Up to three runs to show in the charts. With none, they show the one that plays. */
  setOverlay(runs: Curves[]): void {
    this.runs = runs.length > 0 ? runs : [{}];
    for (const legend of this.runKeys)
      legend.replaceChildren(...runs.map(({ label = "" }, n) => key(label, lineStyles[n].name)));
  }

  draw(runInfo: RunInfo, frame: Frame, decay: Point[]): void {
    const { length, vLimit, isSmooth, walls, steady } = runInfo;
    this.rows[0].dataset.view = frame.view;
    const domain: Pick<Chart, "x" | "xLabel" | "walls"> = {
      x: [0, length],
      xLabel: positionLabel(walls),
      walls,
    };
    for (const species of ["f", "g"] as const) {
      const map = frame.maps[species];
      const at = this.cursor?.species === species ? [this.cursor.at] : [];
      const points = at.map(([across, down]): Point => [across * length, vLimit * (1 - 2 * down)]);
      const traces = [
        { points, colour: "#000", radius: 6 },
        { points, colour: "#fff", radius: 4 },
      ];
      drawChart(this.maps[species], {
        ...domain,
        y: [-vLimit, vLimit],
        yLabel: "velocity v",
        map: { ...map, palette: palettes[frame.view], isSmooth },
        traces,
      });
      this.scales[species].forEach((end, n) => {
        setText(end, (n === 1 && map.isClipped ? "≥ " : "") + short(map.range[n], 2));
      });
      setText(
        this.titles[species],
        frame.view === "state" ? `Species ${species}` : `${species} − ${species}∞`,
      );
    }

    const [f, g, ink] = this.densityKeys.map(colourOf);
    setText(this.limitName, steady ? "steady state" : "equilibrium");
    const level = (rho: number, s: number): Trace => ({
      points: steady?.[s] ?? [
        [0, rho],
        [length, rho],
      ],
      ...limitStyle,
    });
    const runs = this.runs.map(
      ({ densitiesAt }) => densitiesAt?.(frame.t, length) ?? Object.values(frame.densities),
    );
    const traces = [
      ...frame.equilibrium.map(level),
      ...runs.flatMap((lines, n) =>
        lines.map((points, s) => ({ points, colour: [f, g][s], dashes: lineStyles[n].dashes })),
      ),
    ];
    const [least, most] = extent(traces.flatMap(({ points }) => points.map(([, rho]) => rho)));
    // The axis only ever grows, so that it holds still while the densities settle or fade.
    const density = Math.max(most, this.peak.of === runInfo ? this.peak.density : 0);
    this.peak = { of: runInfo, density };
    const top = density || 1;
    drawChart(this.densities, {
      ...domain,
      y: [Math.min(least, 0) - 0.03 * top, 1.05 * top],
      traces,
    });
    this.drawDecay(runInfo, frame, decay, ink);
  }

  private drawDecay({ end }: RunInfo, { t }: Frame, decay: Point[], ink: string): void {
    // A run that starts at F∞ has a distance of 0, which a logarithmic axis lacks.
    const lines = this.runs.map((run) =>
      (run.decay ?? decay).filter(([, distance]) => distance > 0),
    );
    const traces = lines.map((points, n) => ({
      points,
      colour: ink,
      dashes: lineStyles[n].dashes,
    }));
    const distances = lines.flat().map(([, distance]) => Math.max(distance, 1e-17));
    const [least, most] = extent(distances.length > 0 ? distances : [1]);
    const top = 10 ** Math.ceil(Math.log10(most));
    const bottom = Math.min(10 ** Math.floor(Math.log10(least)), top / 1e4);
    const past = this.runs[0].decay ? [] : lines[0].filter(([time]) => time <= t);
    const now = { points: past.slice(-1), colour: ink, radius: 3.5 };
    drawChart(this.decay, {
      x: [0, end || 1],
      y: [bottom, top],
      xLabel: "time t",
      isLogarithmic: true,
      traces: [...traces, now],
    });
  }
}
