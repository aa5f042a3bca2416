import { createRequire } from "node:module";
import { dirname } from "node:path";

const require = createRequire(import.meta.url);

export const packageFolder = dirname(require.resolve("kinreact/package.json"));
export const { version } = require("kinreact/package.json") as { version: string };
