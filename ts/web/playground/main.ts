/** The playground: one configuration, and all that follows it. */
import type { Config } from "../../index.js";
import { prefersStillness, setText } from "../element/dom.js";
import { Viewer } from "../element/viewer.js";
import { enableBrush } from "./brush.js";
import { edit, withoutLastStroke, withStroke } from "./edits.js";
import { enableHighlights, showEquations } from "./equations.js";
import { recordFilm } from "./film.js";
import { Form } from "./form.js";
import { Gallery } from "./gallery.js";
import { wallAt, withValues } from "./keys.js";
import { requireBearable } from "./limits.js";
import { decodeLink, showInAddress } from "./link.js";
import { Notices } from "./notices.js";
import { byId } from "./page.js";
import { Rates } from "./rates.js";
import { scenes } from "./scenes.js";
import { dropCopiedText, enableSharing } from "./sharing.js";
import { Sliders } from "./sliders.js";
import { StandIn } from "./stand-in.js";

/** Milliseconds of quiet after a key, before the run starts again. */
const TYPING_PAUSE = 120;
/** Milliseconds of quiet before its rates are worked out. */
const ANALYSIS_PAUSE = 250;

let config: Config = { preset: "beams" };
/** What is still to come for the present run. */
let timer: number | undefined;
let run = new AbortController();

const problem = byId("problem", HTMLElement);
const settings = byId("settings", HTMLFormElement);
const undo = byId("undo", HTMLButtonElement);
const overlays = ["accurate", "fluxes", "mode"].map((id) => byId(id, HTMLInputElement));
const standIn = new StandIn();
const gallery = new Gallery((preset) => {
  change(edit(config, "preset", preset, standIn));
  restart();
});
const form = new Form(settings, (path, value) => {
  change(edit(config, path, value, standIn), path);
  later(restart, TYPING_PAUSE);
});
const sliders = new Sliders((path, value, isFinal) => {
  // Browsers limit how often the address may change, so it waits until the slider is let go.
  if (isFinal) showInAddress(config);
  else {
    adopt(edit(config, path, value, standIn), undefined, path);
    restart(true);
  }
});
const notices = new Notices(({ values }) => {
  if ("space.method" in values) standIn.forget();
  change(withValues(config, values));
  restart();
});
const listener = { progress: () => undefined, done: () => undefined, error: report };
const viewer = new Viewer(byId("viewer", HTMLElement), listener, byId("charts", HTMLElement));
const rates = new Rates((curves) => {
  viewer.panels.setOverlay(curves);
  viewer.redraw();
});

function later(task: () => void, milliseconds: number): void {
  clearTimeout(timer);
  timer = window.setTimeout(task, milliseconds);
}

function report(error?: Error): void {
  setText(problem, !error || form.mark(error) ? "" : error.message);
  if (error) rates.showNone();
  else form.mark();
}

/** A scene may bring an overlay, which then leaves with it. That of the slowest mode needs walls. */
function chooseOverlay(before: Config, next: Config): void {
  const scene = next.preset && next.preset !== before.preset ? scenes[next.preset] : undefined;
  const isRing = wallAt(next, "left") === "periodic";
  const mode = byId("mode", HTMLInputElement);
  if (isRing || scene) mode.checked = false;
  byId("mode-label", HTMLElement).hidden = isRing;
  if (scene?.overlay) for (const box of overlays) box.checked = box.id === scene.overlay;
}

/** The field that is typed in and the slider that is moved stay as they are. */
function adopt(next: Config, typed?: string, moved?: string): void {
  chooseOverlay(config, next);
  config = next;
  dropCopiedText();
  showEquations(config);
  form.show(config, typed);
  sliders.show(config, moved);
  gallery.show(config.preset);
  undo.disabled = !config.initial?.strokes?.length;
}

function change(next: Config, typed?: string): void {
  adopt(next, typed);
  showInAddress(config);
}

function analyse(): void {
  const overlay = overlays.find(({ checked }) => checked)?.id;
  if (!viewer.player.error) void rates.update(config, overlay);
}

/** @param isSimilar See `Player.load`. */
function restart(isSimilar = false): void {
  run.abort();
  run = new AbortController();
  report();
  const wanted = config;
  viewer.player.isPlaying = !prefersStillness();
  viewer.player.load(() => requireBearable(wanted), isSimilar);
  rates.showPending();
  later(analyse, ANALYSIS_PAUSE);
}

async function openLink(): Promise<void> {
  let fault: Error | undefined;
  standIn.forget();
  try {
    change((await decodeLink(location.hash)) ?? config);
  } catch (error) {
    fault = error as Error;
    adopt(config);
  }
  restart();
  if (fault) setText(problem, `The link was not opened: ${fault.message}`);
}

function takeBack(): void {
  if (undo.disabled) return;
  change(withoutLastStroke(config));
  restart(true);
}

viewer.onRender = () => {
  notices.show(viewer.player, config);
};
viewer.player.loops = true;
viewer.attach();
enableBrush(viewer, (stroke) => {
  change(withStroke(config, stroke));
  restart(true);
});
enableHighlights(settings, () => config);
enableSharing(
  () => config,
  () =>
    recordFilm(viewer, getComputedStyle(byId("stage", HTMLElement)).backgroundColor, run.signal),
);
undo.onclick = takeBack;
addEventListener("keydown", ({ key, ctrlKey, metaKey, shiftKey, target }) => {
  const isTyping = target instanceof Element && target.matches("textarea, .field input");
  if (key === "z" && (ctrlKey || metaKey) && !shiftKey && !isTyping) takeBack();
});
for (const box of overlays) {
  box.onchange = () => {
    for (const other of overlays) other.checked &&= other === box;
    analyse();
  };
}
addEventListener("hashchange", () => void openLink());
void openLink();
