/** The source of `schema.json`. It runs during the build and is not shipped. */
import { toJsonSchema } from "@valibot/to-json-schema";
import { configSchema } from "./schema.js";

const converted = toJsonSchema(configSchema, {
  // JSON has no functions or typed arrays: mark them, and drop the marks below.
  overrideSchema: ({ valibotSchema }) =>
    valibotSchema.type === "custom" ? { not: {} } : undefined,
});

export const jsonSchema: string = JSON.stringify(
  { title: "kinreact configuration", ...converted },
  (key, value: unknown) =>
    key === "anyOf" ? (value as object[]).filter((option) => !("not" in option)) : value,
  2,
);
