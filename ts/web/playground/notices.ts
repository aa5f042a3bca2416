/** The warnings of the run that plays: each in the page's words, with a button for each cure. */
import type { Config, Warning } from "../../index.js";
import { create } from "../element/dom.js";
import type { Player } from "../element/player.js";
import { type Cure, curesFor } from "./cures.js";
import { byId } from "./page.js";
import { inPlainWords } from "./plain-words.js";

export class Notices {
  private readonly list = byId("warnings", HTMLElement);
  /** The words of those that are shown. They stay when the film loops, and with it the run starts again. */
  private readonly shown = new Set<string>();
  private run: Player["runInfo"];

  constructor(private readonly onCure: (cure: Cure) => void) {}

  show({ runInfo, warnings, error }: Player, config: Config): void {
    // A configuration that is refused leaves the run before it in the player.
    const run = error?.name === "ConfigError" ? undefined : runInfo;
    if (run !== this.run) {
      this.shown.clear();
      this.list.replaceChildren();
    }
    this.run = run;
    for (const warning of run ? warnings : []) {
      const words = inPlainWords(warning);
      if (!this.shown.has(words)) this.list.append(this.notice(words, warning, config));
      this.shown.add(words);
    }
  }

  private notice(words: string, warning: Warning, config: Config): HTMLElement {
    const buttons = curesFor(warning, config).map((cure) => {
      const button = create("button", { type: "button" }, cure.label);
      button.onclick = this.onCure.bind(undefined, cure);
      return button;
    });
    const details = create(
      "details",
      {},
      create("summary", {}, "Details"),
      `${warning.code}: ${warning.message}.`,
    );
    return create("div", { class: "warning" }, create("p", {}, words), ...buttons, details);
  }
}
