/** The core's `structured/diffusion.rs`. A 2 × 2 block is written [[a, b], [c, d]]. */
import type { Scheme } from "./scheme.js";

/** For each cell: the inverse, the column and the row, then the two faces and the two unknowns. */
const INVERSE = 0;
const COLUMN = 4;
const ROW = 8;
const FACE = 12;
const REDUCED = 14;
const STRIDE = 16;

function flushed(value: number): number {
  return value > 1e-100 ? value : 0;
}

export class Diffusion {
  private readonly cells: Float64Array;
  private readonly coupling: Float64Array;
  private readonly physical = [0, 0];
  private readonly numerical = [0, 0];

  constructor({ nx, speeds, dv, species, upstream, downstream }: Scheme) {
    this.cells = new Float64Array(STRIDE * nx);
    this.coupling = new Float64Array(nx);
    species.forEach(({ chi }, s) => {
      for (let speed = 0; speed < speeds; speed++) {
        const l = upstream[speed];
        const u = downstream[speed];
        this.physical[s] += 2 * dv * chi[speed] * (l - u) ** 2;
        this.numerical[s] += dv * chi[speed] * (l + u);
      }
    });
  }

  factor(dt: number, lossF: Float64Array, lossG: Float64Array): void {
    this.coupling.set(lossG);
    const { cells } = this;
    const last = lossF.length - 1;
    [lossF, lossG].forEach((loss, s) => {
      const physical = dt * dt * this.physical[s];
      const numerical = dt * this.numerical[s];
      for (let i = 0; i <= last; i++) {
        const face = physical / ((loss[i] + loss[i < last ? i + 1 : 0]) / 2 + 1) + numerical;
        cells[STRIDE * i + FACE + s] = face < 1e13 ? face : 1e13;
      }
    });

    const end = STRIDE * last;
    let behindF = cells[end + FACE];
    let behindG = cells[end + FACE + 1];
    let ca = behindF;
    let cb = 0;
    let cc = 0;
    let cd = behindG;
    let ra = behindF;
    let rb = 0;
    let rc = 0;
    let rd = behindG;
    let ia = 0;
    let ib = 0;
    let ic = 0;
    let id = 0;
    let ea = 1 + lossF[last] + behindF + cells[end - STRIDE + FACE];
    let ed = 1 + lossG[last] + behindG + cells[end - STRIDE + FACE + 1];
    let eb = -lossG[last];
    let ec = -lossF[last];
    for (let i = 0, at = 0; i < last; i++, at += STRIDE) {
      const aheadF = cells[at + FACE];
      const aheadG = cells[at + FACE + 1];
      const a = 1 + lossF[i] + behindF + aheadF - behindF * ia * behindF;
      const b = -lossG[i] - behindF * ib * behindG;
      const c = -lossF[i] - behindG * ic * behindF;
      const d = 1 + lossG[i] + behindG + aheadG - behindG * id * behindG;
      const scale = 1 / (a * d - b * c);
      cells[at + INVERSE] = ia = d * scale;
      cells[at + INVERSE + 1] = ib = -b * scale;
      cells[at + INVERSE + 2] = ic = -c * scale;
      cells[at + INVERSE + 3] = id = a * scale;
      if (i + 1 === last) {
        ca += aheadF;
        ra += aheadF;
        cd += aheadG;
        rd += aheadG;
      }
      const pa = (cells[at + ROW] = flushed(ra * ia + rb * ic));
      const pb = (cells[at + ROW + 1] = flushed(ra * ib + rb * id));
      const pc = (cells[at + ROW + 2] = flushed(rc * ia + rd * ic));
      const pd = (cells[at + ROW + 3] = flushed(rc * ib + rd * id));
      ea -= pa * ca + pb * cc;
      eb -= pa * cb + pb * cd;
      ec -= pc * ca + pd * cc;
      ed -= pc * cb + pd * cd;
      const qa = (cells[at + COLUMN] = flushed(ia * ca + ib * cc));
      const qb = (cells[at + COLUMN + 1] = flushed(ia * cb + ib * cd));
      const qc = (cells[at + COLUMN + 2] = flushed(ic * ca + id * cc));
      const qd = (cells[at + COLUMN + 3] = flushed(ic * cb + id * cd));
      ca = aheadF * qa;
      cb = aheadF * qb;
      cc = aheadG * qc;
      cd = aheadG * qd;
      ra = pa * aheadF;
      rb = pb * aheadG;
      rc = pc * aheadF;
      rd = pd * aheadG;
      behindF = aheadF;
      behindG = aheadG;
    }
    const scale = 1 / (ea * ed - eb * ec);
    cells.set([ed * scale, -eb * scale, -ec * scale, ea * scale], end + INVERSE);
  }

  apply(values: Float64Array): void {
    const { cells, coupling } = this;
    const last = values.length - 1;
    let f = 0;
    let g = 0;
    let borderF = coupling[last] * values[last];
    let borderG = 0;
    let at = 0;
    for (let i = 0; i < last; i++, at += STRIDE) {
      const y = coupling[i] * values[i] + f;
      borderF += cells[at + ROW] * y + cells[at + ROW + 1] * g;
      borderG += cells[at + ROW + 2] * y + cells[at + ROW + 3] * g;
      f = (cells[at + REDUCED] = cells[at] * y + cells[at + 1] * g) * cells[at + FACE];
      g = (cells[at + REDUCED + 1] = cells[at + 2] * y + cells[at + 3] * g) * cells[at + FACE + 1];
    }
    const endF = cells[at] * borderF + cells[at + 1] * borderG;
    const endG = cells[at + 2] * borderF + cells[at + 3] * borderG;
    values[last] += endG;
    f = g = 0;
    for (let i = last - 1; i >= 0; i--) {
      at -= STRIDE;
      const p = cells[at + FACE] * f;
      const q = cells[at + FACE + 1] * g;
      f = cells[at + REDUCED] + cells[at + COLUMN] * endF + cells[at + COLUMN + 1] * endG;
      g = cells[at + REDUCED + 1] + cells[at + COLUMN + 2] * endF + cells[at + COLUMN + 3] * endG;
      f += cells[at] * p + cells[at + 1] * q;
      g += cells[at + 2] * p + cells[at + 3] * q;
      values[i] += g;
    }
  }
}
