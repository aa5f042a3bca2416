/** The library's warnings name keys and methods. These say the same to someone who has chosen none of them. */
import type { Warning } from "../../index.js";

/** What the page calls each input. */
const inputNames: Partial<Record<string, string>> = {
  "initial.f": "f₀",
  "initial.g": "g₀",
  chi1: "the profile χ₁",
  chi2: "the profile χ₂",
  "reaction.generation": "the generation G",
  "reaction.recombination": "the recombination R",
  "scattering.f": "the scattering of f",
  "scattering.g": "the scattering of g",
  "absorption.f": "the absorption of f",
  "absorption.g": "the absorption of g",
};

/** The input that a message is about: the first that it names. */
function subjectOf(message: string): string {
  const paths =
    /\b(?:chi[12]|(?:initial|reaction|scattering|absorption|boundary|observables|parameters)\.[\w.]*\w)/;
  const path = paths.exec(message)?.[0] ?? "";
  const [section, ...rest] = path.split(".");
  if (section === "parameters") return `the parameter “${rest[0]}”`;
  if (section === "observables") return `the integral “${rest[0]}”`;
  if (section !== "boundary") return inputNames[path] ?? "a formula";
  const place = rest.length > 1 ? `from the ${rest[0]}` : "through the walls";
  return `the ${rest[rest.length - 1]} that enters ${place}`;
}

type Wording = (subject: string, message: string) => string;

const unresolved: Wording = (subject, message) =>
  message.startsWith("the grid.nv")
    ? `There are too few velocities to follow ${subject}, so the run sees another shape than you wrote.`
    : `There are too few cells in x to follow ${subject}, so the run sees another shape than you wrote.`;

const truncated: Wording = (subject) =>
  `Part of ${subject} is faster than the largest speed of this run, and is left out.`;

/** By the code of the warning. */
const wordings: Partial<Record<string, Wording>> = {
  recurrence: (_, message) =>
    `Near t = ${/near t = ([^,]+),/.exec(message)?.[1] ?? "the end"} a wave that has died away comes back. That is not physics: the run has too few velocities.`,
  "unresolved-modes": () =>
    "The run grows finer in x than its cells can follow, so small ripples are not to be trusted.",
  "negative-values": () =>
    "f or g dips below zero, which no number of particles can. The cells in x are too wide for a sharp edge.",
  "thick-cells": () =>
    "A particle collides many times within one cell, and this method then spreads the densities too fast.",
  "stiff-reaction": () => "Collisions are so frequent that the run crawls, in very short steps.",
  "long-steps": () =>
    "The steps in time are too long for the fastest changes, so those come out wrong.",
  "non-monotone-flux": () => "With this flux, f and g may dip below zero.",
  "checkerboard-mode": () =>
    "With this flux and an even number of cells, a zigzag from cell to cell never dies away.",
  "inadmissible-delta": () => "With so large a δ, the modified entropy need not fall.",
  "no-steady-state": () =>
    "No steady state was found for this run, so ignore F∞ and the distance from it. The maps of f and g still hold.",
  "rounded-mass-difference": () =>
    "f₀ and g₀ are so large that rounding decides the equilibrium. Make them smaller.",
  "rounded-current": () =>
    "A current through a wall is so small that rounding hides it. The maps and the charts still hold.",
  "non-finite-observable": (subject) =>
    `At some point ${subject} has no finite value. Look for a division by zero, or the logarithm of zero.`,
  "unused-parameter": (subject) => `No formula uses ${subject}, so its slider changes nothing.`,
  "empty-data": (subject) =>
    `On this grid ${subject} is zero everywhere. Widen it, or move it onto the map.`,
  "negative-data": (subject) => `In places ${subject} is below zero, and it is taken as it is.`,
  "unconverged-averages": (subject) =>
    `Within single cells ${subject} varies so fast that its mass may be off.`,
  "coarse-search": (subject) =>
    `There are too many waves or jumps in ${subject} to check that the run follows them. Make it smoother.`,
};

/** A warning that has no words here keeps the library's. */
export function inPlainWords({ code, message }: Warning): string {
  const ofInput = code.startsWith("unresolved-")
    ? unresolved
    : code.startsWith("truncated-")
      ? truncated
      : undefined;
  const wording = wordings[code] ?? ofInput;
  return wording ? wording(subjectOf(message), message) : `Warning: ${message}.`;
}
