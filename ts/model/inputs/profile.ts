/** A profile as an input. It needs no more of a configuration than its own key, so a grid may be built on it. */
import { parse } from "../../config/expression/parse.js";
import type { Expression } from "../../config/expression/tree.js";
import type { Profiles } from "../../config/grid.js";
import { profileFormulas, profileNames } from "../../config/schema.js";
import { definitionsOf } from "../../config/tables.js";
import {
  type Formula,
  fromExpression,
  fromFunction,
  type ProfileKey,
  type Rectangle,
} from "./formula.js";

export interface ProfileInput extends Formula {
  path: ProfileKey;
  role: "profile";
  /** Absent for a function. */
  expression?: Expression;
}

/** The last expression of each key. Most problems share them, and their surveys. */
const latest = new Map<ProfileKey, { signature: string; input: ProfileInput }>();

/** Undefined for a profile that is given as values. */
export function profileInput(
  path: ProfileKey,
  profiles: Profiles,
  vMax: number,
): ProfileInput | undefined {
  const given = profiles[path];
  // It does not vary along x, so any length will do.
  const domain: Rectangle = { x: [0, 1], v: [0, vMax] };
  if (typeof given === "function")
    return { ...fromFunction(path, given, ["v"], domain), path, role: "profile" };
  if (typeof given !== "string") return undefined;

  const name = profileNames.find((known) => known === given);
  const definitions = name ? {} : definitionsOf(profiles);
  const signature = JSON.stringify([given, vMax, definitions]);
  const known = latest.get(path);
  if (known?.signature === signature) return known.input;
  const scope = { path, definitions, variables: ["v"], keywords: profileNames } as const;
  const expression = parse(name ? profileFormulas[name] : given, scope);
  const input = {
    ...fromExpression(expression, domain),
    path,
    role: "profile",
    expression,
  } as const;
  latest.set(path, { signature, input });
  return input;
}
