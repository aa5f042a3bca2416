/**
 * The WebAssembly instance that new simulations run on. The binary is embedded, so that no
 * bundler or server has a file to lose.
 */
import { asMachineError } from "../config/machine.js";
import { hex } from "./generated/binary.js";
import { type Bindings, instantiate } from "./generated/bindings.js";

/** WebAssembly memory never shrinks, so an instance that grew past this is left to be collected. */
const MAX_IDLE_BYTES = 2 ** 28;

let compiled: Promise<WebAssembly.Module> | undefined;
let loading: Promise<Bindings> | undefined;
let current: Bindings | undefined;

/** In hexadecimal, since base64 hides repeated bytes from gzip and would add a fifth to a download. */
function decode(text: string): Uint8Array<ArrayBuffer> {
  const digit = (code: number): number => (code & 15) + 9 * (code >> 6);
  const bytes = new Uint8Array(text.length / 2);
  for (let k = 0; k < bytes.length; k++) {
    bytes[k] = 16 * digit(text.charCodeAt(2 * k)) + digit(text.charCodeAt(2 * k + 1));
  }
  return bytes;
}

/** Lends the binary to `kinreact/worker`, without a second copy and without a public name. */
export function lendCore(holder: object): void {
  Object.defineProperty(holder, Symbol.for("kinreact.core"), { value: hex });
}

export async function loadCore(): Promise<Bindings> {
  if (current) return current;
  compiled ??= WebAssembly.compile(decode(hex));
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
