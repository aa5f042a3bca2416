/** Painting on the heat maps, with a pointer or from the keyboard. A stroke goes on the initial data. */
import type { Stroke } from "../../config/strokes.js";
import type { Point } from "../../plot/thinning.js";
import { locate } from "../element/chart.js";
import type { Viewer } from "../element/viewer.js";
import type { Species } from "../worker/camera.js";
import type { RunInfo } from "../worker/frame-renderer.js";
import { byId } from "./page.js";

/** An arrow key moves the brush by this share of the map. */
const KEY_STEP = 0.04;
/** The gap between the dabs of a stroke, in radii. */
const SPACING = 0.6;
/** The height of paint, as a share of the colour scale. */
const PRESSURE = 0.6;
const moves: Partial<Record<string, Point>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/** Few digits keep a link short. */
const rounded = (value: number, digits: number): number => Number(value.toPrecision(digits));

/** The brush is never so narrow that the nodes could not follow it. */
function begin(species: Species, { length, vLimit, spacings, scales, isSmooth }: RunInfo): Stroke {
  const size = byId("brush-size", HTMLInputElement).valueAsNumber / 100;
  const least = [(isSmooth ? 2.5 : 0.7) * spacings[0], 0.7 * spacings[1]];
  const [inX, inV] = [length, 2 * vLimit].map((side, n) =>
    rounded(Math.max(size * side, Math.min(least[n], side / 8)), 2),
  );
  const height = byId("eraser", HTMLInputElement).checked
    ? "erase"
    : rounded(PRESSURE * scales[species][1], 2);
  return { species, height, radii: [inX, inV], points: [] };
}

/** Adds dabs all the way to a place on the map, however far the pointer has jumped. */
function extend({ points, radii }: Stroke, at: Point, { length, vLimit }: RunInfo): void {
  const [across, down] = at.map((share) => Math.min(Math.max(share, 0), 1));
  const to = [across * length, vLimit * (1 - 2 * down)];
  const from = points.at(-1) ?? to;
  const gaps = Math.hypot(...radii.map((radius, n) => (to[n] - from[n]) / radius)) / SPACING;
  const dabs =
    points.length === 0 ? [0] : Array.from({ length: Math.floor(gaps) }, (_, k) => (k + 1) / gaps);
  for (const share of dabs)
    points.push([0, 1].map((n) => rounded(from[n] + share * (to[n] - from[n]), 3)) as Point);
}

/** @param onStroke Called when a stroke ends. */
export function enableBrush(viewer: Viewer, onStroke: (stroke: Stroke) => void): void {
  const { player, panels } = viewer;
  // On a touch screen a swipe over a map must scroll the page, so there the brush has a switch.
  const hasTouch = navigator.maxTouchPoints > 0;
  const brush = byId("brush", HTMLInputElement);
  document.body.classList.toggle("touch", hasTouch);
  const paintsByTouch = (): boolean => brush.checked || !hasTouch;
  const isScrolling = ({ pointerType }: PointerEvent): boolean =>
    pointerType !== "mouse" && !paintsByTouch();
  const claimTouches = (): void => {
    for (const { style } of Object.values(panels.maps))
      style.touchAction = paintsByTouch() ? "none" : "auto";
  };
  brush.onchange = claimTouches;
  claimTouches();

  for (const species of ["f", "g"] as const) {
    const canvas = panels.maps[species];
    canvas.tabIndex = 0;
    canvas.setAttribute("role", "application");
    canvas.setAttribute(
      "aria-label",
      `${species} over position and velocity. Arrow keys move the brush, and Enter paints.`,
    );

    let stroke: Stroke | undefined;
    const touch = (at: Point): void => {
      const { runInfo, error } = player;
      if (!runInfo || error || (!stroke && at.some((share) => share < 0 || share > 1))) return;
      extend((stroke ??= begin(species, runInfo)), at, runInfo);
      player.preview(stroke);
    };
    const lift = (): void => {
      if (stroke) onStroke(stroke);
      stroke = undefined;
    };
    canvas.onpointerdown = (event) => {
      if (event.button !== 0 || !event.isPrimary) return;
      if (isScrolling(event)) return;
      canvas.setPointerCapture(event.pointerId);
      touch(locate(canvas, event));
    };
    canvas.onpointermove = (event) => {
      // A finger is captured unasked, even one that only scrolls.
      if (isScrolling(event)) return;
      if (event.isPrimary && canvas.hasPointerCapture(event.pointerId))
        touch(locate(canvas, event));
    };
    canvas.onpointerup = canvas.onlostpointercapture = lift;

    let at: Point = [0.5, 0.5];
    canvas.onkeydown = (event) => {
      const move = moves[event.key];
      if (move)
        at = at.map((share, n) => Math.min(Math.max(share + KEY_STEP * move[n], 0), 1)) as Point;
      else if (event.key === "Enter" || event.key === " ") {
        touch(at);
        lift();
      } else return;
      event.preventDefault();
      panels.cursor = { species, at };
      viewer.redraw();
    };
    canvas.onblur = () => {
      panels.cursor = undefined;
      viewer.redraw();
    };
  }
}
