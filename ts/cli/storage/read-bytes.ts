import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { ConfigError, show } from "../../config/errors.js";
import { systemReason } from "./disk.js";

/** Reads as a stream, so that the limit also holds for a pipe, which has no size to ask for. */
export async function readBytes(path: string, limit: number, cure: string): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  try {
    if ((await stat(path)).size <= limit) {
      for await (const chunk of createReadStream(path, { end: limit }))
        chunks.push(chunk as Buffer);
      const bytes = Buffer.concat(chunks);
      if (bytes.length <= limit) return bytes;
    }
  } catch (cause) {
    throw new ConfigError(
      "",
      `cannot read ${JSON.stringify(path)}: ${systemReason(cause) ?? "it is no valid name"}; ${cure}`,
      { cause },
    );
  }
  throw new ConfigError(
    "",
    `${show(path)} is over the limit of ${limit / 2 ** 20} MiB; pass so much data to the library`,
  );
}
