#!/usr/bin/env node
/** The `kinreact` command: its arguments, and its exit status. */
import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { presetNames } from "../config/schema.js";
import { run } from "./run.js";
import { printSpectrum } from "./spectrum.js";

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

/** A command that takes a configuration. */
function configured(name: string, description: string, example: string): Command {
  return program
    .command(name)
    .description(description)
    .usage("<preset|file> [options]")
    .argument("[preset|file]", `${presetNames.join(", ")}, or a JSON configuration file`)
    .option("--set <key=value...>", "override keys of the configuration")
    .option("--json", "print one JSON object")
    .addHelpText("after", `\nExample:\n  kinreact ${name} ${example}`);
}

configured(
  "run",
  "run a simulation and print a summary",
  "test3 --set flux=upwind --set grid.nx=201",
).action(run);

configured("spectrum", "compute the exact decay rates", "test1 --set flux=upwind --modes 0,1,2")
  .option("--rho-inf <number>", "the equilibrium to linearize about (default: that of the data)")
  .option("--modes <list>", "the Fourier modes to compute, separated by commas (default: all)")
  .action(printSpectrum);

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
