import { SingleBar } from "cli-progress";

/** Work that is over sooner than this many milliseconds shows no bar. */
const DELAY = 300;
const INTERVAL = 100;

function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** A bar with the time left, on standard error if that is a terminal that can redraw a line. */
export class Progress {
  private bar: SingleBar | undefined;
  private due = performance.now() + DELAY;
  /** Recent times and shares. The first steps of a run are small, and say little of its pace. */
  private readonly samples: [number, number][] = [];

  update(share: number, status: () => string): void {
    const now = performance.now();
    if (!process.stderr.isTTY || process.env.TERM === "dumb" || now < this.due) return;
    this.due = now + INTERVAL;
    if (this.samples.push([now, share]) > 100) this.samples.shift();
    const [then, earlier] = this.samples[0];
    const seconds = ((1 - share) * (now - then)) / (share - earlier) / 1000;
    const payload = {
      status: status(),
      left: Number.isFinite(seconds) ? `${duration(seconds)} left` : "",
    };
    if (this.bar) {
      this.bar.update(share, payload);
      return;
    }
    const format = "{bar} {percentage}%  {status}  {left}";
    this.bar = new SingleBar({
      format,
      barsize: 24,
      barCompleteChar: "█",
      barIncompleteChar: "░",
      clearOnComplete: true,
      linewrap: true,
    });
    this.bar.start(1, share, payload);
  }

  stop(): void {
    this.bar?.stop();
  }
}
