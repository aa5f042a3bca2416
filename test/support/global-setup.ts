import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Makes the folder in which the package is packed and installed, once for all test files. */
export default function setup(project) {
  const folder = mkdtempSync(join(tmpdir(), "kinreact-shared-"));
  project.provide("sharedFolder", folder);
  return () => rmSync(folder, { recursive: true, force: true });
}
