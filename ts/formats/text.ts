import { ConfigError } from "../config/errors.js";

/** The encoding that a file marks, or that its zero bytes betray. */
function detectEncoding(bytes: Uint8Array): string {
  const [a, b] = bytes;
  if (a === 0xff && b === 0xfe) return "utf-16le";
  if (a === 0xfe && b === 0xff) return "utf-16be";
  const start = bytes.subarray(0, 512);
  const zeros = (parity: number): number =>
    start.filter((byte, k) => byte === 0 && k % 2 === parity).length;
  if (zeros(1) > start.length / 8) return "utf-16le";
  return zeros(0) > start.length / 8 ? "utf-16be" : "utf-8";
}

/**
 * Decodes UTF-8 or UTF-16, with or without a byte-order mark, and makes every line end a line feed.
 * The bytes of a legacy code page are harmless in a comment, and are refused anywhere else.
 */
export function decodeText(content: Uint8Array | string): string {
  const text =
    typeof content === "string"
      ? content
      : new TextDecoder(detectEncoding(content)).decode(content);
  // Control-Z ends a file in DOS.
  const end = text.endsWith("\x1a") ? -1 : undefined;
  return text
    .slice(0, end)
    .replace(/^\ufeff+/, "")
    .replace(/\r+\n?/g, (run) => (run.endsWith("\n") ? "\n" : "\n".repeat(run.length)));
}

/** A fault in a file. Lines and columns count from 1. */
export function faultAt(
  source: string,
  line: number,
  column: number | undefined,
  reason: string,
): ConfigError {
  const place = column === undefined ? `line ${line}` : `line ${line}, column ${column}`;
  return new ConfigError("", `${source}, ${place}: ${reason}`);
}
