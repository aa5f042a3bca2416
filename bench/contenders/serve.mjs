// Answers each line of JSON on standard input with one on standard output.
import { createInterface } from "node:readline";
import * as kinreact from "kinreact";
import { loadBundle } from "./bundle.mjs";

const { measure } = await loadBundle();
for await (const line of createInterface(process.stdin)) {
  console.log(JSON.stringify(await measure(kinreact, JSON.parse(line))));
}
