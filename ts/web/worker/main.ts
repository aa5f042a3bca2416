/** The program of a worker. The build turns it into the text of `source.js`. */
import { serve } from "./service.js";

serve(globalThis as unknown as MessagePort);
postMessage("ready");
