/** The program of a worker. The build turns it into the text of `worker-source.js`. */
import type { Port } from "./messages.js";
import { serve } from "./service.js";

const port = globalThis as unknown as Port;
serve(port);
port.postMessage("ready", []);
