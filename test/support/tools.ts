import { spawnSync } from "node:child_process";
import type { TestContext } from "vitest";
import { findFirefox } from "../../scripts/browsers.mjs";

const isWindows = process.platform === "win32";

const tools = {
  "POSIX signals": () => !isWindows,
  "a POSIX shell": () => !isWindows,
  Linux: () => process.platform === "linux",
  "Linux on x64": () => process.platform === "linux" && process.arch === "x64",
  Firefox: () => findFirefox() !== undefined,
  ncdump: () => !spawnSync("ncdump").error,
  "GNU parallel": () =>
    !isWindows &&
    spawnSync("parallel", ["--version"], { encoding: "utf8" }).stdout?.includes("GNU"),
};

/** Skips a test, with the reason, on a system that lacks a tool. In CI the test fails instead. */
export function needs({ skip }: Pick<TestContext, "skip">, tool: keyof typeof tools) {
  if (tools[tool]()) return;
  if (process.env.CI) throw new Error(`CI must have ${tool}`);
  skip(`needs ${tool}, which this system lacks`);
}
