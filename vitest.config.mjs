import { defineConfig } from "vitest/config";

export default defineConfig({
  // The limits only catch a hang: no test measures time.
  test: { include: ["test/**/*.test.ts"], testTimeout: 300_000, hookTimeout: 900_000 },
});
