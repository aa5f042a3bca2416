/** Files that are whole or absent, whenever the process dies. */
import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { dirname } from "node:path";

/** A file could not be written. */
export class DiskError extends Error {
  override readonly name = "DiskError";
}

const reasons: Partial<Record<string, string>> = {
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file would pass the size limit",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EBUSY: "another program has it open",
  EROFS: "the file system is read-only",
  ENOENT: "it does not exist",
  EISDIR: "it is a folder",
  EEXIST: "a file is in the way",
  ENOTDIR: "a file is in the way",
};

/** Why the system refused, in words; undefined for an error of another kind. */
export function systemReason(error: unknown): string | undefined {
  const { code, syscall } = (error ?? {}) as NodeJS.ErrnoException;
  return syscall === undefined
    ? undefined
    : (reasons[code ?? ""] ?? `the system says ${code ?? "no"}`);
}

/** The same error, worded for the user if it came from writing this file. */
export function writeFailure(path: string, cause: unknown): unknown {
  const reason = systemReason(cause);
  return reason ? new DiskError(`cannot write ${path}: ${reason}`, { cause }) : cause;
}

/** Blocks the thread for some milliseconds. */
export function pause(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

function hasCode(error: unknown, ...codes: string[]): boolean {
  return codes.includes((error as NodeJS.ErrnoException).code ?? "");
}

/** How network shares and WSL say that they have no fsync for something. */
const UNSUPPORTED = ["EINVAL", "EBADF", "ENOTSUP", "ENOSYS"];

/** Waits until a file is on the disk, where the file system can tell. */
export function flush(descriptor: number): void {
  try {
    fs.fsyncSync(descriptor);
  } catch (error) {
    if (!hasCode(error, ...UNSUPPORTED)) throw error;
  }
}

/** Makes a new name outlast a power cut. Windows cannot open a folder, and has no need to. */
function flushFolder(folder: string): void {
  let descriptor: number | undefined;
  try {
    flush((descriptor = fs.openSync(folder, "r")));
  } catch (error) {
    if (!hasCode(error, ...UNSUPPORTED, "EISDIR", "EPERM", "EACCES")) throw error;
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

/** Windows refuses while a virus scanner or a viewer has either file open. This waits 2.5 s in all. */
function rename(from: string, to: string): void {
  for (let wait = 10; ; wait *= 2) {
    try {
      fs.renameSync(from, to);
      return;
    } catch (error) {
      if (wait > 2000 || !hasCode(error, "EPERM", "EACCES", "EBUSY")) throw error;
      pause(wait);
    }
  }
}

/** The right of this process to write into a folder. */
export interface Claim {
  /** Goes into the names of its drafts, so that no other process writes to the same one. */
  tag: string;
  /** Throws if the right has been lost. */
  verify: () => void;
}

/** A process runs one command, and so has at most one. */
let claim: Claim | undefined;

export function writeUnder(held: Claim): void {
  claim = held;
}

/** Must come before each change to the folder, since a process can be suspended at any time. */
export function verifyClaim(): void {
  claim?.verify();
}

export const DRAFT_ENDING = ".kinreact-tmp";

function temporaryPath(path: string): string {
  return `${path}${claim ? `.${claim.tag}` : ""}${DRAFT_ENDING}`;
}

/** Written beside its place, and moved there once it is on the disk. */
class Draft {
  private descriptor: number | undefined;
  private isBegun = false;

  constructor(private readonly path: string) {}

  write(content: string | Uint8Array): void {
    fs.writeFileSync(this.open(), content);
  }

  commit(): void {
    flush(this.open());
    this.close();
    verifyClaim();
    rename(temporaryPath(this.path), this.path);
    flushFolder(dirname(this.path));
  }

  abandon(cause: unknown): unknown {
    this.close();
    if (this.isBegun) fs.rmSync(temporaryPath(this.path), { force: true });
    return writeFailure(this.path, cause);
  }

  private open(): number {
    if (!this.isBegun) verifyClaim();
    this.descriptor ??= fs.openSync(temporaryPath(this.path), "w");
    this.isBegun = true;
    return this.descriptor;
  }

  private close(): void {
    if (this.descriptor !== undefined) fs.closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}

export function writeWhole(path: string, chunks: Iterable<string | Uint8Array>): void {
  const draft = new Draft(path);
  try {
    for (const chunk of chunks) draft.write(chunk);
    draft.commit();
  } catch (cause) {
    throw draft.abandon(cause);
  }
}

export function moveFile(from: string, to: string): void {
  verifyClaim();
  try {
    rename(from, to);
  } catch (cause) {
    throw writeFailure(to, cause);
  }
}

/** Writes a whole file unless there is one. Of several processes that try at once, one wins. */
export function writeOnce(path: string, content: string): void {
  const own = `${path}.${randomUUID()}`;
  writeWhole(own, [content]);
  try {
    fs.linkSync(own, path);
  } catch {
    // Some file systems have no links. There the last of those that try at once wins.
    if (!fs.existsSync(path)) rename(own, path);
  }
  fs.rmSync(own, { force: true });
}
