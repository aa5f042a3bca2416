// Sets up what the Rust checks and the WebAssembly build need: the wasm32 target (from rustup
// where that works, else built from Debian's packages), wasm-pack and wasm-bindgen.
import * as fs from "node:fs";
import { homedir, tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { installDebianPackages, requireRoot } from "./debian.mjs";
import { fail, isMain, output, root, run } from "./process.mjs";

const target = "wasm32-unknown-unknown";
const wasmPackVersion = "0.15.1";
const debianLinker = "wasm-ld-22";
const debianPackages = ["rustc-web", "cargo-web", "rust-web-src", "lld-22"];
const useRustup = `Install Rust with rustup, then run:\n\n  rustup target add ${target}\n`;
const cache = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "kinreact");

/**
 * The folder in which this compiler looks for the wasm32 standard library.
 * @param {string} rustc
 * @returns {string | undefined}
 */
function targetFolder(rustc) {
  return output(rustc, ["--print", "target-libdir", "--target", target]);
}

/**
 * @param {string} rustc
 * @returns {boolean}
 */
function hasTarget(rustc) {
  const folder = targetFolder(rustc);
  if (folder === undefined || !fs.existsSync(folder)) return false;
  return fs.readdirSync(folder).some((name) => name.startsWith("libstd-"));
}

/**
 * An environment with Debian's Rust first on PATH, and nothing else moved.
 * @returns {NodeJS.ProcessEnv}
 */
function debianEnvironment() {
  const links = join(cache, "debian-rust");
  fs.mkdirSync(links, { recursive: true });
  for (const name of ["cargo", "rustc"]) {
    fs.rmSync(join(links, name), { force: true });
    fs.symlinkSync(join("/usr/bin", name), join(links, name));
  }
  return {
    ...process.env,
    PATH: [links, process.env.PATH].join(delimiter),
    CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER: debianLinker,
  };
}

/** Debian's own wasm32 library is too old for faer, so we compile one from the packaged source. */
function buildDebianStandardLibrary() {
  const crate = fs.mkdtempSync(join(tmpdir(), "kinreact-std-"));
  const manifest = [
    'package = { name = "empty", edition = "2021" }',
    'lib = { path = "lib.rs" }',
    'profile.release.panic = "abort"',
  ];
  fs.writeFileSync(join(crate, "Cargo.toml"), manifest.join("\n"));
  fs.writeFileSync(join(crate, "lib.rs"), "");
  const sysroot = output("/usr/bin/rustc", ["--print", "sysroot"]) ?? "/usr";
  const source = join(sysroot, "lib/rustlib/src/rust");
  run(
    "cargo",
    [
      "build",
      "--release",
      "--offline",
      "--target",
      target,
      "-Zbuild-std=std,panic_abort",
      "--config",
      'source.crates-io.replace-with="vendored"',
      "--config",
      `source.vendored.directory="${source}/library/vendor"`,
    ],
    {
      cwd: crate,
      env: {
        ...debianEnvironment(),
        CARGO_TARGET_DIR: join(crate, "target"),
        RUSTC_BOOTSTRAP: "1",
        RUSTFLAGS: `-Cembed-bitcode=yes --remap-path-prefix=${source}=rust`,
      },
    },
  );
  const built = join(crate, "target", target, "release/deps");
  for (const name of fs.readdirSync(built)) {
    if (name.startsWith("libempty-") || !/\.(rlib|rmeta)$/.test(name)) fs.rmSync(join(built, name));
  }
  const folder = targetFolder("/usr/bin/rustc") ?? fail("Debian's rustc does not run.");
  requireRoot(
    "Installing the wasm32 standard library",
    `sudo mkdir -p '${folder}' && sudo cp '${built}'/* '${folder}'`,
  );
  fs.cpSync(built, folder, { recursive: true });
  fs.rmSync(crate, { recursive: true });
}

/**
 * An environment whose cargo builds for wasm32.
 * @returns {NodeJS.ProcessEnv}
 */
function ensureTarget() {
  const debianIsReady = hasTarget("/usr/bin/rustc") && output(debianLinker, ["--version"]);
  if (debianIsReady && (!hasTarget("rustc") || !output("rustup", ["--version"]))) {
    return debianEnvironment();
  }
  if (!hasTarget("rustc")) {
    console.error(`Asking rustup for ${target}`);
    // Behind a firewall rustup may wait for ever instead of failing.
    output("rustup", ["target", "add", target], { timeout: 120_000 });
  }
  if (hasTarget("rustc")) return process.env;
  console.error("rustup could not add it; using Debian's Rust");
  installDebianPackages(debianPackages, "Rust", useRustup);
  if (!hasTarget("/usr/bin/rustc")) buildDebianStandardLibrary();
  return debianEnvironment();
}

/**
 * Compiles a tool into the cache, unless that version is already there or on PATH.
 * @param {string} crate
 * @param {string} command
 * @param {string} version
 * @param {NodeJS.ProcessEnv} env
 */
function ensureTool(crate, command, version, env) {
  if (output(command, ["--version"], { env })?.split(" ")[1] === version) return;
  // Unoptimized, a tool compiles in a fraction of the time and still runs in seconds.
  const options = ["--locked", "--debug", "--force", "--root", cache, "--bin", command];
  run("cargo", ["install", `${crate}@${version}`, ...options], {
    env: { ...env, CARGO_PROFILE_DEV_DEBUG: "false" },
  });
}

/** Makes sure that cargo, rustfmt and clippy run. */
export function ensureNativeToolchain() {
  const ready = () => ["fmt", "clippy"].every((tool) => output("cargo", [tool, "--version"]));
  if (ready()) return;
  output("rustup", ["component", "add", "rustfmt", "clippy"], { timeout: 120_000 });
  if (ready()) return;
  installDebianPackages(
    ["rustc-web", "cargo-web", "rustfmt-web", "rust-web-clippy"],
    "Rust",
    useRustup,
  );
}

/**
 * Makes sure that wasm-pack can build the core, and returns the environment to run it in.
 * @returns {NodeJS.ProcessEnv}
 */
export function ensureWasmToolchain() {
  const compiler = ensureTarget();
  const path = [join(cache, "bin"), join(root, "node_modules/.bin"), compiler.PATH];
  const env = { ...compiler, PATH: path.join(delimiter) };
  const lock = fs.readFileSync(join(root, "Cargo.lock"), "utf8");
  const bindgenVersion =
    /name = "wasm-bindgen"\s+version = "([^"]+)"/.exec(lock)?.[1] ??
    fail("Cargo.lock does not list wasm-bindgen.");
  ensureTool("wasm-pack", "wasm-pack", wasmPackVersion, env);
  ensureTool("wasm-bindgen-cli", "wasm-bindgen", bindgenVersion, env);
  return env;
}

if (isMain(import.meta.url)) {
  ensureNativeToolchain();
  ensureWasmToolchain();
  console.error("The toolchain is ready.");
}
