/** Checks a value against the schema, and words what is wrong with it. */
import { safeParse } from "valibot";
import { ConfigError, invalid, kindOf, show } from "./errors.js";
import { takesNoFile } from "./file-names.js";
import {
  choices,
  type Config,
  configSchema,
  dataPaths,
  sampledPaths,
  sections,
  wallPaths,
  wallRule,
} from "./schema.js";
import { nearest } from "./suggest.js";

/** An object of keys and values: no list, and no Map or Date, whose content has no keys. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return kindOf(value) === "Object";
}

const wallKeys = ["f", "g", "specular", "diffuse"];
const timesKeys = ["every", "from", "perDecade"];
const sharePaths = wallPaths.flatMap((wall) => [`${wall}.specular`, `${wall}.diffuse`]);

const keysByPath = new Map<string, string[]>([
  ["", Object.keys(configSchema.entries)],
  ...Object.entries(sections).map(([name, keys]): [string, string[]] => [name, Object.keys(keys)]),
  ["boundary", ["left", "right", ...wallKeys]],
  ["boundary.left", wallKeys],
  ["boundary.right", wallKeys],
  ...sharePaths.map((path): [string, string[]] => [path, ["f", "g"]]),
  ["grid.faces", ["smallest", "file"]],
  ["grid.velocities", ["breaks", "grading"]],
  ["time.stepAt", timesKeys],
  ["time.saveAt", timesKeys],
  ["time.curveAt", timesKeys],
  ...dataPaths.map((path): [string, string[]] => [path, ["file"]]),
]);

/** The sections whose keys are the user's own. */
const namedByUser = ["parameters", "tables", "observables"];

function join(parent: string, key: string): string {
  return parent ? `${parent}.${key}` : key;
}

function unknownKey(parent: string, key: string, value: unknown, siblings: string[]): ConfigError {
  const path = join(parent, key);
  // A known key in the wrong place is a likelier slip than a misspelling of one of its new siblings.
  const places = [...keysByPath]
    .flatMap(([section, keys]) => keys.map((known) => join(section, known)))
    .filter((known) => known === key || known.endsWith(`.${key}`));
  const misplaced =
    places.find((known) => choices.get(known)?.some((word) => word === value)) ??
    places.find((known) => known.startsWith("initial.")) ??
    places.at(0);
  const similar = nearest(key, siblings);
  const guess = misplaced ?? (similar && join(parent, similar));
  const listed = siblings.filter((name) => name !== "$schema").join(", ");
  const cure =
    guess === path
      ? "write it as nested objects"
      : guess
        ? `did you mean "${guess}"?`
        : `the keys${parent && ` of ${parent}`} are ${listed}`;
  return new ConfigError(path, `unknown key ${show(path)}, set to ${show(value)}; ${cure}`);
}

/** Runs before the schema, because a misspelt key explains more than the faults it causes. */
function checkSection(object: Record<string, unknown>, parent: string): void {
  const known = keysByPath.get(parent);
  const takesFile = known?.includes("file") ?? false;
  if (parent && "file" in object && !takesFile && !namedByUser.includes(parent))
    throw takesNoFile(parent, object.file);
  // The schema checks the keys of a result.
  if (!known || (parent.startsWith("initial.") && "values" in object)) return;
  for (const [key, value] of Object.entries(object)) {
    if (!known.includes(key)) throw unknownKey(parent, key, value, known);
    if (isRecord(value)) checkSection(value, join(parent, key));
    else if (!parent && Object.hasOwn(sections, key) && value !== null && value !== undefined) {
      const keys = keysByPath.get(key)?.join(", ") ?? "";
      throw invalid(key, `must be an object with the keys ${keys}, got ${show(value)}`);
    }
  }
}

/** Checks that the input is an object of known keys, whatever their values. */
export function checkKeys(input: unknown): asserts input is Record<string, unknown> {
  if (!isRecord(input)) {
    const example = 'an object such as { preset: "test3" }';
    throw new ConfigError("", `the configuration must be ${example}, got ${show(input)}`);
  }
  checkSection(input, "");
}

