/** Text that names a data file. No expression ends like these. */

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
