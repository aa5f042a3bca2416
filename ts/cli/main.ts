#!/usr/bin/env node
/** The `kinreact` command: its arguments, and its exit status. */
import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { presetNames } from "../config/schema.js";
import { run } from "./run.js";

const { version } = createRequire(import.meta.url)("kinreact/package.json") as { version: string };

const BAD_INPUT = 2;
const statuses = new Map([
  ["ConfigError", BAD_INPUT],
  ["SolverError", 1],
  ["AbortError", 130],
]);

const program = new Command("kinreact")
  .description("Simulate a two-species kinetic generation–recombination model.")
  .version(version)
  .addHelpText("after", "\nExample:\n  kinreact run test3")
  .exitOverride();

program
  .command("run")
  .description("run a simulation and print a summary")
  .usage("<preset|file> [options]")
  .argument("[preset|file]", `${presetNames.join(", ")}, or a JSON configuration file`)
  .option("--set <key=value...>", "override keys of the configuration")
  .option("--json", "print the summary as one JSON object")
  .addHelpText("after", "\nExample:\n  kinreact run test3 --set flux=upwind --set grid.nx=201")
  .action(run);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    // Commander has printed its own message, or the help that was asked for.
    process.exitCode = error.exitCode === 0 ? 0 : BAD_INPUT;
  } else if (error instanceof Error && statuses.has(error.name)) {
    console.error(`error: ${error.message}`);
    process.exitCode = statuses.get(error.name);
  } else {
    throw error;
  }
}
