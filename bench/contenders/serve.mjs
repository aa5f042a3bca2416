// Answers each line of JSON on standard input with one on standard output. An argument names
// the file of another library than the built one.
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";
import { loadBundle } from "./bundle.mjs";

const file = process.argv.at(2);
const kinreact = file
  ? await import(pathToFileURL(file).href)
  : { ...(await import("kinreact")), ...(await import("kinreact/studies")) };
const { measure } = await loadBundle();
for await (const line of createInterface(process.stdin)) {
  console.log(JSON.stringify(await measure(kinreact, JSON.parse(line))));
}
