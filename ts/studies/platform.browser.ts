/** In a browser a sweep runs on the caller's thread. See `platform.ts`. */
import { createLocalPool, type Pool } from "./pool.js";

export function createPool(): Promise<Pool> {
  return Promise.resolve(createLocalPool());
}
