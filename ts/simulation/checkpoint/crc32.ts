const table = new Int32Array(256).map((_, byte) => {
  let remainder = byte;
  for (let bit = 0; bit < 8; bit++)
    remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
  return remainder;
});

/** The checksum of zip and PNG. */
export function crc32(bytes: Uint8Array): number {
  let sum = -1;
  for (let k = 0; k < bytes.length; k++) sum = table[(sum ^ bytes[k]) & 0xff] ^ (sum >>> 8);
  return ~sum >>> 0;
}
