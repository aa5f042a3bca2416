/**
 * A configuration in the fragment of a URL: `#v1=` and then its JSON, deflated, in base64url.
 * A link comes from anyone, so it is only ever data, and its size is capped at every stage.
 */
import { ConfigError } from "../../config/errors.js";
import { validate } from "../../config/validate.js";
import type { Config } from "../../index.js";

const MAX_CHARACTERS = 2_000_000;
const MAX_BYTES = 8_000_000;

function broken(reason: string): ConfigError {
  return new ConfigError("", `it ${reason}`);
}

export async function encodeLink(config: Config): Promise<string> {
  const deflated = new Blob([JSON.stringify(config)])
    .stream()
    .pipeThrough(new CompressionStream("deflate-raw"));
  const bytes = new Uint8Array(await new Response(deflated).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  if (base64.length > MAX_CHARACTERS - 100)
    throw new ConfigError(
      "",
      "A link would be too long for a browser; download the configuration instead",
    );
  return `#v1=${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

async function inflate(base64url: string): Promise<string> {
  const bytes = Uint8Array.from(
    atob(base64url.replaceAll("-", "+").replaceAll("_", "/")),
    (character) => character.charCodeAt(0),
  );
  // Fed in small pieces, since one piece may inflate a thousandfold before it can be counted.
  let [offset, size] = [0, 0];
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
  if (version !== "1") throw broken("was made by a newer kinreact; upgrade to open it");
  let value: unknown;
  try {
    if (fragment.length > MAX_CHARACTERS) throw new RangeError("too long");
    value = JSON.parse(await inflate(fragment.slice(4)));
  } catch {
    throw broken("is cut short, damaged or too large; ask for a new one");
  }
  return validate(value);
}
