import { deflateRawSync } from "node:zlib";
import { afterEach, expect, test, vi } from "vitest";
import { unpack } from "../../ts/engine/unpack.js";

const bytes = Array.from({ length: 5000 }, (_, k) => (k * k) % 256);
const text = deflateRawSync(Uint8Array.from(bytes)).toString("base64");

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

test.each([
  ["zlib", true, true],
  ["a stream", false, true],
  ["neither", false, false],
])("a host with %s unpacks the same bytes", async (_, hasZlib, hasStream) => {
  if (!hasZlib) vi.spyOn(process, "getBuiltinModule").mockReturnValue(undefined);
  if (!hasStream) vi.stubGlobal("DecompressionStream", undefined);
  expect([...(await unpack(text))]).toEqual(bytes);
});
