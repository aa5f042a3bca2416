#!/usr/bin/env node
/** The `kinreact` command: its arguments, and its exit status. */
import { Command, CommanderError, Option } from "commander";
import { presetNames } from "../config/schema.js";
import { directions } from "../studies/refinement.js";
import type { Flags } from "./arguments/load-config.js";
import type { ConvergeFlags } from "./commands/converge.js";
import { init, starterFormats } from "./commands/init.js";
import { resume } from "./commands/resume.js";
import { run } from "./commands/run.js";
import { printSpectrum } from "./commands/spectrum.js";
import type { SweepFlags } from "./commands/sweep.js";
import { rationAddresses } from "./storage/address-space.js";
import { systemReason } from "./storage/disk.js";
import { version } from "./version.js";

const BAD_INPUT = 2;
const statuses = new Map([
  ["ConfigError", BAD_INPUT],
  ["SolverError", 1],
  ["DiskError", 1],
  ["MachineError", 1],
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
const force = new Option("--force", "replace this command's earlier results in the folder");
const noFigures = new Option("--no-figures", "write the data alone, which is much faster");
const netcdf = new Option("--netcdf", "write solution.nc too");
const modes = new Option(
  "--modes <list>",
  "the Fourier modes to compute, separated by commas (default: all)",
);
const accuracy = new Option(
  "--accuracy <error>",
  "choose the method, the grid and the steps for this relative error (default: 1e-3, unless a method is named)",
);
const budget = new Option(
  "--budget <work>",
  "the most nodes times steps to spend on an accuracy (default: 4e7, a few seconds; with a stated accuracy 3e8, a minute or two)",
);
const interval = new Option(
  "--checkpoint-every <seconds>",
  "the time between checkpoints (default: 2, more on large grids)",
);

/** A command that takes a configuration. */
function configured(
  name: string,
  description: string,
  example: string,
  needsFolder = false,
): Command {
  const out = new Option("--out <folder>", "write data and figures there");
  return command(name, description, example)
    .usage("<preset|file> [options]")
    .argument("[preset|file]", `${presetNames.join(", ")}, or a TOML, YAML or JSON file`)
    .option("--set <key=value...>", "override keys of the configuration")
    .addOption(accuracy)
    .addOption(out.makeOptionMandatory(needsFolder))
    .addOption(force)
    .addOption(noFigures)
    .addOption(json);
}

command("init", "print a commented configuration to start from", "test3 > run.toml")
  .argument("[preset]", presetNames.join(", "))
  .addOption(new Option("--format <name>", "the language").choices(starterFormats).default("toml"))
  .action(init);

configured("run", "run a simulation and print a summary", "test3 --accuracy 1e-5 --out results")
  .addOption(budget)
  .addOption(netcdf)
  .addOption(interval)
  .action(run);

command(
  "resume",
  "go on with an interrupted run or search, or extend a finished one",
  "results --set time.end=200",
)
  .usage("<folder> [options]")
  .argument("[folder]", "the --out folder of the run")
  .option("--set <key=value...>", "change time.end, time.saveAt or time.curveAt")
  .addOption(budget)
  .addOption(interval)
  .addOption(netcdf)
  .addOption(noFigures)
  .addOption(json)
  .action(resume);

configured(
  "steady",
  "solve for the steady state and its currents through the walls",
  "test3 --set boundary=vacuum --accuracy 1e-4 --out slab",
)
  .addOption(budget)
  .addOption(netcdf)
  .action(async (given: string | undefined, flags: Flags) =>
    (await import("./commands/steady.js")).printSteadyState(given, flags),
  );

configured("spectrum", "compute the exact decay rates", "test1 --set flux=upwind --modes 0,1,2")
  .option("--rho-inf <number>", "the equilibrium to linearize about (default: that of the data)")
  .addOption(budget)
  .addOption(modes)
  .option(
    "--count <number>",
    "list so many of the slowest decay modes, with their shapes (default: 3, where there are no Fourier modes)",
  )
  .action(printSpectrum);

configured(
  "converge",
  "refine the step, the grid or the degree, and extrapolate",
  "test1 --set flux=upwind --in nx",
)
  .addOption(new Option("--in <what>", "what to refine").choices(directions).makeOptionMandatory())
  .option("--levels <number>", "how many runs, each twice as fine (default: 4 to 8, by their cost)")
  .addOption(modes)
  .action(async (given: string | undefined, flags: ConvergeFlags) =>
    (await import("./commands/converge.js")).printConvergence(given, flags),
  );

configured(
  "sweep",
  "run every combination of some values",
  "test3 --vary grid.length=1:100:9:log flux=upwind,centered --out scan",
  true,
)
  .requiredOption(
    "--vary <key=values...>",
    "a key or a parameter, and a,b,c or from:to:count[:log]",
  )
  .option("--together <key,key...>", "vary these keys in step, and not in every combination")
  .option("--jobs <number>", "how many worker threads (default: one for each core)")
  .option("--shard <I/N>", "take only the Ith of N shares, counted from 1")
  .option("--steady", "solve for the steady states, and tabulate their currents")
  .option("--spectrum-only", "compute the exact rates alone, with no time stepping")
  .addOption(budget)
  .addOption(modes)
  .action(async (given: string | undefined, flags: SweepFlags) =>
    (await import("./commands/sweep.js")).runSweep(given, flags),
  );

command("paper", "draw the eight figures of the paper", "--out figures")
  .option("--out <folder>", "write them there", "paper")
  .addOption(force)
  .action(async (flags: { out: string }) => (await import("./commands/paper.js")).paper(flags));

command("serve", "serve the playground on this machine", "--port 8080")
  .option("--port <number>", "the port (default: 4699, or any free one)")
  .action(async (flags: { port?: string }) => (await import("./commands/serve.js")).serve(flags));

rationAddresses(1 / 2);

// A reader such as head may leave before the output ends.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") return;
  console.error(
    `error: cannot write the output: ${systemReason(error) ?? error.message}; send it elsewhere`,
  );
  process.exitCode = 1;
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
