/**
 * The WebAssembly instance that new simulations run on. The binary is embedded, so that no
 * bundler or server has a file to lose.
 */
import { asMachineError } from "../config/machine.js";
import { packed } from "./generated/binary.js";
import { type Bindings, instantiate } from "./generated/bindings.js";
import { unpack } from "./unpack.js";

/** An instance of the core, for code outside the engine to hand on. */
export type Core = Bindings;

/** WebAssembly memory never shrinks, so an instance that grew past this is left to be collected. */
const MAX_IDLE_BYTES = 2 ** 28;

let compiled: Promise<WebAssembly.Module> | undefined;
let loading: Promise<Bindings> | undefined;
let current: Bindings | undefined;

/** Lends the binary to `kinreact/worker`, without a second copy and without a public name. */
export function lendCore(holder: object): void {
  Object.defineProperty(holder, Symbol.for("kinreact.core"), { value: packed });
}

export async function loadCore(): Promise<Bindings> {
  if (current) return current;
  compiled ??= unpack(packed).then((bytes) => WebAssembly.compile(bytes));
  loading ??= compiled
    .then(instantiate)
    .catch((cause: unknown) => {
      throw asMachineError(cause, "the solver");
    })
    .finally(() => (loading = undefined));
  return (current = await loading);
}

/** Gives later simulations a new instance. Those that run on this one carry on. */
export function retire(core: Bindings): void {
  if (current === core) current = undefined;
}

export function retireIfLarge(core: Bindings): void {
  if (core.memory.buffer.byteLength > MAX_IDLE_BYTES) retire(core);
}
