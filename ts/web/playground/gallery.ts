/** The scenes of the playground, with what to look for in each. */
import type { presetNames } from "../../config/schema.js";
import { create, setText } from "../element/dom.js";
import { byId } from "./page.js";

type Name = (typeof presetNames)[number];

const scenes: Record<Name, [title: string, text: string]> = {
  beams: [
    "Beams",
    "Fast particles outrun slow ones, so each blob shears into ever thinner filaments. Meanwhile pairs vanish and are born afresh, and the filaments fade into the profile χ.",
  ],
  "phase-mixing": [
    "Phase mixing",
    "With no collisions the wave never leaves the maps: it only winds up, and the distance stays as it is. Yet the densities go flat, and that of the hotter f does so first.",
  ],
  "diffusion-limit": [
    "Diffusion limit",
    "At a small ε a particle collides long before it gets anywhere, so nothing shears and the densities spread like heat. Raise ε towards 1, and watch the bump tilt as free flight returns.",
  ],
  "lit-slab": [
    "Lit slab",
    "Light from the left makes pairs in a slab between two contacts, one rich in f and one in g. Both densities swell where the light is, and settle to a steady state that is not flat.",
  ],
  "boundary-layer": [
    "Boundary layer",
    "Nothing comes back from the vacuum on the left, so there the upper half of each map empties. Within a free path, collisions fill it in again: a thick layer for f, and a thin one for g.",
  ],
  test1: [
    "Test 1",
    "The paper's first test lets a bump relax under the linearized equations, on its coarse grid. The distance falls exponentially, at a rate that depends on the flux; compare the three below.",
  ],
  test2: [
    "Test 2",
    "As in Test 1, but g is born with a profile that oscillates in v. The equilibrium densities stay the same, since only the masses decide them, but the rates change.",
  ],
  test3: [
    "Test 3",
    "Two beams of f meet a bump of g, in the nonlinear equations. The paper's scheme smears them out within moments; turn on the overlay to see how far that is from the truth.",
  ],
  test4: [
    "Test 4",
    "Random data lose their grain almost at once, and leave the two profiles. Tick F − F∞ to see what lingers: no wave in x, but too many fast particles and too few slow ones.",
  ],
};

const OWN =
  "This scene is your own. Its address holds all of it, so you can reload it or pass it on.";

export class Gallery {
  private readonly buttons: HTMLButtonElement[];
  private shown: unknown;

  constructor(onChoice: (name: string) => void) {
    const entries = Object.entries(scenes);
    this.buttons = entries.map(([value, [title]]) =>
      create("button", { type: "button", value }, title),
    );
    for (const button of this.buttons) button.onclick = onChoice.bind(undefined, button.value);
    byId("gallery", HTMLElement).append(...this.buttons);
    byId("scene", HTMLSelectElement).append(
      ...entries.map(([name, [title]]) => new Option(title, name)),
    );
  }

  show(name: Name | null | undefined): void {
    for (const button of this.buttons)
      button.setAttribute("aria-pressed", String(button.value === name));
    if (name !== this.shown) {
      // On a phone the row scrolls, and the scene of a link may lie beyond its end.
      const row = byId("gallery", HTMLElement);
      const chosen = this.buttons.find(({ value }) => value === name);
      if (chosen) row.scrollLeft = chosen.offsetLeft - (row.clientWidth - chosen.offsetWidth) / 2;
    }
    this.shown = name;
    setText(byId("caption", HTMLElement), name ? scenes[name][1] : OWN);
  }
}
