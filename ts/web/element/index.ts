/** `kinreact/element`: importing it defines `<kinreact-simulation>`. */
import { invalid, show } from "../../config/errors.js";
import { isRecord } from "../../config/validate.js";
import type { Config, Result } from "../../index.js";
import { prefersStillness } from "./dom.js";
import { Viewer } from "./viewer.js";

export interface KinreactEventMap {
  /** A frame was shown. `progress` is t / `time.end`. */
  progress: CustomEvent<{ t: number; progress: number }>;
  done: CustomEvent<Result>;
  error: CustomEvent<Error>;
}

export interface KinreactSimulation extends HTMLElement {
  /** Laid over the `preset` attribute. Setting it starts the run afresh. */
  config: Config | undefined;
  play(): void;
  pause(): void;
  /** Goes back to t = 0, and pauses. */
  reset(): void;
}

// On a server there is no DOM, and nothing is defined.
const Base =
  (globalThis as Partial<typeof globalThis>).HTMLElement ??
  (Object as unknown as typeof HTMLElement);

function parseAttribute(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw invalid(
      "config",
      `must be JSON, as in config='{ "preset": "test3" }', got ${show(text)}`,
      cause,
    );
  }
}

class SimulationElement extends Base implements KinreactSimulation {
  static readonly observedAttributes = ["preset", "config", "speed", "autoplay", "loop"];
  readonly #viewer: Viewer;
  #config: Config | undefined;
  #isLoadDue = false;

  constructor() {
    super();
    const fire = <Name extends keyof KinreactEventMap>(
      name: Name,
      detail: KinreactEventMap[Name]["detail"],
    ): void => {
      this.dispatchEvent(new CustomEvent(name, { detail }));
    };
    this.#viewer = new Viewer(this, {
      progress: ({ t }) => {
        fire("progress", { t, progress: t / (this.#viewer.player.runInfo?.end ?? 0) || 0 });
      },
      done: fire.bind(null, "done"),
      error: fire.bind(null, "error"),
    });
    // A value that was set before this class was defined would hide the accessor.
    if (Object.hasOwn(this, "config")) {
      this.#config = this.config;
      Reflect.deleteProperty(this, "config");
    }
  }

  get config(): Config | undefined {
    return this.#config;
  }

  set config(config: Config | undefined) {
    this.#config = config;
    this.#loadSoon();
  }

  play(): void {
    this.#viewer.player.play();
  }

  pause(): void {
    this.#viewer.player.pause();
  }

  reset(): void {
    this.#viewer.reset();
  }

  connectedCallback(): void {
    this.#viewer.attach();
    this.#loadSoon();
  }

  disconnectedCallback(): void {
    this.#viewer.detach();
  }

  attributeChangedCallback(name: string, old: string | null, value: string | null): void {
    if (name === "speed")
      this.#viewer.setSpeed(Number(value) > 0 ? Math.min(Number(value), 1000) : 1);
    else if (name === "loop") this.#viewer.player.loops = value !== null;
    else if (old !== value) this.#loadSoon();
  }

  /** Several changes in a row start one run. */
  #loadSoon(): void {
    const { player } = this.#viewer;
    // A play() that follows must not be turned down for the error of the configuration before.
    player.error = undefined;
    if (this.hasAttribute("autoplay") && !prefersStillness()) player.isPlaying = true;
    if (this.#isLoadDue) return;
    this.#isLoadDue = true;
    queueMicrotask(() => {
      this.#isLoadDue = false;
      if (this.isConnected) player.load(() => this.#wholeConfig());
    });
  }

  #wholeConfig(): unknown {
    const preset = this.getAttribute("preset");
    const text = this.getAttribute("config");
    // React writes an object as a property, and a string as one too.
    const given: unknown = this.#config ?? text ?? {};
    const config = typeof given === "string" ? parseAttribute(given) : given;
    return preset !== null && isRecord(config) ? { preset, ...config } : config;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "kinreact-simulation": KinreactSimulation;
  }
}

if (typeof customElements !== "undefined" && !customElements.get("kinreact-simulation")) {
  customElements.define("kinreact-simulation", SimulationElement);
}
