import { isList } from "../config/errors.js";

/** JSON, in which a typed array is a list too. */
export function plainJson(value: unknown): string {
  return JSON.stringify(value, (_, part: unknown) => (isList(part) ? Array.from(part) : part));
}
