/** The changes that the playground offers for a warning, each with the words on its button. */
import { withPreset } from "../../config/presets.js";
import { resolve } from "../../config/resolve.js";
import { spaceOf } from "../../config/space.js";
import type { Config, Warning } from "../../index.js";
import { withValues } from "./keys.js";
import { requireBearable } from "./limits.js";
import { galerkinNumerics, NODES_PER_CELL } from "./stand-in.js";

export interface Cure {
  label: string;
  /** The new values, by the paths of their keys. */
  values: Record<string, unknown>;
}

/** The maps alias, and seem to unwind, from this share of the time at which the echo reaches the densities. */
const BEFORE_ECHO = 0.5;

/** What a button calls each key that a message may give a number for. */
const settings: Record<string, (value: number) => string> = {
  "grid.nx": (value) => `${value} cells in x`,
  "grid.nv": (value) => `${value} velocities`,
  "grid.vMax": (value) => `speeds up to ${value}`,
  lambda: (value) => `a viscosity of ${value}`,
};

/** @param verb "Try" where the change is a guess, and may have to be repeated. */
function setting(values: Record<string, number>, verb: "Use" | "Try" = "Use"): Cure {
  const parts = Object.entries(values).map(([path, value]) => settings[path](value));
  return { label: `${verb} ${parts.join(" and ")}`, values };
}

function countsOf(config: Config): { nx: number; nv: number } {
  const { nx, nv } = withPreset(config).grid ?? {};
  return { nx: nx ?? 101, nv: nv ?? 32 };
}

/**
 * The library tries a cure before it names it, as in "raise grid.nv to 64, or lower grid.vMax to 3", so those
 * numbers are taken over. A count that it names with no number is doubled.
 */
function namedCures(message: string, config: Config): Cure[] {
  const { nx, nv } = countsOf(config);
  const doubled: Partial<Record<string, number>> = { "grid.nx": 2 * nx, "grid.nv": 2 * nv };
  const named = /(?:raise|lower) (grid\.(?:nx|nv|vMax)|lambda)(?: to (\d[\d.e+-]*))?/g;
  return message.split(", or ").flatMap((alternative) => {
    const values: Record<string, number> = {};
    const matches = [...alternative.matchAll(named)];
    for (const match of matches) {
      const value = Number(match.at(2) ?? doubled[match[1]]);
      if (value > 0) values[match[1]] = value;
    }
    const verb = matches.every((match) => match.at(2)) ? "Use" : "Try";
    return Object.keys(values).length > 0 ? setting(values, verb) : [];
  });
}

function galerkin(label: string, config: Config): Cure {
  // The flux and its viscosity belong to finite volumes.
  const ofPaper = spaceOf(withPreset(config)).isPaperScheme && { flux: null, lambda: null };
  return { label, values: { ...galerkinNumerics(config), ...ofPaper } };
}

function finiteVolumes(config: Config): Cure {
  const values = {
    "space.method": "finite-volume",
    "space.degree": null,
    "grid.nx": NODES_PER_CELL * countsOf(config).nx,
    flux: "upwind",
  };
  return { label: "Use a method that stays positive", values };
}

/** Those that a message gives in words, with no number. */
function otherCures({ code, message }: Warning, config: Config): Cure[] {
  const whole = withPreset(config);
  const { nx, nv } = countsOf(config);
  switch (code) {
    case "recurrence": {
      const echo = Number(/near t = ([^,]+),/.exec(message)?.[1]);
      const end = Number((BEFORE_ECHO * echo).toPrecision(2));
      return [{ label: `End at t = ${end}`, values: { "time.end": end, "time.saveAt": null } }];
    }
    case "thick-cells":
      return [galerkin("Use a method for frequent collisions", config)];
    case "stiff-reaction":
      return [galerkin("Use a method that takes long steps", config)];
    case "negative-values":
      return [finiteVolumes(config)];
    case "long-steps": {
      const method = spaceOf(whole).timeMethods.at(-1);
      const values = { "time.method": method, "time.tolerance": 1e-6 };
      return [{ label: "Let the steps follow the error", values }];
    }
    case "non-monotone-flux":
      return whole.flux === "centered"
        ? [{ label: "Use the upwind flux", values: { flux: "upwind" } }]
        : [];
    case "checkerboard-mode":
      return [setting({ "grid.nx": nx + 1 })];
    case "inadmissible-delta":
      return [{ label: "Choose δ for me", values: { delta: null } }];
    case "unconverged-averages":
      return [setting({ "grid.nx": 2 * nx, "grid.nv": 2 * nv }, "Try")];
    case "unused-parameter": {
      const name = /^parameters\.(\S+)/.exec(message)?.[1] ?? "";
      return [{ label: `Remove “${name}”`, values: { [`parameters.${name}`]: undefined } }];
    }
    default:
      return message.includes('initial.sampling to "midpoint"')
        ? [{ label: "Take the values at the nodes", values: { "initial.sampling": "midpoint" } }]
        : [];
  }
}

function isAllowed(config: Config): boolean {
  try {
    resolve(requireBearable(config));
    return true;
  } catch {
    return false;
  }
}

/** The library's count keeps an echo out of the densities. The maps need more, if the playground can bear it. */
function withRoomForMaps(cure: Cure, config: Config): Cure {
  const roomier = setting({ "grid.nv": Number(cure.values["grid.nv"]) / BEFORE_ECHO });
  return isAllowed(withValues(config, roomier.values)) ? roomier : cure;
}

/** A cure is not offered if the playground would refuse its result, as it does too large a grid. */
export function curesFor(warning: Warning, config: Config): Cure[] {
  const named = namedCures(warning.message, config).map((cure) =>
    warning.code === "recurrence" ? withRoomForMaps(cure, config) : cure,
  );
  return [...named, ...otherCures(warning, config)].filter(({ values }) =>
    isAllowed(withValues(config, values)),
  );
}
