// The notices of the crates in the WebAssembly core, as Cargo.lock resolves them.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { formatNotices, licenceTexts } from "./licences.mjs";
import { fail, output, root } from "./process.mjs";

/**
 * @typedef {object} Crate As `cargo metadata` describes it.
 * @property {string} name
 * @property {string} version
 * @property {string | null} license
 * @property {string[]} authors
 * @property {string} manifest_path
 */

/**
 * The text of the MIT licence, for a crate that names it and ships none.
 * @param {string} holders
 * @returns {string}
 */
function mitLicence(holders) {
  const own = readFileSync(join(root, "LICENSE"), "utf8");
  return own.replace(/^Copyright.*/m, `Copyright (c) ${holders}`).trim();
}

/**
 * @param {Crate} crate
 * @returns {import("./licences.mjs").Library}
 */
function describe({ name, version, license, authors, manifest_path: manifest }) {
  const folder = dirname(manifest);
  const texts = licenceTexts(folder);
  // faer ships the licences of the code that it has adapted, and not its own.
  const lacksOwnText = !readdirSync(folder).some((file) => /^licen[cs]e/i.test(file));
  if (lacksOwnText && license?.includes("MIT")) {
    const holders = authors.map((author) => author.replace(/ *<.*>/, "")).join(", ");
    texts.unshift(mitLicence(holders || `the authors of ${name}`));
  }
  return { name, version, licence: license ?? "see its text", texts };
}

/**
 * The crates that are compiled into the core, each as its name and version. Macros and build
 * scripts are not.
 * @param {NodeJS.ProcessEnv} [env]
 * @returns {Set<string>}
 */
export function linkedCrates(env = process.env) {
  const args =
    "tree --locked --package kinreact-wasm --target wasm32-unknown-unknown " +
    "--edges normal,no-proc-macro --prefix none";
  const tree = output("cargo", args.split(" "), { env }) ?? fail("cargo tree failed.");
  const crates = [...tree.matchAll(/^(?!kinreact)(\S+) v(\S+)/gm)];
  return new Set(crates.map(([, name, version]) => `${name} ${version}`));
}

/**
 * @param {NodeJS.ProcessEnv} env
 * @returns {string}
 */
export function crateNotices(env) {
  const args = ["metadata", "--locked", "--format-version", "1"];
  const metadata = output("cargo", args, { env, maxBuffer: 2 ** 26 });
  /** @type {{ packages: Crate[] }} */
  const { packages } = JSON.parse(metadata ?? fail("cargo metadata failed."));
  const linked = linkedCrates(env);
  const standardLibrary = {
    name: "Rust's standard library",
    version: "and its allocator",
    licence: "MIT OR Apache-2.0",
    texts: [mitLicence("The Rust Project Developers")],
  };
  const crates = packages.filter(({ name, version }) => linked.has(`${name} ${version}`));
  const sources =
    "The source of each crate is on crates.io. That includes the parts of faer that are " +
    "under the Mozilla Public License.";
  return `${sources}\n\n${formatNotices([...crates.map(describe), standardLibrary])}`;
}
