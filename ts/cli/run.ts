/** `kinreact run`. */
import { basename } from "node:path";
import { createSimulation } from "../index.js";
import { complete, Inbox, readInterval, type RunFlags } from "./drive.js";
import { clear, requireFree } from "./folder.js";
import { loadConfig } from "./source.js";

export async function run(given: string | undefined, flags: RunFlags): Promise<void> {
  const { source, config } = await loadConfig("run", given, flags);
  const [folder, seconds] = [flags.out, readInterval(flags)];
  if (folder === undefined) {
    return complete(source, await createSimulation(config, { onSnapshot: () => undefined }), flags);
  }
  requireFree(folder, flags.force);
  const inbox = new Inbox();
  // Only a configuration that is known to be good may replace older results.
  const simulation = await createSimulation(config, { onSnapshot: inbox.onSnapshot });
  clear(folder);
  return complete(
    basename(source),
    simulation,
    flags,
    await inbox.open(folder, simulation, 0, seconds),
  );
}
