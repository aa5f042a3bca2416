/** `kinreact init`: a commented configuration to start from. */
import { invalid, show } from "../../config/errors.js";
import { type Config, presetNames } from "../../config/schema.js";
import { spaceOf } from "../../config/space.js";
import { isRecord } from "../../config/validate.js";
import { respell } from "../../formats/spelling.js";
import { presets } from "../../index.js";

/** It names no method, and so gets the equation's answer. */
const starter: Config = {
  model: "nonlinear",
  boundary: "periodic",
  chi1: "gaussian",
  chi2: "heavy-tailed",
  diagnostics: ["relativeEntropy"],
  grid: { length: "2*pi", vMax: 8 },
  parameters: { height: 4 },
  reaction: { generation: 1, recombination: 1 },
  scattering: { f: 0, g: 0 },
  initial: { f: "chi1*(0.5 + height*exp(4*(cos(x - 2) - 1)))", g: "chi2*(1 + 0.5*cos(x))" },
  time: { end: 30, saveAt: [0, 0.25, 0.5, 1, 2, 30] },
};

const comments: Partial<Record<string, string>> = {
  model: "nonlinear or linearized",
  boundary:
    "periodic, or walls: specular, diffuse or vacuum; docs/walls.md has inflows and leaky walls",
  flux: "lax-friedrichs, upwind or centered",
  lambda: "the viscosity of lax-friedrichs: a number or dx/2dt; by default vMax/2",
  chi1: "the profile of new f: gaussian, heavy-tailed, oscillating, an expression in v, or a file",
  chi2: "the same for g",
  diagnostics: "further series for the history, such as relativeEntropy or macroNorm",
  nx: "cells in x",
  nv: "cells in v, an even number",
  length: "the length of the domain; any real number may be an expression",
  vMax: "velocities fill [-vMax, vMax]",
  faces: "of the cells in x: uniform, an expression in s such as s^2, nx + 1 positions, or a file",
  parameters: "a number of your own, for use in expressions",
  epsilon: "the Knudsen number",
  generation: "the rate at which pairs appear: a number, or an expression in x and t",
  recombination: "the coefficient of their recombination: a number, or an expression in x",
  scattering: "the rate at which it scatters",
  absorption: "the rate at which traps capture it",
  degree: "of the polynomials of dg",
  left: "specular, diffuse, vacuum, or what enters",
  right: "the same at the other end",
  "time.method": "backward-euler, tr-bdf2 or esdirk4",
  "initial.f": "f at t = 0: an expression in x, v, chi1 and chi2, random, or a file such as f.csv",
  "initial.g": "the same for g",
  seed: "the seed of random data",
  end: "the final time",
  method:
    "fourier for smooth data on a torus; dg, with time.method esdirk4, for the rest; finite-volume is the paper's",
  tolerance: "the error allowed in a step",
  dt: "alone, a fixed step; with dtMax or tolerance, the first step",
  dtMax: "steps double up to this size",
  saveAt: "the times of snapshots",
};

/** JSON's values are valid in all three. */
const syntaxes = {
  toml: { comment: "#", indent: "", entry: "KEY = VALUE", open: "[KEY]", close: [] },
  yaml: { comment: "#", indent: "  ", entry: "KEY: VALUE", open: "KEY:", close: [] },
  json: { comment: "//", indent: "  ", entry: '"KEY": VALUE,', open: '"KEY": {', close: ["},"] },
};

export const starterFormats = Object.keys(syntaxes);

export function init(
  preset: string | undefined,
  { format }: { format: keyof typeof syntaxes },
): void {
  const name = presetNames.find((known) => known === respell(preset, "preset"));
  if (preset !== undefined && !name)
    throw invalid("the preset", `must be one of ${presetNames.join(", ")}, got ${show(preset)}`);
  const config: Config = name
    ? { ...presets[name], ...(spaceOf(presets[name]).isPaperScheme && { flux: "lax-friedrichs" }) }
    : starter;
  const { comment, indent, entry, open, close } = syntaxes[format];
  const inline = (value: unknown): string => {
    if (Array.isArray(value)) return `[${value.map(inline).join(", ")}]`;
    if (!isRecord(value)) return JSON.stringify(value);
    const parts = Object.entries(value).map(([key, part]) =>
      entry.replace("KEY", key).replace(/VALUE,?/, inline(part)),
    );
    return `{ ${parts.join(", ")} }`;
  };
  const lines = (entries: [string, unknown][], section = ""): string[] =>
    entries.flatMap(([key, value]) => {
      if (isRecord(value) && !section)
        return [
          "",
          open.replace("KEY", key),
          ...lines(Object.entries(value), key).map((line) => indent + line),
          ...close,
        ];
      return [
        `${comment} ${comments[`${section}.${key}`] ?? comments[key] ?? comments[section] ?? key}`,
        entry.replace("KEY", key).replace("VALUE", inline(value)),
      ];
    });
  // In TOML, plain keys must come before the first table.
  const body = lines(
    Object.entries(config).sort(([, a], [, b]) => Number(isRecord(a)) - Number(isRecord(b))),
  );
  const whole = format === "json" ? ["{", ...body.map((line) => line && indent + line), "}"] : body;
  console.log(
    [
      `${comment} Save this as run.${format}, then: kinreact run run.${format} --out results`,
      ...(name
        ? []
        : [
            `${comment} The method, the grid and the steps are chosen for three digits. For more, add --accuracy 1e-6.`,
          ]),
      "",
      ...whole,
    ].join("\n"),
  );
}
