import { join } from "node:path";
import { netcdfChunks } from "../../formats/netcdf.js";
import type { StateList } from "../../formats/solution.js";
import type { Result, SteadyState } from "../../index.js";
import { version } from "../version.js";
import { writeWhole } from "./disk.js";
import { files } from "./ownership.js";

/** Its title tells which command wrote it. */
export function writeNetcdf(
  folder: string,
  result: Result | SteadyState,
  states?: StateList,
): void {
  const global = { title: `kinreact ${states ? "run" : "steady"}`, source: `kinreact ${version}` };
  writeWhole(join(folder, files.netcdf), netcdfChunks(result, states, global));
}
