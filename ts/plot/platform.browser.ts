/** What figures need from a browser. See `platform.ts`. */
import { requireDrawable } from "./png-size.js";

export function createDocument(): Document {
  return document;
}

export async function toPng(svg: string, scale = 2): Promise<Uint8Array> {
  requireDrawable(svg, scale);
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
  await image.decode();
  const canvas = new OffscreenCanvas(scale * image.width, scale * image.height);
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Uint8Array(await (await canvas.convertToBlob()).arrayBuffer());
}
