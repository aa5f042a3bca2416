/** The keys that may depend on time: the generation, and the inflows. */
import { tokenize } from "./expression/tokens.js";
import { plainMathematics } from "./expression/typography.js";
import type { Config } from "./schema.js";
import { inflowPaths } from "./schema.js";
import { valueAt } from "./validate.js";

export const sourcePaths = ["reaction.generation", ...inflowPaths];

type WithSources = Pick<Config, "reaction" | "boundary" | "parameters">;

/** A function must name a second argument. In an expression, a user's own parameter `t` keeps its meaning. */
export function dependsOnTime(given: unknown, { parameters }: WithSources): boolean {
  if (typeof given === "function") return given.length >= 2;
  if (typeof given !== "string" || (parameters?.t ?? null) !== null) return false;
  return tokenize(plainMathematics(given)).some(({ text }) => text === "t");
}

/** The paths of the sources that depend on time. */
export function varyingSources(config: WithSources): string[] {
  return sourcePaths.filter((path) => dependsOnTime(valueAt(config, path), config));
}

export function hasVaryingSources(config: WithSources): boolean {
  return varyingSources(config).length > 0;
}

/** The first of them that is a function, and so has no values that could stand for it. */
export function functionOfTime(config: WithSources): string | undefined {
  return varyingSources(config).find((path) => typeof valueAt(config, path) === "function");
}
