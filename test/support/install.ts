import { cpSync, existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { inject } from "vitest";
import { output, root } from "./command.js";

/** npm's own settings are passed on; those that describe the running script are not. */
export const plainEnvironment = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(?!config_)|_prefix$/.test(name)),
);

/** A folder that all test files share. The first to ask for it fills it, and the others wait. */
async function sharedFolder(name: string, fill: (folder: string) => void): Promise<string> {
  const [folder, done] = [name, `${name}.done`].map((each) => join(inject("sharedFolder"), each));
  const isFirst = mkdirSync(folder, { recursive: true }) !== undefined;
  try {
    if (isFirst) fill(folder);
  } finally {
    if (isFirst) writeFileSync(done, "");
  }
  while (!existsSync(done)) await sleep(50);
  return folder;
}

/** The path of the package as it is built, packed. */
export async function tarball(): Promise<string> {
  const folder = await sharedFolder("tarball", (destination) => {
    const options = ["--ignore-scripts", "--silent", "--pack-destination", destination];
    output("npm", ["pack", ...options], { env: plainEnvironment });
  });
  return join(folder, readdirSync(folder)[0]);
}

/** This process's environment, with Rust and the project's own tools out of reach. */
export async function userEnvironment() {
  // Rust may share a folder with git or Node, so it is hidden behind commands that fail.
  const stubs = await sharedFolder("no-rust", (folder) => {
    for (const name of ["cargo", "rustc", "rustup", "wasm-pack"]) {
      writeFileSync(join(folder, name), "#!/bin/sh\nexit 127\n", { mode: 0o755 });
    }
  });
  const paths = plainEnvironment.PATH.split(delimiter).filter((path) => !path.startsWith(root));
  return { ...plainEnvironment, PATH: [stubs, ...paths].join(delimiter) };
}

/** A repository of the work tree, so that uncommitted work is tested too. */
async function repository(): Promise<string> {
  const folder = await sharedFolder("repository", (cwd) => {
    const files = output("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
    for (const name of files.split("\0").filter((name) => name && existsSync(join(root, name)))) {
      cpSync(join(root, name), join(cwd, name));
    }
    const identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"];
    const commit = [...identity, "commit", "--no-gpg-sign", "-m", "."];
    for (const args of [["init"], ["add", "."], commit]) output("git", args, { cwd });
  });
  return `git+${pathToFileURL(folder)}`;
}

/** A user's project, in which the package is installed. */
export async function installedFrom(source: "tarball" | "git"): Promise<string> {
  const spec = await (source === "git" ? repository() : tarball());
  const env = await userEnvironment();
  return sharedFolder(`installed-from-${source}`, (cwd) => {
    writeFileSync(join(cwd, "package.json"), "{}");
    output("npm", ["install", "--no-audit", "--no-fund", "--prefer-offline", spec], { cwd, env });
  });
}
