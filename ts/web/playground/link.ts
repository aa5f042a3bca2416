/**
 * A configuration in the fragment of a URL: `#v1=` and then its JSON, deflated, in base64url.
 * In such a link, a method that is not named is the paper's. So one that asks for an accuracy starts with `#v2=`.
 * A link comes from anyone, so it is only ever data, and its size is capped at every stage.
 */
import { deflateSync } from "fflate";
import { ConfigError } from "../../config/errors.js";
import { namesMethod, withPaperDefault } from "../../config/method.js";
import { assign, validate, valueAt } from "../../config/validate.js";
import type { Config } from "../../index.js";

const MAX_CHARACTERS = 2_000_000;
const MAX_BYTES = 8_000_000;

function broken(reason: string): ConfigError {
  return new ConfigError("", `it ${reason}`);
}

/** The configuration may hold a mistyped value, so it is not validated here. */
function isForSearch(config: Config): boolean {
  return Boolean(config.accuracy) || !namesMethod(config);
}

/** At once, since Safari lets a page write to the clipboard only within the click. */
export function encodeLink(config: Config): string {
  const bytes = deflateSync(new TextEncoder().encode(JSON.stringify(config)));
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  if (base64.length > MAX_CHARACTERS - 100)
    throw new ConfigError(
      "",
      "A link would be too long for a browser; download the configuration instead",
    );
  return `#v${isForSearch(config) ? 2 : 1}=${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

let retry: number | undefined;

/** Keeps the configuration in the address, without filling the history. */
export function showInAddress(config: Config): void {
  clearTimeout(retry);
  try {
    history.replaceState(null, "", encodeLink(config));
  } catch (error) {
    // Safari allows so many changes in ten seconds. What fits in no link stays out of the address.
    if (error instanceof DOMException) retry = window.setTimeout(showInAddress, 2000, config);
  }
}

/** A mistyped number or word passes, so that a reload keeps it and its field shows the fault. */
function requireShape(value: unknown, faults = 0): void {
  try {
    validate(value);
  } catch (error) {
    const path = error instanceof ConfigError ? error.path : "";
    const isTyped =
      /^(grid|space|solver|time|initial)\.\w+$|^(observables|diagnostics|parameters|tables)$/.test(
        path,
      ) && path !== "initial.strokes";
    if (!isTyped || !/string|number/.test(typeof valueAt(value, path)) || faults > 20) throw error;
    requireShape(assign(value, path.split("."), null), faults + 1);
  }
}

async function inflate(base64url: string): Promise<string> {
  const bytes = Uint8Array.from(
    atob(base64url.replaceAll("-", "+").replaceAll("_", "/")),
    (character) => character.charCodeAt(0),
  );
  // Fed in small pieces, since one piece may inflate a thousandfold before it can be counted.
  let offset = 0;
  let size = 0;
  const pieces = new ReadableStream<BufferSource>({
    pull(controller) {
      if (offset < bytes.length) controller.enqueue(bytes.subarray(offset, (offset += 1024)));
      else controller.close();
    },
  });
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      if ((size += chunk.length) > MAX_BYTES) throw new RangeError("too large");
      controller.enqueue(chunk);
    },
  });
  return new Response(
    pieces.pipeThrough(new DecompressionStream("deflate-raw")).pipeThrough(counter),
  ).text();
}

/** Undefined if the fragment holds no configuration. */
export async function decodeLink(fragment: string): Promise<Config | undefined> {
  const version = /^#v(\d+)=/.exec(fragment)?.[1];
  if (version === undefined) return undefined;
  if (version !== "1" && version !== "2")
    throw broken("was made by a newer kinreact; upgrade to open it");
  let value: unknown;
  try {
    if (fragment.length > MAX_CHARACTERS) throw new RangeError("too long");
    value = JSON.parse(await inflate(fragment.slice(4)));
  } catch {
    throw broken("is cut short, damaged or too large; ask for a new one");
  }
  requireShape(value);
  const config = value as Config;
  return version === "1" && !namesMethod(config) ? withPaperDefault(config) : config;
}
