/** Painting on the heat maps, with a pointer or from the keyboard. */
import type { Point } from "../../plot/thinning.js";
import { locate } from "../element/chart.js";
import type { Viewer } from "../element/viewer.js";

/** A stroke leaves a dab at least this far from its last, and an arrow key moves this far. */
const SPACING = 0.04;
const moves: Partial<Record<string, Point>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/** @param onStroke Called when a stroke ends. */
export function enableBrush(viewer: Viewer, onStroke: () => void): void {
  const { player, panels } = viewer;
  for (const species of ["f", "g"] as const) {
    const canvas = panels.maps[species];
    canvas.tabIndex = 0;
    canvas.setAttribute("role", "application");
    canvas.setAttribute(
      "aria-label",
      `${species} over position and velocity. Arrow keys move the brush, and Enter paints.`,
    );

    let last: Point | undefined;
    const dab = (at: Point): void => {
      if (at.some((share) => share < 0 || share > 1)) return;
      if (last && Math.hypot(at[0] - last[0], at[1] - last[1]) < SPACING) return;
      last = at;
      void player.dab(species, ...at);
    };
    const lift = (): void => {
      if (last) onStroke();
      last = undefined;
    };
    canvas.onpointerdown = (event) => {
      if (event.button !== 0) return;
      canvas.setPointerCapture(event.pointerId);
      // A finger may only be scrolling past, so it paints when it moves sideways or lifts.
      if (event.pointerType !== "touch") dab(locate(canvas, event));
    };
    canvas.onpointermove = canvas.onpointerup = (event) => {
      if (
        canvas.hasPointerCapture(event.pointerId) &&
        (last ||
          event.type === "pointerup" ||
          Math.abs(event.movementX) > Math.abs(event.movementY))
      ) {
        dab(locate(canvas, event));
      }
    };
    canvas.onlostpointercapture = lift;

    let at: Point = [0.5, 0.5];
    canvas.onkeydown = (event) => {
      const move = moves[event.key];
      if (move)
        at = at.map((share, n) => Math.min(Math.max(share + SPACING * move[n], 0), 1)) as Point;
      else if (event.key === "Enter" || event.key === " ") {
        dab(at);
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
