/**
 * One process at a time for a command in a folder, by a file that names its holder.
 *
 * Libraries such as proper-lockfile go by the file's age alone. A killed run would then block its own
 * `resume` for a while, and a run in a long step would lose its lock. So on the holder's machine
 * its process is looked for, and the age counts only for another machine on a shared disk.
 */
import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import * as v from "valibot";
import { type ConfigError, invalid, show } from "../../config/errors.js";
import { DiskError, pause, writeFailure } from "./disk.js";
import type { Command } from "./ownership.js";

/** Milliseconds between signs of life, and without one after which a holder elsewhere is dead. */
const [HEARTBEAT, SILENCE] = [5000, 60_000];
/** Milliseconds after which a process has surely done with making a lock, or removing one. */
const MOMENT = 2000;

const holderSchema = v.object({
  ...{ token: v.pipe(v.string(), v.uuid()), pid: v.pipe(v.number(), v.integer(), v.minValue(1)) },
  ...{
    host: v.string(),
    namespace: v.string(),
    birth: v.string(),
    folder: v.string(),
    since: v.string(),
  },
});
type Holder = v.InferOutput<typeof holderSchema>;

function attempt<Value>(work: () => Value): Value | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

function pathOf(folder: string, command: Command): string {
  return join(folder, `kinreact-${command}.lock`);
}

/** On Linux, what tells a process from a later one with its number. It changes when the process dies. */
function birthOf(pid: number): string {
  const stat = attempt(() => fs.readFileSync(`/proc/${pid}/stat`, "latin1"));
  const fields = stat?.slice(stat.lastIndexOf(")") + 2).split(" ");
  return fields ? (fields[0] === "Z" ? "dead" : fields[19]) : "";
}

function describeSelf(folder: string): Holder {
  const { pid } = process;
  // Containers may share a host's name, and not its processes.
  const namespace = attempt(() => fs.readlinkSync("/proc/self/ns/pid")) ?? "";
  // By its number, which a link, a mount or a new name leaves as it is.
  const place = String(attempt(() => fs.statSync(folder, { bigint: true }).ino));
  const since = new Date().toISOString();
  return {
    token: randomUUID(),
    pid,
    host: hostname(),
    namespace,
    birth: birthOf(pid),
    folder: place,
    since,
  };
}

function readHolder(path: string): Holder | undefined {
  return attempt(() => v.parse(holderSchema, JSON.parse(fs.readFileSync(path, "utf8"))));
}

function ageOf(path: string): number {
  return Math.abs(Date.now() - (attempt(() => fs.statSync(path).mtimeMs) ?? 0));
}

function isElsewhere(holder: Holder, self: Holder): boolean {
  return holder.host !== self.host || holder.namespace !== self.namespace;
}

function isAlive(holder: Holder, self: Holder, path: string): boolean {
  if (isElsewhere(holder, self)) return ageOf(path) < SILENCE;
  // A lock that was copied with its folder holds nothing.
  if (holder.pid === self.pid || holder.folder !== self.folder) return false;
  try {
    process.kill(holder.pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EPERM") return false;
  }
  return [holder.birth, ""].includes(birthOf(holder.pid));
}

function refusal(folder: string, command: Command, holder: Holder, self: Holder): ConfigError {
  const who = `"kinreact ${command}", process ${holder.pid} on ${show(holder.host)}, since ${show(holder.since)}`;
  const lapse = isElsewhere(holder, self)
    ? ` (if it was killed, its lock lapses within ${SILENCE / 1000} s)`
    : "";
  return invalid(
    "--out",
    `${show(folder)} is locked by ${who}; wait for it${lapse}, stop it, or choose another folder`,
  );
}

export function requireUnlocked(folder: string, command: Command): void {
  const path = pathOf(folder, command);
  const [holder, self] = [readHolder(path), describeSelf(folder)];
  if (holder && isAlive(holder, self, path)) throw refusal(folder, command, holder, self);
}

/** False if the file is there already. */
function create(path: string, content: string): boolean {
  try {
    fs.writeFileSync(path, content, { flag: "wx" });
    return true;
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code === "EEXIST") return false;
    throw writeFailure(path, cause);
  }
}

/** Of several processes that find a dead lock at once, one removes it, and none the new one. */
function removeDead(path: string, dead: Holder | undefined): void {
  const guard = `${path}.removing`;
  if (create(guard, "")) {
    const holder = readHolder(path);
    // A lock without a holder may be one that is being written.
    if (holder ? holder.token === dead?.token : ageOf(path) > MOMENT && fs.existsSync(path))
      fs.rmSync(path, { force: true });
    fs.rmSync(guard, { force: true });
  } else if (fs.existsSync(guard) && ageOf(guard) > MOMENT) fs.rmSync(guard, { force: true });
}

export class Lock {
  private readonly path: string;
  private readonly self: Holder;

  /** Takes the lock until the process ends. */
  constructor(folder: string, command: Command) {
    const [path, self] = [
      (this.path = pathOf(folder, command)),
      (this.self = describeSelf(folder)),
    ];
    while (!create(path, JSON.stringify(self))) {
      const holder = readHolder(path);
      if (holder && isAlive(holder, self, path)) throw refusal(folder, command, holder, self);
      try {
        removeDead(path, holder);
      } catch (cause) {
        throw writeFailure(path, cause);
      }
      pause(10);
    }
    const touch = (): void => {
      fs.utimesSync(path, new Date(), new Date());
    };
    setInterval(() => {
      attempt(touch);
    }, HEARTBEAT).unref();
    process.on("exit", () => {
      if (readHolder(path)?.token === self.token) fs.rmSync(path, { force: true });
    });
  }

  /** Stops a holder that was taken for dead, as after a suspension, before it writes again. */
  verify(): void {
    const holder = readHolder(this.path);
    if (!holder || holder.token === this.self.token) return;
    throw new DiskError(
      `process ${holder.pid} on ${show(holder.host)} has taken over ${this.path}; nothing more is written`,
    );
  }
}
