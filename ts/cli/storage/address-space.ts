/**
 * Without the trap handler, each WebAssembly instance reserves all the addresses that it can get, up
 * to 4 GiB. Under a tight `ulimit -v` that would leave none for JavaScript, so they are rationed.
 */
import { existsSync, readFileSync } from "node:fs";
import { setFlagsFromString } from "node:v8";

const PAGE = 2 ** 16;
const LEAST = 2 ** 27;
const MOST = 2 ** 32;
/** About what Node takes for itself. */
const NODE = 1.75 * 2 ** 30;
const LIMITS = "/proc/self/limits";

/** Gives each instance from now on this share of the addresses that are free, and at least 128 MiB. */
export function rationAddresses(share: number): void {
  const options = [process.env.NODE_OPTIONS, ...process.execArgv].join(" ");
  if (!options.includes("--disable-wasm-trap-handler") || !existsSync(LIMITS)) return;
  const limit = Number(/^Max address space +(\d+)/m.exec(readFileSync(LIMITS, "latin1"))?.[1]);
  const bytes = Math.max(LEAST, share * (limit - NODE));
  if (bytes < MOST) setFlagsFromString(`--wasm-max-mem-pages=${Math.floor(bytes / PAGE)}`);
}
