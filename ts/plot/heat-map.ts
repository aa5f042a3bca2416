/** A distribution as pixels. It needs neither Plot nor a document, so the live view uses it too. */
import type { Grid } from "../model/grid.js";
import { viridis } from "./colours.js";
import { extent } from "./thinning.js";

/** Velocities where a distribution stays below this share of its peak are left out of the picture. */
const FAINT = 0.004;

/** Red, green and blue for each level. */
export const palette = Array.from({ length: 256 }, (_, n) => viridis(n / 255));

/** How many velocities on each side of 0 it takes to show these distributions. */
function visibleSpeeds(fields: Float64Array[], nv: number): number {
  let speeds = Math.min(2, nv / 2);
  for (const values of fields) {
    const faint = FAINT * Math.max(...extent(values).map(Math.abs));
    for (let k = 0; k < values.length; k++) {
      if (Math.abs(values[k]) > faint)
        speeds = Math.max(speeds, Math.abs((k % nv) + 0.5 - nv / 2) + 0.5);
    }
  }
  return speeds;
}

/** The share of a pixel that a cell covers, along one axis. */
type Overlap = [cell: number, pixel: number, share: number];

/** Walks along the faces of the cells and those of equal pixels together. */
function overlaps(faces: Float64Array, pixels: number): Overlap[] {
  const last = faces.length - 1;
  const place = (face: number): number =>
    (pixels * (faces[face] - faces[0])) / (faces[last] - faces[0]);
  const found: Overlap[] = [];
  for (let cell = 0; cell < last; cell++) {
    const from = place(cell);
    const to = place(cell + 1);
    for (let pixel = Math.floor(from); pixel < Math.min(to, pixels); pixel++) {
      const share = Math.min(to, pixel + 1) - Math.max(from, pixel);
      if (share > 1e-12) found.push([cell, pixel, share]);
    }
  }
  return found;
}

/** How the cells of a grid fall on the pixels of a picture. */
export interface Raster {
  width: number;
  height: number;
  /** The picture shows velocities up to this. */
  vLimit: number;
  nv: number;
  columns: Overlap[];
  /** From the top. */
  rows: Overlap[];
}

/**
 * Equal cells get a pixel each, unless there are more of them than `most`. Unequal ones are drawn
 * at their real size on `most` pixels.
 *
 * @param fields The distributions that the range of velocities must hold.
 */
export function createRaster(grid: Grid, fields: Float64Array[], most: number): Raster {
  const { nx, nv, xFaces, vFaces, isUniform } = grid;
  const speeds = visibleSpeeds(fields, nv);
  const width = isUniform.x ? Math.min(nx, most) : most;
  const height = isUniform.v ? Math.min(2 * speeds, most) : most;
  const bottom = nv / 2 - speeds;
  const top = nv / 2 + speeds;
  const rows = overlaps(vFaces.subarray(bottom, top + 1), height).map(
    ([cell, pixel, share]): Overlap => [bottom + cell, height - 1 - pixel, share],
  );
  return { width, height, vLimit: vFaces[top], nv, columns: overlaps(xFaces, width), rows };
}

export interface HeatMap {
  width: number;
  height: number;
  /** Levels of the palette, from the top left: x runs to the right and v upwards. */
  data: Uint8Array;
  /** The values at the two ends of the colour scale. */
  range: [number, number];
}

function ownRange(values: Float64Array): HeatMap["range"] {
  const [least, largest] = extent(values);
  return [Math.min(least, 0), largest > 0 ? largest : least < 0 ? 0 : 1];
}

/** Each pixel shows the mean over its area. What lies beyond the range gets the colour of its end. */
export function heatMap(values: Float64Array, raster: Raster, range = ownRange(values)): HeatMap {
  const { width, height, nv, columns, rows } = raster;
  // First along x, where most of the averaging is, and then along v.
  const bottom = rows[0][0];
  const top = rows[rows.length - 1][0];
  const strips = new Float64Array(width * nv);
  for (const [i, column, share] of columns) {
    for (let j = bottom; j <= top; j++) strips[j * width + column] += share * values[i * nv + j];
  }
  const means = new Float64Array(width * height);
  for (const [j, row, share] of rows) {
    for (let column = 0; column < width; column++) {
      means[row * width + column] += share * strips[j * width + column];
    }
  }
  const data = new Uint8Array(means.length);
  for (let pixel = 0; pixel < means.length; pixel++) {
    const share = (means[pixel] - range[0]) / (range[1] - range[0]);
    data[pixel] = Math.round(255 * Math.min(Math.max(share, 0), 1));
  }
  return { width, height, data, range };
}
