/** What figures need from Node. In the browser build, `platform.browser.ts` takes its place. */
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { deflate } from "node:zlib";
import { parseHTML } from "linkedom";
import { asMachineError } from "../config/machine.js";
import { requireDrawable } from "./png-size.js";
import { pngFile, scanlines } from "./png.js";

export function createDocument(): Document {
  return parseHTML("<!doctype html><html><body></body></html>").document;
}

type Renderer = (svg: string, scale: number) => Promise<Uint8Array>;

/** The font comes with the package, so that a figure looks the same on every machine. */
const FONT = "dist/DejaVuSans.ttf";

function pathOf(file: string): string {
  return createRequire(import.meta.url).resolve(file);
}

function fontPath(): string {
  return join(dirname(pathOf("kinreact/package.json")), FONT);
}

interface Picture {
  width: number;
  height: number;
  /** Red, green, blue and alpha, with the colours multiplied by the alpha. */
  pixels: Uint8Array;
  asPng: () => Uint8Array;
}

/** zlib works on another thread, where the renderer's own encoder would block this one. The picture is read at once. */
async function encodePng(picture: Picture): Promise<Uint8Array> {
  const { width, height, pixels } = picture;
  // Figures are opaque. Anything else must be divided by its alpha, which the renderer does.
  for (let k = 3; k < pixels.length; k += 4) if (pixels[k] !== 255) return picture.asPng();
  const options = { level: 4, chunkSize: 2 ** 20 };
  return pngFile(width, height, await promisify(deflate)(scanlines(pixels, height), options));
}

/** The same renderer as a native module, which draws on other threads. Undefined if that is not installed. */
async function loadNative(): Promise<Renderer | undefined> {
  const native = await import("@resvg/resvg-js").catch(() => undefined);
  if (!native) return undefined;
  const font = { fontFiles: [fontPath()], loadSystemFonts: false };
  return async (svg, scale) =>
    encodePng(await native.renderAsync(svg, { font, fitTo: { mode: "zoom", value: scale } }));
}

async function loadPortable(): Promise<Renderer> {
  const { initWasm, Resvg } = await import("@resvg/resvg-wasm");
  try {
    // The renderer asks for Node's `Response`, whose own instance fails where no one can catch it.
    // So first see that there is room for both.
    Array.from({ length: 2 }, () => new WebAssembly.Memory({ initial: 1, maximum: 1 }));
    await initWasm(readFile(pathOf("@resvg/resvg-wasm/index_bg.wasm")));
  } catch (error) {
    // The host program, or another entry of this package, may have been first.
    if (!String(error).includes("Already initialized"))
      throw asMachineError(error, "drawing a PNG");
  }
  const fontBuffers = [await readFile(fontPath())];
  return (svg, scale) => {
    const renderer = new Resvg(svg, {
      font: { fontBuffers },
      fitTo: { mode: "zoom", value: scale },
    });
    const image = renderer.render();
    try {
      return encodePng(image);
    } finally {
      image.free();
      renderer.free();
    }
  };
}

let renderer: Promise<Renderer> | undefined;

export function loadRenderer(): Promise<Renderer> {
  return (renderer ??= loadNative().then((native) => native ?? loadPortable()));
}

/** A figure as PNG, with `scale` pixels for each of the SVG's. */
export async function toPng(svg: string, scale = 2): Promise<Uint8Array> {
  requireDrawable(svg, scale);
  return (await loadRenderer())(svg, scale);
}
