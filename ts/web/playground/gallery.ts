/** The row of scenes, and the caption of the one that plays. */
import { create, setText } from "../element/dom.js";
import { byId } from "./page.js";
import { type SceneName, scenes } from "./scenes.js";

const OWN =
  "This scene is your own. Its address holds all of it, so you can reload it or pass it on.";

export class Gallery {
  private readonly buttons: HTMLButtonElement[];
  private shown: unknown;

  constructor(onChoice: (name: string) => void) {
    const entries = Object.entries(scenes);
    this.buttons = entries.map(([value, { title }]) =>
      create("button", { type: "button", value }, title),
    );
    for (const button of this.buttons) button.onclick = onChoice.bind(undefined, button.value);
    byId("gallery", HTMLElement).append(...this.buttons);
    byId("scene", HTMLSelectElement).append(
      ...entries.map(([name, { title }]) => new Option(title, name)),
    );
  }

  show(name: SceneName | null | undefined): void {
    for (const button of this.buttons)
      button.setAttribute("aria-pressed", String(button.value === name));
    if (name !== this.shown) {
      // On a phone the row scrolls, and the scene of a link may lie beyond its end.
      const row = byId("gallery", HTMLElement);
      const chosen = this.buttons.find(({ value }) => value === name);
      if (chosen) row.scrollLeft = chosen.offsetLeft - (row.clientWidth - chosen.offsetWidth) / 2;
    }
    this.shown = name;
    setText(byId("caption", HTMLElement), name ? scenes[name].caption : OWN);
  }
}
