/** The fields of the playground, each named by the path of its key. */
import { isList } from "../../config/errors.js";
import { withPreset } from "../../config/presets.js";
import { isSpectral, spaceOf } from "../../config/space.js";
import { isRecord } from "../../config/validate.js";
import { respell } from "../../formats/spelling.js";
import type { Config, ConfigError } from "../../index.js";
import { create, setText } from "../element/dom.js";
import { valueOf, wallAt } from "./keys.js";

type Field = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

/** What an empty field stands for with Fourier modes. */
const fourierDefaults: Partial<Record<string, string>> = {
  "time.method": "exponential",
  "time.tolerance": "1e-8",
  "time.dtMax": "no limit",
};
/** A list with more items than this is not written out. */
const LONG = 12;

/** Lists, objects, true and false are typed as JSON. */
function read({ name, value }: Field): unknown {
  if (value.trim() === "") return null;
  try {
    return /^\s*[[{]|^(true|false)$/.test(value) ? JSON.parse(value) : respell(value, name);
  } catch {
    return value;
  }
}

/** A wall's list has one choice for all those that are given by their parts. */
function shownValue(config: Config, path: string): unknown {
  const value = valueOf(config, path);
  return /^boundary\.\w+$/.test(path) && isRecord(value) ? "inflow" : value;
}

function textOf(value: unknown): string {
  if (typeof value === "number" || typeof value === "string" || typeof value === "boolean")
    return String(value);
  const items: unknown[] = isRecord(value)
    ? Object.values(value).flat()
    : isList(value)
      ? Array.from(value)
      : [];
  const isShort =
    items.length > 0 &&
    items.length <= LONG &&
    items.flat().every((item) => typeof item !== "object");
  return isShort ? JSON.stringify(value) : "";
}

export class Form {
  private readonly fields: Field[];

  constructor(
    private readonly element: HTMLFormElement,
    onEdit: (path: string, value: unknown) => void,
  ) {
    this.fields = [...element.querySelectorAll<Field>(".field [name]")];
    for (const field of this.fields) {
      const id = `error-${field.name}`;
      // Messages speak of keys, so each field shows its own.
      field.before(create("code", { class: "key" }, field.name));
      field.closest(".field")?.append(create("p", { id, class: "error", "aria-live": "polite" }));
      field.setAttribute("aria-describedby", id);
      field.addEventListener("input", () => {
        onEdit(field.name, read(field));
      });
    }
    element.addEventListener("submit", (event) => {
      event.preventDefault();
    });
    // A formula wraps, but has no lines.
    element.addEventListener("keydown", (event) => {
      if (event.key === "Enter" && event.target instanceof HTMLTextAreaElement)
        event.preventDefault();
    });
    addEventListener("resize", this.fit.bind(this));
  }

  /** Shows a configuration, and leaves alone the field that is being typed in. */
  show(config: Config, edited?: string): void {
    const whole = withPreset(config);
    const space = spaceOf(whole);
    const fourier = isSpectral(whole);
    const isIdle: Partial<Record<string, boolean>> = {
      "space.degree": space.defaultDegree === 0,
      flux: !space.isPaperScheme,
      lambda: !space.isPaperScheme || (whole.flux ?? "lax-friedrichs") !== "lax-friedrichs",
      // A link may name a method that does not fit, which must then be open to correction.
      "time.method": fourier && (whole.time?.method ?? "exponential") === "exponential",
    };
    for (const field of this.fields) {
      const implied = fourier ? fourierDefaults[field.name] : undefined;
      const value = shownValue(config, field.name);
      field.disabled = isIdle[field.name] ?? false;
      const side = /^boundary\.(\w+)\./.exec(field.name)?.[1];
      field
        .closest(".field")
        ?.toggleAttribute("hidden", side !== undefined && !isRecord(wallAt(config, side)));
      if (!(field instanceof HTMLSelectElement)) {
        field.dataset.hint ??= field.placeholder;
        field.placeholder =
          isList(value) || isRecord(value) ? "given as values" : (implied ?? field.dataset.hint);
      }
      if (field.name === edited) continue;
      field.value =
        textOf(value) ||
        (field instanceof HTMLSelectElement ? (implied ?? field.options[0].value) : "");
    }
    this.fit();
  }

  /** Puts an error at its field, or clears them all. False if it belongs to no field. */
  mark(error?: Error): boolean {
    const path = (error as Partial<ConfigError> | undefined)?.path ?? "";
    const faulty =
      this.fields.find(({ name }) => name === path) ??
      this.fields.find(
        ({ name }) =>
          path.startsWith(`${name}.`) || (path === "boundary" && name === "boundary.left"),
      );
    for (const field of this.fields) {
      field.setAttribute("aria-invalid", String(field === faulty));
      const place = this.element.querySelector(`[id="error-${field.name}"]`);
      if (place) setText(place, field === faulty ? (error?.message ?? "") : "");
    }
    faulty?.closest("details")?.setAttribute("open", "");
    return faulty !== undefined;
  }

  /** Makes each box as tall as its formula. All are measured before any is changed, which takes one layout. */
  private fit(): void {
    const boxes = this.fields.filter((field) => field instanceof HTMLTextAreaElement);
    if (CSS.supports("field-sizing", "content")) return;
    for (const { style } of boxes) style.height = "auto";
    const heights = boxes.map(({ scrollHeight }) => scrollHeight);
    boxes.forEach(
      ({ style }, n) => (style.height = heights[n] > 0 ? `${heights[n] + 2}px` : "auto"),
    );
  }
}