/** Names the part of `boundary` that is at fault, which the schema's union cannot. */
function checkWalls(path: string, value: unknown): void {
  if (safeParse(configSchema, assign({}, path.split("."), value)).success) return;
  if (/\.(specular|diffuse)/.test(path)) {
    const rule = 'must be a number from 0 to 1, or one for each species as { "f": 1, "g": 0.5 }';
    throw invalid(path, `${rule}, got ${show(value)}`);
  }
  if (/\.[fg]$/.test(path)) {
    const rule =
      "must be a number or an expression in v, chi1 and chi2, or in t too; a function; or nv values";
    throw invalid(path, `${rule}, got ${show(value)}`);
  }
  for (const [key, part] of Object.entries(isRecord(value) ? value : {})) {
    if (hasSides(value) && !/^(left|right)$/.test(key)) {
      throw invalid(`${path}.${key}`, `stands beside left or right; move it into one of them`);
    }
    checkWalls(`${path}.${key}`, part);
  }
  const guess = typeof value === "string" && nearest(value, choices.get(path) ?? []);
  const rule = path === "boundary" ? `"periodic", { left, right }, ${wallRule}` : wallRule;
  throw invalid(
    path,
    `must be ${rule}, got ${show(value)}${guess ? `; did you mean "${guess}"?` : ""}`,
  );
}

/** The schema would pass over a list, and drop names such as "constructor". */
function checkNames(section: string, given: unknown, example: string): void {
  if (given === null || given === undefined) return;
  if (!isRecord(given))
    throw invalid(section, `must be an object such as ${example}, got ${show(given)}`);
  const lost = Object.keys(given).find((name) => /^(__proto__|prototype|constructor)$/.test(name));
  if (lost) throw invalid(section, `cannot hold the name ${show(lost)}; choose another`);
}

export function validate(input: unknown): Config {
  checkKeys(input);
  checkNames("observables", input.observables, '{ energy: "v^2*f/2" }');
  checkNames("tables", input.tables, "{ pulse: [[0, 1], [2, 0]] }");
  const result = safeParse(configSchema, input, { abortEarly: true });
  if (result.success) {
    if (isRecord(input.parameters ?? {})) return result.output;
    throw invalid(
      "parameters",
      `must be an object such as { k: 2 }, got ${show(input.parameters)}`,
    );
  }
  const [issue] = result.issues;
  if (issue.path?.[0].key === "boundary") checkWalls("boundary", input.boundary);
  const keys = (issue.path ?? []).map(({ key }) => key);
  const path = keys.filter((key) => typeof key === "string").join(".");
  throw invalid(path, `must be ${issue.message}, got ${show(issue.input)}`);
}

/** A copy of the target with this value at this path. */
export function assign(
  target: unknown,
  [key, ...rest]: string[],
  value: unknown,
): Record<string, unknown> {
  const object = isRecord(target) ? target : {};
  const old = Object.hasOwn(object, key) ? object[key] : undefined;
  // A computed key is an own property, even when it is "__proto__".
  return { ...object, [key]: rest.length > 0 ? assign(old, rest, value) : value };
}

/** The same for a configuration, in which what holds for both ends or both species stays for the other. */
export function setKey(config: object, path: string[], value: unknown): Record<string, unknown> {
  const wall = valueAt(config, "boundary");
  const isSplit = path[0] === "boundary" && /^(left|right)$/.test(path[1]) && !hasSides(wall);
  const sided = isSplit ? { ...config, boundary: { left: wall, right: wall } } : config;
  const parent = path.slice(0, -1);
  const share = sharePaths.includes(parent.join("."))
    ? valueAt(sided, parent.join("."))
    : undefined;
  const isForBoth = share !== undefined && !isRecord(share);
  return assign(isForBoth ? assign(sided, parent, { f: share, g: share }) : sided, path, value);
}

/** Whether a `boundary` is `{ left, right }`. */
export function hasSides(
  boundary: unknown,
): boundary is Partial<Record<"left" | "right", unknown>> {
  return isRecord(boundary) && ("left" in boundary || "right" in boundary);
}

/** The value at a path such as "grid.nx". */
export function valueAt(target: unknown, path: string): unknown {
  return path.split(".").reduce((part, key) => (isRecord(part) ? part[key] : undefined), target);
}

/** A function cannot be sent to another thread. */
export function hasFunctions(config: Config): boolean {
  return sampledPaths.some((path) => typeof valueAt(config, path) === "function");
}
