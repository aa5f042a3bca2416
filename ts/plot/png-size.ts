/** A PNG file that would not fit in memory is refused: the renderer would end the process. */
import { invalid, show } from "../config/errors.js";
import { count, limits } from "../config/limits.js";

export function requireDrawable(svg: string, scale: number): void {
  if (!(scale > 0)) throw invalid("scale", `must be a positive number, got ${show(scale)}`);
  const tag = /<svg[^>]*>/.exec(svg)?.[0] ?? "";
  const side = (name: string): number => Number(new RegExp(` ${name}="([\\d.]+)"`).exec(tag)?.[1]);
  const area = side("width") * side("height");
  if (!(area * scale ** 2 > limits.pixels)) return;
  const most = Math.floor(100 * Math.sqrt(limits.pixels / area)) / 100;
  throw invalid(
    "scale",
    `= ${show(scale)} gives ${count(area * scale ** 2)} pixels, over the limit of ` +
      `${count(limits.pixels)}; lower it to ${most}, or keep the SVG`,
  );
}
