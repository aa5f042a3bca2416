/** Meshes for `dg`, with faces at the breaks of a problem and small cells where it has layers or narrow features. */
import { wallsOf } from "../../config/boundary.js";
import type { ResolvedConfig } from "../../config/resolve.js";
import { FIRST_PANELS, fitPanels, withBreaks } from "../../model/inputs/panels.js";
import type { ProblemSurvey } from "./problem-survey.js";

/** The equal cells of the whole domain, at a fineness of 1. */
const PLAIN_CELLS = 3;
/** Cells for each e-fold of the distance from a layer, at a fineness of 1. */
const LAYER_CELLS = 0.4;
/** Faces closer than this share of the length would lose the digits of their cell. */
const NARROWEST = 1e-12;

export interface MeshPlan {
  /** 0, the breaks and the length. */
  edges: number[];
  /** How many cells belong to the left of x, at a fineness of 1 and up to a constant. */
  cellsUpTo: (x: number) => number;
  isUniform: boolean;
}

export function planMesh(
  problem: ResolvedConfig,
  survey: ProblemSurvey,
  accuracy: number,
): MeshPlan {
  const { data, rates, hasSeam, hasEdges, isSmooth, freePath, firstReach } = survey;
  const { length } = problem.grid;
  const breaks = (isSmooth ? [] : [...rates, ...data])
    .flatMap((trace) => trace.breaks)
    .filter(
      (place, n, all) => all.findIndex((other) => Math.abs(other - place) < 1e-9 * length) === n,
    )
    .sort((a, b) => a - b);
  const foci =
    hasSeam || wallsOf(problem).length > 0 ? [0, ...breaks, length] : hasEdges ? breaks : [];
  // Towards a focus cells shrink geometrically, down to the width of its layer. Within that a density goes
  // as x log x, and they shrink as a power.
  const width = Math.min(freePath, firstReach, length);
  const power = accuracy < 1e-5 ? 5 : 3;

  const features = [...data, ...rates]
    .flatMap(({ curve, edges, isOblique }) =>
      isOblique
        ? []
        : fitPanels(curve, withBreaks(edges, breaks), Math.max(accuracy / 1e4, 1e-10)).panels,
    )
    .filter(
      ({ from, to }) =>
        to - from < (0.6 * length) / FIRST_PANELS && !breaks.includes(from) && !breaks.includes(to),
    );
  const cellsUpTo = (x: number): number => {
    let cells = (PLAIN_CELLS * x) / length;
    for (const place of foci) {
      cells +=
        Math.sign(x - place) *
        LAYER_CELLS *
        power *
        Math.log1p((Math.abs(x - place) / width) ** (1 / power));
    }
    for (const { from, to } of features)
      cells += (LAYER_CELLS * Math.asinh((2 * x - from - to) / (to - from))) / 2;
    return cells;
  };
  return {
    edges: [0, ...breaks, length],
    cellsUpTo,
    isUniform: foci.length + breaks.length + features.length === 0,
  };
}

/** Faces that share out the plan's cells evenly. */
export function facesOf({ edges, cellsUpTo }: MeshPlan, fineness: number): number[] {
  const faces = [0];
  const narrowest = NARROWEST * edges[edges.length - 1];
  for (const [n, end] of edges.slice(1).entries()) {
    const first = cellsUpTo(edges[n]);
    const span = cellsUpTo(end) - cellsUpTo(edges[n]);
    // A short stretch must gain cells from one fineness to the next, as the long ones do.
    const count = Math.round(fineness * Math.max(span, 1.1));
    for (let k = 1; k < count; k++) {
      let low = faces[faces.length - 1];
      let high = end;
      while (
        high - low > narrowest &&
        high - low > 1e-4 * Math.min(low - faces[faces.length - 1], end - high)
      ) {
        const middle = (low + high) / 2;
        if (cellsUpTo(middle) - first < (span * k) / count) low = middle;
        else high = middle;
      }
      if (Math.min(low - faces[faces.length - 1], end - low) >= narrowest) faces.push(low);
    }
    faces.push(end);
  }
  return faces;
}
