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

function temporaryPath(path: string): string {
  return `${path}.tmp`;
}

/** Written beside its place, and moved there once it is on the disk. */
class Draft {
  private descriptor: number | undefined;

  constructor(private readonly path: string) {}

  write(content: string | Uint8Array): void {
    fs.writeFileSync(this.open(), content);
  }

  commit(): void {
    fs.fsyncSync(this.open());
    this.close();
    fs.renameSync(temporaryPath(this.path), this.path);
    // The new name must outlast a power cut too. Windows cannot open a folder, and has no need to.
    if (process.platform === "win32") return;
    this.descriptor = fs.openSync(dirname(this.path), "r");
    fs.fsyncSync(this.descriptor);
    this.close();
  }

  abandon(cause: unknown): unknown {
    const wasOpen = this.descriptor !== undefined;
    this.close();
    if (wasOpen) fs.rmSync(temporaryPath(this.path), { force: true });
    return writeFailure(this.path, cause);
  }

  private open(): number {
    return (this.descriptor ??= fs.openSync(temporaryPath(this.path), "w"));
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

/** Writes a whole file unless there is one. Of several processes that try at once, one wins. */
export function writeOnce(path: string, content: string): void {
  const own = `${path}.${randomUUID()}`;
  writeWhole(own, [content]);
  try {
    fs.linkSync(own, path);
  } catch {
    // Some file systems have no links. There the last of those that try at once wins.
    if (!fs.existsSync(path)) fs.renameSync(own, path);
  }
  fs.rmSync(own, { force: true });
}

export async function streamWhole(
  path: string,
  produce: (output: WritableStream<Uint8Array>) => Promise<void>,
): Promise<void> {
  const draft = new Draft(path);
  try {
    await produce(new WritableStream({ write: draft.write.bind(draft) }));
    draft.commit();
  } catch (cause) {
    throw draft.abandon(cause);
  }
}
