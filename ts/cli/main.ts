#!/usr/bin/env node
/** The `kinreact` command: its arguments, and its exit status. */
import { Command, CommanderError, Option } from "commander";
import { presetNames } from "../config/schema.js";
import { init, starterFormats } from "./init.js";
import { resume, run } from "./run.js";
import { printSpectrum } from "./spectrum.js";
import { version } from "./version.js";

const BAD_INPUT = 2;
const statuses = new Map([
  ["ConfigError", BAD_INPUT],
  ["SolverError", 1],
  ["DiskError", 1],
  ["AbortError", 130],
]);

const program = new Command("kinreact")
  .description("Simulate a two-species kinetic generation–recombination model.")
  .version(version)
  .addHelpText("after", "\nExample:\n  kinreact run test3")
  .exitOverride();

function command(name: string, description: string, example: string): Command {
  return program
    .command(name)
    .description(description)
    .addHelpText("after", `\nExample:\n  kinreact ${name} ${example}`);
}

const json = new Option("--json", "print one JSON object");
const force = new Option("--force", "replace the results that are in the folder");
const interval = new Option(
  "--checkpoint-every <seconds>",
  "the time between checkpoints (default: 2, more on large grids)",
);

/** A command that takes a configuration. */
function configured(name: string, description: string, example: string): Command {
  return command(name, description, example)
    .usage("<preset|file> [options]")
    .argument("[preset|file]", `${presetNames.join(", ")}, or a TOML, YAML or JSON file`)
    .option("--set <key=value...>", "override keys of the configuration")
    .option("--out <folder>", "write data and figures there")
    .addOption(force)
    .addOption(json);
}

command("init", "print a commented configuration to start from", "test3 > run.toml")
  .argument("[preset]", presetNames.join(", "))
  .addOption(new Option("--format <name>", "the language").choices(starterFormats).default("toml"))
  .action(init);

configured("run", "run a simulation and print a summary", "test3 --set flux=upwind --out results")
  .addOption(interval)
  .action(run);

command(
  "resume",
  "go on with an interrupted run, or extend a finished one",
  "results --set time.end=200",
)
  .usage("<folder> [options]")
  .argument("[folder]", "the --out folder of the run")
  .option("--set <key=value...>", "change time.end or time.saveAt")
  .addOption(interval)
  .addOption(json)
  .action(resume);

configured("spectrum", "compute the exact decay rates", "test1 --set flux=upwind --modes 0,1,2")
  .option("--rho-inf <number>", "the equilibrium to linearize about (default: that of the data)")
  .option("--modes <list>", "the Fourier modes to compute, separated by commas (default: all)")
  .action(printSpectrum);

command("paper", "draw the eight figures of the paper", "--out figures")
  .option("--out <folder>", "write them there", "paper")
  .addOption(force)
  .action(async (flags: { out: string }) => (await import("./paper.js")).paper(flags));

command("serve", "serve the playground on this machine", "--port 8080")
  .option("--port <number>", "the port (default: 4699, or any free one)")
  .action(async (flags: { port?: string }) => (await import("./serve.js")).serve(flags));

// A reader such as head may leave before the output ends.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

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
