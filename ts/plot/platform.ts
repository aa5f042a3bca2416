/** What figures need from Node. In the browser build, `platform.browser.ts` takes its place. */
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { parseHTML } from "linkedom";
import { asMachineError } from "../config/machine.js";

export function createDocument(): Document {
  return parseHTML("<!doctype html><html><body></body></html>").document;
}

function readFromPackage(path: string): Promise<Uint8Array<ArrayBuffer>> {
  return readFile(createRequire(import.meta.url).resolve(path));
}

async function loadRenderer(): Promise<(svg: string, scale: number) => Uint8Array> {
  const { initWasm, Resvg } = await import("@resvg/resvg-wasm");
  try {
    // The renderer asks for Node's `Response`, whose own instance fails where no one can catch it.
    // So first see that there is room for both.
    Array.from({ length: 2 }, () => new WebAssembly.Memory({ initial: 1, maximum: 1 }));
    await initWasm(readFromPackage("@resvg/resvg-wasm/index_bg.wasm"));
  } catch (error) {
    // The host program, or another entry of this package, may have been first.
    if (!String(error).includes("Already initialized"))
      throw asMachineError(error, "drawing a PNG");
  }
  // The font comes with the package, so that a figure looks the same on every machine.
  const fontBuffers = [await readFromPackage("dejavu-fonts-ttf/ttf/DejaVuSans.ttf")];
  return (svg, scale) => {
    const renderer = new Resvg(svg, {
      font: { fontBuffers },
      fitTo: { mode: "zoom", value: scale },
    });
    const image = renderer.render();
    try {
      return image.asPng();
    } finally {
      image.free();
      renderer.free();
    }
  };
}

let renderer: ReturnType<typeof loadRenderer> | undefined;

/** A figure as PNG, with `scale` pixels for each of the SVG's. */
export async function toPng(svg: string, scale = 2): Promise<Uint8Array> {
  return (await (renderer ??= loadRenderer()))(svg, scale);
}
