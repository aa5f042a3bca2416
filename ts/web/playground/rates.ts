/** The three rates and the spectrum, and the curves of the other fluxes, from a second worker. */
import { fluxes } from "../../config/schema.js";
import type { Config } from "../../index.js";
import { fluxNames } from "../../plot/labels.js";
import { extent, type Point } from "../../plot/thinning.js";
import type { Analysis } from "../worker/analysis.js";
import { drawChart } from "../element/chart.js";
import { Connection } from "../worker/connection.js";
import { setText } from "../element/dom.js";
import { withOwnSteps } from "./form.js";
import { byId } from "./page.js";

export class Rates {
  private readonly canvas = byId("spectrum", HTMLCanvasElement);
  private connection: Connection | undefined;
  private analysis: Analysis | undefined;

  constructor(private readonly onCurves: (curves: Record<string, Point[]>) => void) {
    const draw = this.draw.bind(this);
    new ResizeObserver(draw).observe(this.canvas);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", draw);
  }

  clear(placeholder: string): void {
    this.connection?.close();
    this.analysis = undefined;
    for (const id of ["fitted", "exact", "bound"]) setText(byId(id, HTMLElement), placeholder);
    this.onCurves({});
    this.draw();
  }

  async update(config: Config, comparesFluxes: boolean): Promise<void> {
    this.clear("…");
    const connection = (this.connection = new Connection());
    const service = await connection.service;
    // The player reports what is wrong with a run. Here there is then just nothing to show.
    this.analysis = await service.analyse(config).catch(() => undefined);
    const { fitted, exact, bound, obstacle } = this.analysis ?? {};
    for (const [id, rate] of Object.entries({ fitted, exact: exact?.expected, bound })) {
      const missing = (id === "exact" && obstacle) || "none";
      setText(
        byId(id, HTMLElement),
        typeof rate === "number" ? rate.toPrecision(id === "bound" ? 3 : 4) : missing,
      );
    }
    this.draw();

    const curves: Record<string, Point[]> = {};
    for (const flux of comparesFluxes && this.analysis ? fluxes : []) {
      const points = await service
        .decayCurve(withOwnSteps({ ...config, space: null, flux }))
        .catch(() => undefined);
      curves[points ? fluxNames[flux] : `${fluxNames[flux]} (failed)`] = points ?? [];
    }
    this.onCurves(curves);
    connection.close();
  }

  private draw(): void {
    const { eigenvalues = [], rate = 0 } = this.analysis?.exact ?? {};
    const left = Math.min(extent(eigenvalues.map(([re]) => re))[0], -0.01 * rate) || -1;
    const imLimit = 1.1 * Math.max(extent(eigenvalues.map(([, im]) => im))[1], -left / 4);
    const style = getComputedStyle(this.canvas);
    const traces = [
      { points: eigenvalues, colour: style.getPropertyValue("--kinreact-f"), radius: 1.8 },
      {
        points: eigenvalues.filter(([re]) => re === -rate),
        colour: style.getPropertyValue("--kinreact-g"),
        radius: 4.5,
      },
    ];
    drawChart(this.canvas, {
      x: [1.04 * left, -0.04 * left],
      y: [-imLimit, imLimit],
      xLabel: "Re μ",
      yLabel: "Im μ",
      traces,
    });
  }
}
