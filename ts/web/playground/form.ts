/** The fields of the playground, each named by the path of its key. */
import { isList } from "../../config/errors.js";
import { withPreset } from "../../config/presets.js";
import { degreeOf, isFourier, spaceMethod } from "../../config/space.js";
import { assign, isRecord, valueAt } from "../../config/validate.js";
import { respell } from "../../formats/spelling.js";
import type { Config, ConfigError } from "../../index.js";
import { create, setText } from "../element/dom.js";

type Field = HTMLInputElement | HTMLSelectElement;

/** What an empty field stands for with Fourier modes. */
const fourierDefaults: Partial<Record<string, string>> = {
  "time.method": "exponential",
  "time.tolerance": "1e-8",
  "time.dtMax": "no limit",
};

export class Form {
  private readonly fields: Field[];

  constructor(
    private readonly element: HTMLFormElement,
    onEdit: (path: string, value: unknown) => void,
  ) {
    this.fields = [...element.querySelectorAll<Field>("input[name], select[name]")];
    for (const field of this.fields) {
      const id = `error-${field.name}`;
      field.closest(".field")?.append(create("p", { id, class: "error", "aria-live": "polite" }));
      field.setAttribute("aria-describedby", id);
      field.addEventListener("input", () => {
        onEdit(field.name, field.value.trim() === "" ? null : respell(field.value, field.name));
      });
    }
    element.addEventListener("submit", (event) => {
      event.preventDefault();
    });
  }

  /** Shows a configuration, and leaves alone the field that is being typed in. */
  show(config: Config, edited?: string): void {
    const whole = withPreset(config);
    const [space, fourier] = [spaceMethod(whole), isFourier(whole)];
    const isIdle: Partial<Record<string, boolean>> = {
      "space.degree": space !== "dg",
      flux: space !== "finite-volume",
      lambda: space !== "finite-volume" || (whole.flux ?? "lax-friedrichs") !== "lax-friedrichs",
      // A link may name a method that does not fit, which must then be open to correction.
      "time.method": fourier && (whole.time?.method ?? "exponential") === "exponential",
    };
    for (const field of this.fields) {
      const implied = fourier ? fourierDefaults[field.name] : undefined;
      const value = valueAt(whole, field.name);
      field.disabled = isIdle[field.name] ?? false;
      if (field instanceof HTMLInputElement) {
        field.dataset.hint ??= field.placeholder;
        const listed =
          field.name === "grid.faces" ? "given as values" : "painted, or given as values";
        field.placeholder = isList(value)
          ? listed
          : isRecord(value)
            ? JSON.stringify(value)
            : (implied ?? field.dataset.hint);
      }
      if (field.name === edited) continue;
      const text = typeof value === "number" || typeof value === "string" ? String(value) : "";
      field.value =
        text || (field instanceof HTMLSelectElement ? (implied ?? field.options[0].value) : "");
    }
  }

  /** Puts an error at its field, or clears them all. False if it belongs to no field. */
  mark(error?: Error): boolean {
    const path = (error as Partial<ConfigError> | undefined)?.path;
    for (const field of this.fields) {
      field.setAttribute("aria-invalid", String(field.name === path));
      const place = this.element.querySelector(`[id="error-${field.name}"]`);
      if (place) setText(place, field.name === path ? (error?.message ?? "") : "");
    }
    return this.fields.some(({ name }) => name === path);
  }
}

/** Each method in space has its own method in time, and its own default tolerance. */
export function withOwnSteps(config: Config): Config {
  const { method, tolerance, ...time } = config.time ?? {};
  const fits = (method === "exponential") === isFourier(config);
  return {
    ...config,
    time: { ...time, ...(method && fits && { method }), ...(tolerance && { tolerance }) },
  };
}

/** The configuration after an edit. Values for the old grid give way to the preset's data. */
export function edit(
  config: Config,
  path: string,
  value: unknown,
  unpainted: Config["initial"],
): Config {
  if (path === "preset")
    return value === null ? { ...withPreset(config), preset: null } : ({ preset: value } as Config);
  const assigned = assign(config, path.split("."), value) as Config;
  const changed = path === "space.method" ? withOwnSteps(assigned) : assigned;
  // An empty field means the default, and a null would turn that of Fourier modes off.
  if (path === "time.tolerance" && value === null) delete changed.time?.tolerance;
  const isResized =
    /^grid\.(nx|nv|faces|velocities)$/.test(path) || degreeOf(changed) !== degreeOf(config);
  if (isResized && isRecord(config.initial) && isList(config.initial.f))
    return { ...changed, initial: unpainted };
  return changed;
}
