import { createRequire } from "node:module";

export const { version } = createRequire(import.meta.url)("kinreact/package.json") as {
  version: string;
};
