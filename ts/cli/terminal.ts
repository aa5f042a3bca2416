/** What the commands share: Ctrl-C, warnings and the layout of a summary. */
import type { Warning } from "../index.js";

/** Aborted by Ctrl-C. Once only: a second one ends the process even in the middle of a step. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  process.once("SIGINT", () => {
    controller.abort();
  });
  return controller.signal;
}

export function warn({ warnings }: { warnings: Warning[] }): void {
  for (const { message } of warnings) console.error(`warning: ${message}`);
}

export function labelled(title: string, rows: Record<string, string>): string {
  const width = Math.max(...Object.keys(rows).map((label) => label.length));
  const lines = Object.entries(rows).map(([label, value]) => `  ${label.padEnd(width)}  ${value}`);
  return [title, ...lines].join("\n");
}
