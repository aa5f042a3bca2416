/** The equations above the controls. Each term lists its keys in `data-keys`, and lights up while one of them is edited. */
import type { Config } from "../../index.js";
import { valueOf, wallAt } from "./keys.js";
import { byId } from "./page.js";

/** A parameter changes the terms whose formulas name it. */
function changes(path: string, key: string, config: Config): boolean {
  const name = /^parameters\.(\w+)$/.exec(path)?.[1];
  if (name === undefined) return path === key || path.startsWith(`${key}.`);
  return new RegExp(`\\b${name}\\b`).test(JSON.stringify(valueOf(config, key) ?? ""));
}

/** A ring has no walls, and so no condition at them. */
export function showEquations(config: Config): void {
  for (const id of ["wall-condition", "wall-note"])
    byId(id, HTMLElement).hidden = wallAt(config, "left") === "periodic";
}

export function enableHighlights(form: HTMLFormElement, current: () => Config): void {
  const terms = [...form.querySelectorAll("[data-keys]")];
  const light = (control: EventTarget | null): void => {
    const path =
      control instanceof Element
        ? (control.getAttribute("data-path") ?? control.getAttribute("name") ?? "")
        : "";
    for (const term of terms) {
      const keys = term.getAttribute("data-keys")?.split(" ") ?? [];
      term.classList.toggle(
        "lit",
        keys.some((key) => changes(path, key, current())),
      );
    }
  };
  // Safari gives a slider no focus.
  for (const name of ["focusin", "input"]) {
    form.addEventListener(name, ({ target }) => {
      light(target);
    });
  }
  form.addEventListener("focusout", light.bind(undefined, null));
}
