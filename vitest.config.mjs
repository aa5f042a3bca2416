import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

/** These start the command, a browser, Python or npm. The others need Node and a build alone. */
const slow = "test/{cli,web,end-to-end}/*.test.ts";

export default defineConfig({
  test: {
    maxWorkers: availableParallelism(),
    // The limits only catch a hang: no test measures time.
    testTimeout: 300_000,
    hookTimeout: 900_000,
    projects: [
      {
        extends: true,
        test: { name: "end-to-end", include: [slow], globalSetup: "test/support/global-setup.ts" },
      },
      {
        extends: true,
        test: { name: "fast", include: ["test/*/*.test.ts"], exclude: [slow] },
      },
    ],
  },
});
