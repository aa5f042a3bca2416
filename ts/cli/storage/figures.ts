import { join } from "node:path";
import { rationAddresses } from "./address-space.js";
import { writeWhole } from "./disk.js";

/** Writes figures as SVG at once, and as PNG on other threads while its caller goes on. */
export class FigureWriter {
  private readonly drawings: Promise<void>[] = [];

  constructor(private readonly folder: string) {}

  async add(name: string, svg: string): Promise<void> {
    writeWhole(join(this.folder, `${name}.svg`), [svg]);
    rationAddresses(1 / 32);
    const { loadRenderer, toPng } = await import("../../plot/platform.js");
    const drawing = toPng(svg).then((png) => {
      writeWhole(join(this.folder, `${name}.png`), [png]);
    });
    // A machine may refuse the renderer its memory. `finish` tells of that, once all else is written.
    drawing.catch(() => undefined);
    this.drawings.push(drawing);
    await loadRenderer().catch(() => undefined);
  }

  async finish(): Promise<void> {
    await Promise.all(this.drawings);
  }
}

/** Each figure as SVG and as PNG. */
export async function writeFigures(folder: string, figures: Record<string, string>): Promise<void> {
  const writer = new FigureWriter(folder);
  for (const [name, svg] of Object.entries(figures)) await writer.add(name, svg);
  await writer.finish();
}
