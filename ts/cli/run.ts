/** `kinreact run`. */
import { AbortError, type Result, simulate, SolverError } from "../index.js";
import { findRates } from "./rates.js";
import { loadConfig } from "./source.js";
import { summaryObject, summaryText } from "./summary.js";
import { interruption, warn } from "./terminal.js";

export interface RunOptions {
  set?: string[];
  json?: boolean;
}

export async function run(given: string | undefined, options: RunOptions): Promise<void> {
  const { source, config } = await loadConfig("run", given, options.set ?? []);
  const start = performance.now();
  try {
    const result = await simulate(config, { signal: interruption() });
    const elapsed = performance.now() - start;
    warn(result);
    const rates = await findRates(result);
    console.log(
      options.json
        ? JSON.stringify(summaryObject(result, rates))
        : summaryText(source, result, elapsed, rates),
    );
  } catch (error) {
    if (error instanceof SolverError || error instanceof AbortError) {
      const partial = error.partial as Result;
      warn(partial);
      console.error(summaryText(source, partial, performance.now() - start));
    }
    throw error;
  }
}
