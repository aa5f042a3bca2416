// `npm start`: installs, builds and runs the paper's Test 3. Needs Node alone.
import { ensureDependencies } from "./dependencies.mjs";
import { npm, run } from "./process.mjs";

ensureDependencies();
npm(["run", "--silent", "build"]);
run(process.execPath, ["dist/cli.js", "run", "test3", ...process.argv.slice(2)]);
