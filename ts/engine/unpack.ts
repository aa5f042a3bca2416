/**
 * The core is embedded as text: deflated, and then in base64. Each host inflates it by its own
 * quickest means, since doing so in JavaScript takes 40 ms, as long as two runs of Test 3.
 */
import { inflateSync } from "fflate";

type Bytes = Uint8Array<ArrayBuffer>;

/** What Node, Deno and Bun offer. An import of zlib would trip the bundlers of web pages. */
interface Host {
  process?: { getBuiltinModule?: (name: "zlib") => { inflateRawSync: (bytes: Bytes) => Bytes } };
}

function fromBase64(text: string): Bytes {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let k = 0; k < bytes.length; k++) bytes[k] = characters.charCodeAt(k);
  return bytes;
}

async function inflateByStream(deflated: Bytes): Promise<Bytes> {
  const stream = new Blob([deflated]).stream().pipeThrough(new DecompressionStream("deflate-raw"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

export async function unpack(text: string): Promise<Bytes> {
  const deflated = fromBase64(text);
  const zlib = (globalThis as Host).process?.getBuiltinModule?.("zlib");
  if (zlib) return zlib.inflateRawSync(deflated);
  // Older browsers and jsdom have no such stream.
  return inflateByStream(deflated).catch(() => inflateSync(deflated));
}
