/** Text that names a data file. No expression ends like these. */
import { type ConfigError, invalid, show } from "./errors.js";

const read = "csv|tsv|txt|dat|prn|asc|out|npy|npz";
const unread =
  "mat|xlsx?|ods|h5|hdf5?|nc|parquet|feather|pkl|pickle|jld2|rds|rdata|fits|json|bin|gz|zip";
const extensions = new RegExp(`\\.(${read}|${unread})$`, "i");

export function isFileName(text: string): boolean {
  return extensions.test(text.slice(-10));
}

/** The name of a file is short for `{ file }`. */
export function asFile<Value>(value: Value): Value | { file: string } {
  return typeof value === "string" && isFileName(value) ? { file: value } : value;
}

/** For a key that takes a file, where none has been read. */
export function unreadFile(path: string, file: string): ConfigError {
  const cure = "only the command line reads files; pass the values, as from kinreact/formats";
  return invalid(path, `names the file ${show(file)}, but ${cure}`);
}

export function takesNoFile(path: string, file: unknown): ConfigError {
  return invalid(
    path,
    `names the file ${show(file)}, but takes no file; only chi1, chi2, initial.f, initial.g, grid.faces and ` +
      `tables do. For a measured curve, set tables.curve to the file, and call curve(...) in an expression`,
  );
}
