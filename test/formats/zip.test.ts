import { crc32 } from "node:zlib";
import { expect, test } from "vitest";
import { formatNpz } from "../../ts/formats/index.js";
import { simulate } from "../../ts/index.js";
import { small } from "../support/cases.js";

test("a reader that streams finds each entry's size and checksum before its data", async () => {
  const bytes = Buffer.from(
    await formatNpz(await simulate({ ...small, time: { ...small.time, saveAt: [0] } })),
  );
  const names = [];
  for (let at = 0; bytes.readUInt32LE(at) === 0x04034b50;) {
    const start = at + 30 + bytes.readUInt16LE(at + 26);
    const size = bytes.readUInt32LE(at + 18);
    names.push(bytes.toString("latin1", at + 30, start));
    // Bit 3 of the flags would announce a data descriptor.
    expect([bytes.readUInt16LE(at + 6), bytes.readUInt32LE(at + 14)]).toEqual([
      0,
      crc32(bytes.subarray(start, start + size)),
    ]);
    at = start + size;
  }
  expect(names.join()).toBe(
    "x.npy,v.npy,xWeights.npy,vWeights.npy,t.npy,chi1.npy,chi2.npy,rhoInf.npy,f.npy,g.npy",
  );
});
