/** The page's side: a worker of its own, or the same service on this thread where none may start. */
import { type Endpoint, expose, type Remote, wrap } from "comlink";
import { simulate } from "../../index.js";
import { createLocalChannel } from "./local-channel.js";
import { type Cancellable, type Context, serve } from "./service.js";

/** A service in two forms: for this thread, and as the script of a worker. */
export interface Program<Service> {
  createService: (context: Context) => Service;
  source: string;
}

/** A Blob has the page's origin, so it works from a CDN too, and leaves a bundler nothing to find. */
const scripts = new Map<string, string>();

function startWorker(source: string): Worker | undefined {
  try {
    const core = Reflect.get(simulate, Symbol.for("kinreact.core")) as string;
    const parts = [`const KINREACT_CORE = "${core}";`, source];
    const script =
      scripts.get(source) ?? URL.createObjectURL(new Blob(parts, { type: "text/javascript" }));
    scripts.set(source, script);
    return new Worker(script, { name: "kinreact" });
  } catch {
    return undefined;
  }
}

export class Connection<Service> {
  /** A call that is under way when the connection closes never settles. */
  readonly service: Promise<Remote<Cancellable<Service>>>;
  private isClosed = false;
  private stop: () => void;

  /** @param onEvent Gets what the service reports while it works. It must not throw. */
  constructor(
    { createService, source }: Program<Service>,
    onEvent: (event: never) => void = () => undefined,
  ) {
    const worker = startWorker(source);
    this.stop = () => worker?.terminate();
    this.service = new Promise<Endpoint>((resolve) => {
      const stayHere = (): void => {
        if (this.isClosed) return;
        const { ends, close } = createLocalChannel();
        const { cancel } = serve(ends[1], createService);
        this.stop = () => {
          cancel();
          close();
        };
        resolve(ends[0]);
      };
      if (!worker) stayHere();
      // A content security policy refuses a worker only after it was made.
      else {
        worker.onerror = stayHere;
        worker.onmessage = resolve.bind(null, worker);
      }
    }).then((port) => {
      if (worker) worker.onerror = null;
      port.addEventListener("message", (event) => {
        if (this.isClosed) event.stopImmediatePropagation();
      });
      expose(onEvent, port);
      return wrap<Cancellable<Service>>(port);
    });
  }

  close(): void {
    this.isClosed = true;
    this.stop();
  }
}
