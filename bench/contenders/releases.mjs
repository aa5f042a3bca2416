// Earlier releases as contenders, so that a loss of speed shows within one run.
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { output, root } from "../../scripts/process.mjs";

/** The commits. Each holds its compiled core. */
export const releases = { first: "45864cf", second: "129bf01", third: "8453aa9" };

/**
 * Bundles the library of a commit from the git history.
 * @param {string} commit
 * @returns {Promise<string | undefined>} The module's file, unless the clone lacks that commit.
 */
export async function bundleRelease(commit) {
  const folder = join(root, "target/bench", commit);
  const archive = join(folder, "sources.tar");
  mkdirSync(folder, { recursive: true });
  const isUnpacked =
    output("git", ["archive", "--output", archive, commit, "ts", "package.json"]) !== undefined &&
    output("tar", ["-xf", "sources.tar"], { cwd: folder }) !== undefined;
  if (!isUnpacked) return undefined;
  const { build } = await import("esbuild");
  const outfile = join(folder, "index.mjs");
  // Only the third is raced by its `solve`.
  const entries = ["index", ...(commit === releases.third ? ["studies/accuracy/solve"] : [])];
  const contents = entries.map((entry) => `export * from "./ts/${entry}.ts";`).join("\n");
  const stdin = { contents, resolveDir: folder };
  await build({ stdin, outfile, bundle: true, platform: "node", format: "esm" });
  return outfile;
}
