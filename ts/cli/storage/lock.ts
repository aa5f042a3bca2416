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
import { basename, join } from "node:path";
import * as v from "valibot";
import { type ConfigError, invalid, show } from "../../config/errors.js";
import { DiskError, DRAFT_ENDING, pause, writeFailure, writeUnder } from "./disk.js";
import { type Command, files } from "./ownership.js";

/** Milliseconds between a holder's signs of life. */
const HEARTBEAT = 5000;
/** Milliseconds without one, after which a holder on another machine counts as dead. */
const SILENCE = 60_000;
/** Milliseconds after which a process has surely done with making a lock, or removing one. */
const MOMENT = 2000;

const holderSchema = v.object({
  token: v.pipe(v.string(), v.uuid()),
  pid: v.pipe(v.number(), v.integer(), v.minValue(1)),
  host: v.string(),
  namespace: v.string(),
  birth: v.string(),
  folder: v.string(),
  since: v.string(),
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

/** In milliseconds. It is negative if a machine whose clock is ahead has dated the file. */
function ageOf(path: string): number {
  return Date.now() - (attempt(() => fs.statSync(path).mtimeMs) ?? 0);
}

/** Whether a file is too far from now, either way, to be one that is being written. */
function isAbandoned(path: string): boolean {
  return fs.existsSync(path) && Math.abs(ageOf(path)) > MOMENT;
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
  const path = pathOf(folder, command);
  const seconds = Math.ceil(Math.max(SILENCE, SILENCE - ageOf(path)) / 1000);
  const lapse = isElsewhere(holder, self)
    ? ` (if it was killed, remove ${basename(path)}, or let it lapse within ${seconds} s)`
    : "";
  return invalid(
    "--out",
    `${show(folder)} is locked by ${who}; wait for it${lapse}, stop it, or choose another folder`,
  );
}

export function requireUnlocked(folder: string, command: Command): void {
  const path = pathOf(folder, command);
  const holder = readHolder(path);
  const self = describeSelf(folder);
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
    if (holder ? holder.token === dead?.token : isAbandoned(path)) fs.rmSync(path, { force: true });
    fs.rmSync(guard, { force: true });
  } else if (isAbandoned(guard)) fs.rmSync(guard, { force: true });
}

/** This process was taken for dead, as after a suspension, and its lock has gone to another. */
export class LostLockError extends DiskError {}

function requireHeld(path: string, self: Holder): void {
  const holder = readHolder(path);
  if (holder?.token === self.token) return;
  // The process that took it over may have finished since, and removed it.
  const loss = holder
    ? `process ${holder.pid} on ${show(holder.host)} has taken over ${path}`
    : `${path} is gone, so the folder may hold another process's results by now`;
  throw new LostLockError(`${loss}; nothing more is written`);
}

/** Removes the drafts of earlier holders that were killed. Earlier releases gave theirs no tag. */
function removeDrafts(folder: string, command: Command): void {
  const untagged = command === "run" ? Object.values(files).map((name) => name + DRAFT_ENDING) : [];
  const isDraft = (name: string): boolean =>
    untagged.includes(name) || (name.endsWith(DRAFT_ENDING) && name.includes(`.${command}-`));
  for (const name of fs.readdirSync(folder).filter(isDraft)) {
    fs.rmSync(join(folder, name), { force: true });
  }
}

/** Takes the lock until the process ends. Should it be lost, each later write to the disk fails. */
export function lock(folder: string, command: Command): void {
  const path = pathOf(folder, command);
  const self = describeSelf(folder);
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
  const verify = (): void => {
    requireHeld(path, self);
  };
  writeUnder({ tag: `${command}-${self.token.slice(0, 8)}`, verify });
  const showLife = (): void => {
    verify();
    fs.utimesSync(path, new Date(), new Date());
  };
  setInterval(attempt, HEARTBEAT, showLife).unref();
  process.on("exit", () => {
    if (readHolder(path)?.token === self.token) fs.rmSync(path, { force: true });
  });
  // A draft that cannot be removed does no harm.
  attempt(() => {
    removeDrafts(folder, command);
  });
}
