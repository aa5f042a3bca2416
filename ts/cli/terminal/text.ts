/** Warnings, and the layout of a summary. */
import type { Warning } from "../../index.js";

export function warn({ warnings }: { warnings: Warning[] }): void {
  for (const { message } of warnings) console.error(`warning: ${message}`);
}

export function labelled(title: string, rows: Record<string, string>): string {
  const width = Math.max(...Object.keys(rows).map((label) => label.length));
  const lines = Object.entries(rows).map(([label, value]) => `  ${label.padEnd(width)}  ${value}`);
  return [title, ...lines].join("\n");
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** Rows of cells, each column set to the right. */
export function aligned(rows: string[][]): string {
  const widths = rows[0].map((_, n) => Math.max(...rows.map((row) => row[n].length)));
  const line = (row: string[]): string =>
    row.map((cell, n) => cell.padStart(widths[n] + 2)).join("");
  return rows.map((row) => line(row).trimEnd()).join("\n");
}
