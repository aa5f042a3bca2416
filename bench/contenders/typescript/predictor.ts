/** The core's `structured/predictor.rs`. */
import { addMultiple } from "./gmres.js";

const MAX_TERMS = 10;

function size(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += Math.abs(values[i]);
  return sum;
}

export class Predictor {
  count = 1;
  private readonly differences: Float64Array[];
  private readonly ages = new Float64Array(MAX_TERMS);
  private scratch: Float64Array;

  constructor(initial: Float64Array) {
    this.differences = Array.from({ length: MAX_TERMS }, () => initial.slice());
    this.scratch = initial.slice();
  }

  record(dt: number, deviations: Float64Array): void {
    const { differences, ages } = this;
    this.count = Math.min(this.count + 1, MAX_TERMS);
    for (let k = MAX_TERMS - 1; k > 0; k--) ages[k] = ages[k - 1] + dt;
    this.scratch.set(deviations);
    for (let k = 0; k < this.count; k++) {
      const fresh = this.scratch;
      const old = (this.scratch = differences[k]);
      differences[k] = fresh;
      if (k + 1 === this.count) break;
      const scale = 1 / ages[k + 1];
      for (let i = 0; i < old.length; i++) old[i] = (fresh[i] - old[i]) * scale;
    }
  }

  predict(dt: number, changes: Float64Array): void {
    changes.fill(0);
    let lastSize = size(this.differences[0]);
    let factor = 1;
    for (let k = 1; k < this.count; k++) {
      factor *= dt + this.ages[k - 1];
      const termSize = factor * size(this.differences[k]);
      if (!(termSize < lastSize)) break;
      addMultiple(changes, factor, this.differences[k]);
      lastSize = termSize;
    }
  }
}
