/** The `observables` key: a user's own integrals over phase space. */
import { invalid, show } from "./errors.js";
import { parse } from "./expression/parse.js";
import { tokenize } from "./expression/tokens.js";
import { type Expression, fields } from "./expression/tree.js";
import type { Definitions } from "./numbers.js";
import { type Config, seriesNames } from "./schema.js";

/** The series of a history, and the arrays that share `solution.nc` with them. */
const taken = new RegExp(
  `^(${seriesNames.join("|")}|t|dt|step(Time)?|progress|distance|mass(Difference|Inflow)|(left|right)Current[FG]|` +
    `[xv](Weights)?|[fg]|chi[12]|rho[FG](Distance)?|rhoG?Inf|(perturbation|steady)[FG])$`,
);

export function parseObservable(name: string, text: string, definitions: Definitions): Expression {
  const path = `observables.${name}`;
  const hidden = fields.find(
    (field) =>
      Object.hasOwn(definitions, field) && tokenize(text).some((token) => token.text === field),
  );
  if (hidden)
    throw invalid(
      path,
      `= ${show(text)} uses ${hidden}, which parameters.${hidden} would hide; rename the parameter`,
    );
  return parse(text, { path, definitions, variables: ["x", "v", "chi1", "chi2", ...fields] });
}

/** Nothing if there are none, so that a configuration without them stays as it was. */
export function resolveObservables(
  { observables }: Config,
  definitions: Definitions,
  absorbs: boolean,
): { observables?: Record<string, string> } {
  const entries = Object.entries(observables ?? {}).flatMap(([name, given]): [string, string][] => {
    if (given === null || given === undefined) return [];
    if (!/^[A-Za-z]\w{0,63}$/.test(name)) {
      throw invalid(
        "observables",
        `cannot hold the name ${show(name)}; start it with a letter, and use up to 64 letters, digits and _`,
      );
    }
    if (taken.test(name) || (absorbs && /^absorbed[FG]$/.test(name)) || name in Object.prototype) {
      throw invalid(
        `observables.${name}`,
        `= ${show(given)} has a name that a result uses already; choose another`,
      );
    }
    parseObservable(name, String(given), definitions);
    return [[name, String(given)]];
  });
  return entries.length > 0 ? { observables: Object.fromEntries(entries) } : {};
}
