/** A distribution as pixels. It needs neither Plot nor a document, so the live view uses it too. */
import { viridis } from "./colours.js";
import { extent } from "./thinning.js";

/** Velocities where a distribution stays below this share of its peak are left out of the picture. */
const FAINT = 0.004;

/** Red, green and blue for each level. */
export const palette = Array.from({ length: 256 }, (_, n) => viridis(n / 255));

/** How many velocities on each side of 0 it takes to show these distributions. */
export function visibleSpeeds(fields: Float64Array[], nv: number): number {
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

export interface HeatMap {
  width: number;
  height: number;
  /** Levels of the palette, from the top left: x runs to the right and v upwards. */
  data: Uint8Array;
  /** The values at the two ends of the colour scale. */
  range: [number, number];
}

/** Cells are averaged where there are more of them than `most` pixels. */
export function heatMap(values: Float64Array, nv: number, speeds: number, most: number): HeatMap {
  const [nx, rows] = [values.length / nv, 2 * speeds];
  const [width, height] = [Math.min(nx, most), Math.min(rows, most)];
  const [sums, counts] = [new Float64Array(width * height), new Float64Array(width * height)];
  for (let i = 0; i < nx; i++) {
    const column = Math.floor((i * width) / nx);
    for (let row = 0; row < rows; row++) {
      const pixel = Math.floor((row * height) / rows) * width + column;
      sums[pixel] += values[i * nv + nv / 2 + speeds - 1 - row];
      counts[pixel]++;
    }
  }
  const [least, largest] = extent(values);
  const range: HeatMap["range"] = [Math.min(least, 0), largest > 0 ? largest : least < 0 ? 0 : 1];
  const data = new Uint8Array(sums.length);
  for (let pixel = 0; pixel < sums.length; pixel++) {
    data[pixel] = Math.round(
      (255 * (sums[pixel] / counts[pixel] - range[0])) / (range[1] - range[0]),
    );
  }
  return { width, height, data, range };
}
