/** A player with its controls and pictures, in a shadow root. The element and the playground share it. */
import { create, setText } from "./dom.js";
import { Panels } from "./panels.js";
import { type Listener, Player } from "./player.js";
import { viewerStyle } from "./viewer-style.js";

const SPEEDS = [0.25, 0.5, 1, 2, 4];
const SLIDER_STEPS = 500;

/** A constructed sheet needs no 'unsafe-inline' in a content security policy. */
let sheet: CSSStyleSheet | undefined;

export class Viewer {
  readonly player: Player;
  readonly panels = new Panels();
  /** Called after anything that is shown has changed. */
  onRender: (() => void) | undefined;
  private readonly toggle = create("button", { type: "button" }, "Play");
  private readonly slider = create("input", {
    type: "range",
    max: String(SLIDER_STEPS),
    value: "0",
    "aria-label": "Time",
  });
  private readonly speed = create(
    "select",
    { "aria-label": "Speed" },
    ...SPEEDS.map((speed) => new Option(`${speed}×`, String(speed))),
  );
  private readonly deviation = create("input", { type: "checkbox" });
  private readonly time = create("span");
  private readonly equilibrium = create("span", { title: "The density of f at equilibrium" });
  private readonly notice = create("p", { class: "notice", role: "status" });
  private watching: AbortController | undefined;
  private drawn: unknown;

  /** @param chartHost Takes the charts, for a page that lays them out itself. Such a page shows the warnings and errors too. */
  constructor(
    private readonly host: HTMLElement,
    listener: Omit<Listener, "change">,
    private readonly chartHost?: HTMLElement,
  ) {
    const player = (this.player = new Player({ ...listener, change: this.render.bind(this) }));
    const reset = create("button", { type: "button" }, "Reset");
    this.toggle.onclick = () => {
      if (player.isPlaying) player.pause();
      else player.play();
    };
    reset.onclick = this.reset.bind(this);
    this.slider.oninput = () => {
      player.isPlaying = false;
      player.seek(this.slider.valueAsNumber / SLIDER_STEPS);
    };
    this.speed.onchange = () => (player.speed = Number(this.speed.value));
    this.setSpeed(1);

    this.deviation.onchange = () => {
      player.setView(this.deviation.checked ? "deviation" : "state");
    };

    const readout = create("span", { class: "readout" }, this.time, this.equilibrium);
    const view = create(
      "label",
      { title: "The difference from equilibrium" },
      this.deviation,
      "F − F∞",
    );
    const controls = create(
      "div",
      { class: "controls" },
      this.toggle,
      reset,
      this.speed,
      this.slider,
      view,
      readout,
    );
    const [maps, charts] = this.panels.rows;
    if (chartHost) {
      this.fill(host, controls, maps);
      this.fill(chartHost, charts);
    } else {
      this.fill(host, controls, this.notice, maps, charts);
    }
    this.render();
  }

  private fill(host: HTMLElement, ...parts: HTMLElement[]): void {
    const root = host.attachShadow({ mode: "open" });
    if (!sheet) (sheet = new CSSStyleSheet()).replaceSync(viewerStyle);
    root.adoptedStyleSheets = [sheet];
    root.append(...parts);
    // No observer tells of a change of colour, but a transition does. See `viewerStyle`.
    root.addEventListener("transitionend", this.redraw.bind(this));
  }

  reset(): void {
    this.player.isPlaying = false;
    this.player.seek(0);
  }

  setSpeed(speed: number): void {
    this.player.speed = speed;
    if (![...this.speed.options].some(({ value }) => Number(value) === speed))
      this.speed.add(new Option(`${speed}×`, String(speed)));
    this.speed.value = String(speed);
  }

  /** Follows the host's size and visibility. */
  attach(): void {
    const redraw = this.redraw.bind(this);
    const resizing = new ResizeObserver(redraw);
    const scrolling = new IntersectionObserver((entries) => {
      // With two hosts the viewer is all that its page is about.
      this.player.setVisible(
        entries[entries.length - 1].isIntersecting || this.chartHost !== undefined,
      );
    });
    const { signal } = (this.watching = new AbortController());
    for (const part of [this.panels.maps.f, this.chartHost]) if (part) resizing.observe(part);
    for (const observer of [resizing, scrolling]) {
      observer.observe(this.host);
      signal.addEventListener("abort", observer.disconnect.bind(observer));
    }
  }

  /** Frees the worker, and all that could keep the host alive. */
  detach(): void {
    this.watching?.abort();
    this.player.close();
  }

  redraw(): void {
    this.drawn = undefined;
    this.render();
  }

  private render(): void {
    const { runInfo, frame, decay, error, isPlaying, position } = this.player;
    setText(this.toggle, isPlaying ? "Pause" : "Play");
    const warnings = this.player.warnings.map(({ message }) => `Warning: ${message}.`);
    setText(this.notice, error ? error.message : warnings.join(" "));
    this.onRender?.();
    for (const { classList } of this.panels.rows) {
      classList.toggle("stale", error?.name === "ConfigError");
      classList.toggle("loading", !frame && !error);
    }
    this.slider.valueAsNumber = SLIDER_STEPS * position;
    if (!runInfo || !frame || frame === this.drawn) return;
    this.drawn = frame;
    const time = `t = ${frame.t.toFixed(2)}`;
    setText(this.time, time);
    this.slider.setAttribute("aria-valuetext", time);
    setText(
      this.equilibrium,
      `${runInfo.steady ? "mean " : ""}ρ∞* = ${frame.equilibrium[0].toPrecision(5)}`,
    );
    this.panels.draw(runInfo, frame, decay);
  }
}
