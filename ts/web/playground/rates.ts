/** The rates and the spectrum, and the runs of an overlay, from a second worker. */
import type { Config } from "../../index.js";
import { extent } from "../../plot/thinning.js";
import type { Analysis } from "../worker/analysis.js";
import { drawChart } from "../element/chart.js";
import { type AnalysisService, createService } from "../worker/analysis-service.js";
import { source } from "../worker/analysis-service.js?worker";
import { Connection } from "../worker/connection.js";
import { setText } from "../element/dom.js";
import type { Curves } from "../element/panels.js";
import { compare } from "./overlays.js";
import { byId } from "./page.js";

export class Rates {
  private readonly canvas = byId("spectrum", HTMLCanvasElement);
  private readonly figure = byId("eigenvalues", HTMLElement);
  private readonly status = byId("comparing", HTMLElement);
  private connection: Connection<AnalysisService> | undefined;
  private hasOverlay = false;
  private analysis: Analysis | undefined;

  constructor(private readonly onOverlay: (curves: Curves[]) => void) {
    const draw = this.draw.bind(this);
    new ResizeObserver(draw).observe(this.canvas);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", draw);
  }

  /** For a run that has failed. */
  showNone(): void {
    this.clear("none");
    this.figure.hidden = true;
  }

  /** For a run whose rates are still to come. The plot keeps its place, so that the page holds still. */
  showPending(): void {
    this.clear("…");
  }

  private clear(placeholder: string): void {
    this.connection?.close();
    this.analysis = undefined;
    for (const id of ["fitted", "equation", "exact", "bound"])
      setText(byId(id, HTMLElement), placeholder);
    setText(this.status, "");
    if (this.hasOverlay) this.onOverlay([]);
    this.hasOverlay = false;
    if (!this.figure.hidden) this.draw();
  }

  async update(config: Config, overlay: string | undefined): Promise<void> {
    this.showPending();
    if (overlay) setText(this.status, "Computing…");
    const connection = (this.connection = new Connection({ createService, source }));
    const service = await connection.service;
    // The player reports what is wrong with a run. Here there is then just nothing to show.
    this.analysis = await service.analyse(config).catch(() => undefined);
    const { fitted, equation, exact, bound, obstacle } = this.analysis ?? {};
    for (const [id, rate] of Object.entries({ fitted, equation, exact: exact?.expected, bound })) {
      const missing = (id === "exact" && obstacle) || "none";
      setText(
        byId(id, HTMLElement),
        typeof rate === "number" ? rate.toPrecision(id === "bound" ? 3 : 4) : missing,
      );
    }
    this.figure.hidden = !exact?.eigenvalues.length;
    this.draw();

    const { curves, remarks } = await (overlay && this.analysis
      ? compare(service, config, overlay)
      : { curves: [], remarks: [] });
    setText(this.status, remarks.join(" "));
    this.hasOverlay = curves.length > 0;
    if (this.hasOverlay) this.onOverlay(curves);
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
