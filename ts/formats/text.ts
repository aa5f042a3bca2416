/** The encoding that a file marks, or that its zero bytes betray. */
function detectEncoding([a, b]: Uint8Array): string {
  if ((a === 0xff && b === 0xfe) || (a !== 0 && b === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b !== 0)) return "utf-16be";
  return "utf-8";
}

/**
 * Decodes UTF-8 or UTF-16, with or without a byte-order mark. Keys and values are ASCII, so the
 * bytes of a legacy code page are harmless in a comment and refused anywhere else.
 */
export function decodeText(bytes: Uint8Array): string {
  return new TextDecoder(detectEncoding(bytes)).decode(bytes);
}
