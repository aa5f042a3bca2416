import { join } from "node:path";
import { netcdfChunks } from "../../formats/netcdf.js";
import type { StateList } from "../../formats/solution.js";
import type { Result, SteadyState } from "../../index.js";
import { version } from "../version.js";
import { moveFile, writeWhole } from "./disk.js";
import { authorOfNetcdf, files, STEADY_NETCDF } from "./ownership.js";

/** Where a run and a steady state share the folder, the steady state gives way to another name. */
export function writeNetcdf(
  folder: string,
  result: Result | SteadyState,
  states?: StateList,
): void {
  const command = states ? "run" : "steady";
  const usual = join(folder, files.netcdf);
  const aside = join(folder, STEADY_NETCDF);
  const holder = authorOfNetcdf(usual);
  const isShared = holder !== undefined && holder !== command;
  if (isShared) {
    console.error(`note: the run has ${usual}, so the steady state is in ${aside}`);
    if (command === "run") moveFile(usual, aside);
  }
  const global = { title: `kinreact ${command}`, source: `kinreact ${version}` };
  const path = isShared && command === "steady" ? aside : usual;
  writeWhole(path, netcdfChunks(result, states, global));
}
