/** The four pictures of a live simulation. */
import { diverging } from "../../plot/colours.js";
import { palette } from "../../plot/heat-map.js";
import { short } from "../../plot/labels.js";
import { extent, type Point } from "../../plot/thinning.js";
import { positionLabel } from "../../plot/walls.js";
import { type Chart, drawChart, type Trace } from "./chart.js";
import { create, setText } from "./dom.js";
import type { Species } from "../worker/camera.js";
import type { Overlay } from "../worker/comparison.js";
import type { Frame, RunInfo } from "../worker/frame-renderer.js";

const lineStyles = [
  { name: "first", dashes: [] },
  { name: "second dashed", dashes: [7, 4] },
  { name: "third dotted", dashes: [2, 3] },
];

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
    key(this.limitName, "dashed"),
  ];
  private readonly decay = canvas(
    "The distance from equilibrium over time, on a logarithmic scale",
  );
  private readonly decayKeys = create("span", { class: "keys" });
  private overlay: (Overlay & { entry: HTMLElement })[] = [];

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
      create("figcaption", {}, create("b", {}, "Densities"), ...this.densityKeys),
      this.densities,
    );
    const caption = create(
      "figcaption",
      {},
      create("b", {}, "Distance from equilibrium"),
      this.decayKeys,
    );
    this.rows = [
      create("div", { class: "panels maps" }, ...maps),
      create("div", { class: "panels" }, densities, create("figure", {}, caption, this.decay)),
    ];
  }

  /** Up to three other runs, by their labels, to show in the charts in place of this one. */
  setOverlay(runs: Record<string, Overlay>): void {
    this.overlay = Object.entries(runs).map(([label, run], n) => ({
      ...run,
      entry: key(label, lineStyles[n].name),
    }));
    this.decayKeys.replaceChildren(...this.overlay.map(({ entry }) => entry));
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
      colour: ink,
      dashes: [4, 4],
      width: 1,
    });
    const runs =
      this.overlay.length > 0
        ? this.overlay.map((run) => densitiesAt(run, frame.t, length))
        : [[frame.densities.f, frame.densities.g]];
    const traces = [
      ...frame.equilibrium.map(level),
      ...runs.flatMap((lines, n) =>
        lines.map((points, s) => ({ points, colour: [f, g][s], dashes: lineStyles[n].dashes })),
      ),
    ];
    // The first frame's range is kept, so that the axis holds still while the densities settle.
    const all = [...traces.map(({ points }) => points), ...Object.values(runInfo.frame.densities)];
    const [least, most] = extent(all.flat().map(([, rho]) => rho));
    drawChart(this.densities, {
      ...domain,
      y: [Math.min(least, 0) - 0.03 * most, 1.05 * most],
      traces,
    });
    this.drawDecay(runInfo, frame, decay, f, ink);
  }

  private drawDecay(
    { end }: RunInfo,
    { t }: Frame,
    decay: Point[],
    colour: string,
    ink: string,
  ): void {
    const past = decay.filter(([time]) => time <= t);
    const others = this.overlay.map(({ entry, decay: points }, n) => ({
      points,
      colour: colourOf(entry),
      dashes: lineStyles[n].dashes,
    }));
    const traces: Trace[] = others.length > 0 ? others : [{ points: decay, colour }];
    const [least, most] = extent(
      traces.flatMap(({ points }) => points.map(([, distance]) => Math.max(distance, 1e-17))),
    );
    const top = 10 ** Math.ceil(Math.log10(most));
    const bottom = Math.min(10 ** Math.floor(Math.log10(least)), top / 1e4);
    const now = { points: others.length > 0 ? [] : past.slice(-1), colour: ink, radius: 3.5 };
    drawChart(this.decay, {
      x: [0, end || 1],
      y: [bottom, top],
      xLabel: "time t",
      isLogarithmic: true,
      traces: [...traces, now],
    });
  }
}
