/**
 * The snapshots of a run under way, in `snapshots.bin`. When the run ends they move into
 * `solution.npz`, and they come back from there when it is extended.
 *
 * The file is a row of equal records: for each snapshot and each of its arrays, the values, the
 * time, and the CRC-32 of both, all as doubles.
 */
import * as fs from "node:fs";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import { ConfigError } from "../../config/errors.js";
import { layoutOf, nodeCount } from "../../config/grid.js";
import { snapshotTimes } from "../../config/time.js";
import { bytesOf, npyHeader } from "../../formats/npy.js";
import { fieldNames, fieldsOf, type StateList } from "../../formats/solution.js";
import type { ResolvedConfig, State } from "../../index.js";
import { flush, systemReason, verifyClaim, writeFailure } from "./disk.js";
import { files } from "./ownership.js";

export class SnapshotFile {
  private readonly path: string;
  private readonly names: string[];
  private readonly cells: number;
  private readonly schedule: number[];
  private descriptor: number | undefined;

  /** @param count How many snapshots the run has taken so far. */
  constructor(
    private readonly folder: string,
    private readonly config: ResolvedConfig,
    private count: number,
  ) {
    this.path = join(folder, files.snapshots);
    this.names = fieldNames(config);
    this.cells = nodeCount(layoutOf(config)) * config.grid.nv;
    this.schedule = snapshotTimes(config.time);
  }

  add(state: State): void {
    fieldsOf(state).forEach((values, field) => {
      this.write(this.count, field, values);
    });
    this.count++;
  }

  /** Must come before a checkpoint that counts the snapshots. */
  flush(): void {
    try {
      if (this.descriptor !== undefined) flush(this.descriptor);
    } catch (cause) {
      throw writeFailure(this.path, cause);
    }
  }

  list(): StateList {
    const read = (n: number, field: number): Float64Array => {
      const values = this.read(n, field);
      if (values) return values;
      throw new ConfigError("", `${this.path} was changed during the run; run again with --force`);
    };
    return { times: this.schedule.slice(0, this.count), read };
  }

  /** Makes sure that all the snapshots so far are here, intact. */
  async recover(): Promise<void> {
    if (this.isWhole()) return;
    let cause: unknown;
    try {
      await this.unpack(join(this.folder, files.solution));
    } catch (error) {
      if (error instanceof Error && error.name === "DiskError") throw error;
      cause = error;
    }
    if (this.isWhole()) return;
    const missing = `neither ${files.snapshots} nor ${files.solution} holds them intact`;
    const detail = systemReason(cause) ? ` (${files.solution}: ${systemReason(cause) ?? ""})` : "";
    throw new ConfigError(
      "",
      `the run in ${this.folder} has taken ${this.count} snapshots, but ${missing}${detail}; put them back, or run again with --force`,
      { cause },
    );
  }

  remove(): void {
    verifyClaim();
    if (this.descriptor !== undefined) fs.closeSync(this.descriptor);
    this.descriptor = undefined;
    fs.rmSync(this.path, { force: true });
  }

  private isWhole(): boolean {
    if (this.count > 0 && !fs.existsSync(this.path)) return false;
    return this.list().times.every((_, n) =>
      this.names.every((_name, field) => this.read(n, field)),
    );
  }

  private async unpack(archive: string): Promise<void> {
    fs.accessSync(archive);
    const { BlobReader, ZipReader } = await import("@zip.js/zip.js");
    const reader = new ZipReader(new BlobReader(await fs.openAsBlob(archive)), {
      useWebWorkers: false,
      checkCrc32: true,
    });
    const entries = await reader.getEntries();
    const nx = nodeCount(layoutOf(this.config));
    const nv = this.config.grid.nv;
    try {
      for (const [field, name] of this.names.entries()) {
        const entry = entries.find(({ filename }) => filename === `${name}.npy`);
        if (!entry || entry.directory) throw new Error(`${name}.npy is missing`);
        const values = new Float64Array(this.cells);
        const bytes = bytesOf(values);
        const states = Math.floor(
          (entry.uncompressedSize - npyHeader([0, nx, nv]).length) / bytes.length,
        );
        let n = 0;
        let filled = -npyHeader([states, nx, nv]).length;
        const write = (chunk: Uint8Array): void => {
          for (let at = 0; at < chunk.length && n < this.count;) {
            const part = chunk.subarray(at, at + (filled < 0 ? -filled : bytes.length - filled));
            if (filled >= 0) bytes.set(part, filled);
            at += part.length;
            if ((filled += part.length) < bytes.length) continue;
            this.write(n++, field, values);
            filled = 0;
          }
        };
        await entry.getData(new WritableStream({ write }));
      }
    } catch (error) {
      // The archive's checksum comes last, after its values have been written.
      this.remove();
      throw error;
    }
  }

  private open(): number {
    return (this.descriptor ??= fs.openSync(this.path, fs.constants.O_RDWR | fs.constants.O_CREAT));
  }

  private position(n: number, field: number): number {
    return 8 * (this.cells + 2) * (n * this.names.length + field);
  }

  private write(n: number, field: number, values: Float64Array): void {
    verifyClaim();
    const record = new Float64Array(this.cells + 2);
    record.set(values);
    record[this.cells] = this.schedule[n];
    record[this.cells + 1] = crc32(bytesOf(record.subarray(0, -1)));
    try {
      const bytes = bytesOf(record);
      for (let done = 0; done < bytes.length;) {
        done += fs.writeSync(
          this.open(),
          bytes,
          done,
          bytes.length - done,
          this.position(n, field) + done,
        );
      }
    } catch (cause) {
      throw writeFailure(this.path, cause);
    }
  }

  private read(n: number, field: number): Float64Array | undefined {
    const record = new Float64Array(this.cells + 2);
    fs.readSync(this.open(), record, 0, record.byteLength, this.position(n, field));
    const isIntact = record[this.cells + 1] === crc32(bytesOf(record.subarray(0, -1)));
    return isIntact && record[this.cells] === this.schedule[n]
      ? record.subarray(0, this.cells)
      : undefined;
  }
}
