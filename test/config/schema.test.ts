import { readFileSync } from "node:fs";
import Ajv from "ajv";
import { expect, test } from "vitest";
import { presets, simulate } from "../../ts/index.js";
import { generalReferences, references, small } from "../support/cases.js";

const schema = JSON.parse(readFileSync(new URL("../../schema.json", import.meta.url), "utf8"));
const accepts = new Ajv().compile(schema);

test("schema.json accepts presets, reference cases and resolved configurations", async () => {
  const resolved = (await simulate(small)).config;
  const others = [resolved, { $schema: "schema.json", preset: "test3", time: { dtMax: null } }];
  for (const config of [
    ...Object.values(presets),
    ...[...references, ...generalReferences].map((r) => r.config),
    ...others,
  ]) {
    expect(accepts(config), JSON.stringify(accepts.errors)).toBe(true);
  }
});

test.each([{ flxu: 1 }, { flux: "up" }, { grid: { nx: 2 } }, { initial: { f: true } }])(
  "schema.json refuses %j",
  (config) => expect(accepts(config)).toBe(false),
);
