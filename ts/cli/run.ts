/** `kinreact run`. */
import { AbortError, ConfigError, type Result, simulate, SolverError } from "../index.js";
import { applyOverride } from "./overrides.js";
import { loadSource } from "./source.js";
import { summaryObject, summaryText } from "./summary.js";

export interface RunOptions {
  set?: string[];
  json?: boolean;
}

function warn({ warnings }: Result): void {
  for (const { message } of warnings) console.error(`warning: ${message}`);
}

export async function run(
  given: string | undefined,
  { set = [], json }: RunOptions,
): Promise<void> {
  // --set takes any number of values, so it also takes a source that follows it.
  const source = given ?? set.find((value) => !value.includes("="));
  if (source === undefined) {
    throw new ConfigError("", "name a preset or a file to run, as in: kinreact run test3");
  }
  const config = set
    .filter((value) => given !== undefined || value !== source)
    .reduce(applyOverride, await loadSource(source));
  const interruption = new AbortController();
  // Once only: a second Ctrl-C ends the process even in the middle of a long step.
  process.once("SIGINT", () => {
    interruption.abort();
  });
  const start = performance.now();
  try {
    const result = await simulate(config, { signal: interruption.signal });
    const elapsed = performance.now() - start;
    warn(result);
    console.log(
      json ? JSON.stringify(summaryObject(result)) : summaryText(source, result, elapsed),
    );
  } catch (error) {
    if (error instanceof SolverError || error instanceof AbortError) {
      warn(error.partial);
      console.error(summaryText(source, error.partial, performance.now() - start));
    }
    throw error;
  }
}
