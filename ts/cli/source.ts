/** The configuration that a command names: a preset or a file. */
import { createReadStream } from "node:fs";
import { ConfigError, show } from "../config/errors.js";
import { presetNames } from "../config/schema.js";
import { isRecord } from "../config/validate.js";
import { parseJson } from "../formats/json.js";
import { decodeText } from "../formats/text.js";
import { applyOverride } from "./overrides.js";

const MAX_BYTES = 2 ** 28;

/** Reads as a stream, so that the limit also holds for a pipe, which has no size to ask for. */
async function readBytes(path: string): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  try {
    for await (const chunk of createReadStream(path, { end: MAX_BYTES }))
      chunks.push(chunk as Buffer);
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    const reason =
      code === "ENOENT"
        ? "does not exist"
        : code === "EISDIR"
          ? "is a folder"
          : `cannot be read (${code ?? "unknown cause"})`;
    const cure = `name a JSON file or a preset: ${presetNames.join(", ")}`;
    throw new ConfigError("", `${show(path)} ${reason}; ${cure}`, { cause });
  }
  const bytes = Buffer.concat(chunks);
  if (bytes.length <= MAX_BYTES) return bytes;
  const limit = `the limit of ${MAX_BYTES / 2 ** 20} MiB`;
  throw new ConfigError(
    "",
    `${show(path)} is larger than ${limit}; pass large arrays to the library`,
  );
}

async function loadSource(source: string): Promise<Record<string, unknown>> {
  if (presetNames.some((name) => name === source)) return { preset: source };
  const config = parseJson(decodeText(await readBytes(source)), source);
  if (isRecord(config)) return config;
  const example = 'an object such as { "preset": "test3" }';
  throw new ConfigError("", `${source} must hold ${example}, got ${show(config)}`);
}

/** The configuration of a command's argument and its `--set` values, and the argument's name. */
export async function loadConfig(
  command: string,
  given: string | undefined,
  settings: string[],
): Promise<{ source: string; config: Record<string, unknown> }> {
  // --set takes any number of values, so it also takes a source that follows it.
  const source = given ?? settings.find((value) => !value.includes("="));
  if (source === undefined) {
    throw new ConfigError("", `name a preset or a file, as in: kinreact ${command} test3`);
  }
  const overrides = settings.filter((value) => given !== undefined || value !== source);
  return { source, config: overrides.reduce(applyOverride, await loadSource(source)) };
}
