// npm runs this before it packs the package, and in an install from git. It is shipped, since
// `npm pack` asks for it in an installed package too. That has no sources, and is built already.
import { existsSync } from "node:fs";

if (existsSync(new URL("../rollup.config.mjs", import.meta.url))) {
  const { build } = await import("./build/index.mjs");
  build({ ifStale: true });
}
