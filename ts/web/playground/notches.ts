/** The positions of a slider, and the value at each. */
import type { Range } from "./scenes.js";

export const LAST_NOTCH = 200;
/** A range whose ends are this far apart in ratio is logarithmic. */
const WIDE = 10;

export class Notches {
  private readonly isLogarithmic: boolean;

  /** @param home The scene's own value. Its notch gives exactly it, so that the slider can go back. */
  constructor(
    readonly range: Range,
    private readonly home: number,
  ) {
    const [from, to] = range;
    this.isLogarithmic = from > 0 && to >= WIDE * from;
  }

  notchOf(value: number): number {
    const [from, to, at] = [...this.range, value].map(this.isLogarithmic ? Math.log : Number);
    return Math.round((LAST_NOTCH * (at - from)) / (to - from));
  }

  valueAt(notch: number): number {
    if (notch === this.notchOf(this.home)) return this.home;
    const [from, to] = this.range;
    const share = notch / LAST_NOTCH;
    const value = this.isLogarithmic ? from * (to / from) ** share : from + (to - from) * share;
    return Number(value.toPrecision(3));
  }
}
