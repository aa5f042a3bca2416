/** The playground: one configuration, and all that follows it. */
import { isList } from "../../config/errors.js";
import type { Config } from "../../index.js";
import { prefersStillness, setText } from "../element/dom.js";
import { Viewer } from "../element/viewer.js";
import { enableBrush } from "./brush.js";
import { edit, Form } from "./form.js";
import { requireBearable } from "./limits.js";
import { decodeLink } from "./link.js";
import { byId } from "./page.js";
import { Rates } from "./rates.js";
import { enableSharing } from "./sharing.js";

/** Milliseconds of quiet after a key, before the run starts again. */
const TYPING_PAUSE = 120;

let config: Config = { preset: "test3" };
/** The initial data to go back to when a painting no longer fits the grid. */
let unpainted: Config["initial"];
let timer: number | undefined;

const problem = byId("problem", HTMLElement);
const compare = byId("compare", HTMLInputElement);
const form = new Form(byId("settings", HTMLFormElement), (path, value) => {
  adopt(edit(config, path, value, unpainted), path);
  clearTimeout(timer);
  timer = window.setTimeout(restart, TYPING_PAUSE);
});
const viewer = new Viewer(byId("viewer", HTMLElement), {
  progress: () => undefined,
  done: () => undefined,
  error: report,
});
const rates = new Rates((curves) => {
  viewer.panels.setOverlay(curves);
  viewer.redraw();
});

function report(error?: Error): void {
  setText(problem, !error || form.mark(error) ? "" : error.message);
  if (error) rates.clear("none");
  else form.mark();
}

function adopt(next: Config, edited?: string): void {
  config = next;
  if (!isList(config.initial?.f)) unpainted = config.initial;
  form.show(config, edited);
}

function analyse(): void {
  if (!viewer.player.error) void rates.update(config, compare.checked);
}

function restart(): void {
  report();
  try {
    requireBearable(config);
  } catch (error) {
    viewer.player.load(() => {
      throw error;
    });
    return;
  }
  viewer.player.isPlaying = !prefersStillness();
  viewer.player.load(() => config);
  analyse();
}

async function openLink(): Promise<void> {
  let fault: Error | undefined;
  try {
    unpainted = undefined;
    adopt((await decodeLink(location.hash)) ?? config);
  } catch (error) {
    fault = error as Error;
    form.show(config);
  }
  restart();
  if (fault) setText(problem, `The link was not opened: ${fault.message}`);
}

viewer.showsErrors = false;
viewer.attach();
enableBrush(viewer, () => {
  void viewer.player.painted().then((data) => {
    if (!data) return;
    adopt({ ...config, initial: { ...config.initial, ...data } });
    restart();
  });
});
enableSharing(() => config);
compare.onchange = analyse;
addEventListener("hashchange", () => void openLink());
void openLink();
