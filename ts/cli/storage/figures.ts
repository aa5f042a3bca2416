import { join } from "node:path";
import { rationAddresses } from "./address-space.js";
import { writeWhole } from "./disk.js";

export function writeSvgs(folder: string, figures: Record<string, string>): void {
  for (const [name, svg] of Object.entries(figures)) writeWhole(join(folder, `${name}.svg`), [svg]);
}

/** The renderer needs WebAssembly memory of its own, which a machine may refuse. So these come last. */
export async function writePngs(folder: string, figures: Record<string, string>): Promise<void> {
  rationAddresses(1 / 32);
  const { toPng } = await import("../../plot/platform.js");
  await Promise.all(
    Object.entries(figures).map(async ([name, svg]) => {
      writeWhole(join(folder, `${name}.png`), [await toPng(svg)]);
    }),
  );
}

/** Each figure as SVG and as PNG. */
export async function writeFigures(folder: string, figures: Record<string, string>): Promise<void> {
  writeSvgs(folder, figures);
  await writePngs(folder, figures);
}
