/** Checks a value against the schema, and words what is wrong with it. */
import { safeParse } from "valibot";
import { ConfigError, invalid, kindOf, show } from "./errors.js";
import { choices, type Config, configSchema, dataPaths, sections } from "./schema.js";
import { nearest } from "./suggest.js";

/** An object of keys and values: no list, and no Map or Date, whose content has no keys. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return kindOf(value) === "Object";
}

const keysByPath = new Map<string, string[]>([
  ["", Object.keys(configSchema.entries)],
  ...Object.entries(sections).map(([name, keys]): [string, string[]] => [name, Object.keys(keys)]),
  ["grid.faces", ["smallest"]],
  ["time.saveAt", ["every"]],
  ...dataPaths.map((path): [string, string[]] => [path, ["file"]]),
]);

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
  if (!known) return;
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

export function validate(input: unknown): Config {
  checkKeys(input);
  const result = safeParse(configSchema, input, { abortEarly: true });
  if (result.success) {
    if (isRecord(input.parameters ?? {})) return result.output;
    throw invalid(
      "parameters",
      `must be an object such as { k: 2 }, got ${show(input.parameters)}`,
    );
  }
  const [issue] = result.issues;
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

/** The value at a path such as "grid.nx". */
export function valueAt(target: unknown, path: string): unknown {
  return path.split(".").reduce((part, key) => (isRecord(part) ? part[key] : undefined), target);
}
