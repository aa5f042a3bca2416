/** The page's side: a worker of its own, or the same service on this thread where none may start. */
import { simulate } from "../index.js";
import { type Port, type Reply, revive } from "./messages.js";
import { type Context, type Methods, serve } from "./service.js";
import { source } from "./worker-source.js";

type Arguments<Name extends keyof Methods> =
  Parameters<Methods[Name]> extends [Context, ...infer Rest] ? Rest : [];

type Answer<Name extends keyof Methods> = Awaited<ReturnType<Methods[Name]>>;

export interface CallOptions {
  onEvent?: ((event: never) => void) | undefined;
  signal?: AbortSignal | undefined;
}

/** A Blob has the page's origin, so it works from a CDN too, and leaves a bundler nothing to find. */
let script: string | undefined;

function startWorker(): Worker | undefined {
  try {
    const core = Reflect.get(simulate, Symbol.for("kinreact.core")) as string;
    script ??= URL.createObjectURL(
      new Blob([`const KINREACT_CORE = "${core}";`, source], { type: "text/javascript" }),
    );
    return new Worker(script, { name: "kinreact" });
  } catch {
    return undefined;
  }
}

export class Connection {
  private readonly port: Promise<Port>;
  private readonly listeners = new Map<number, (reply: Reply) => void>();
  private lastId = 0;
  private stop: () => void;

  constructor() {
    const worker = typeof Worker === "undefined" ? undefined : startWorker();
    this.stop = () => worker?.terminate();
    this.port = new Promise<Port>((resolve) => {
      const stayHere = (): void => {
        const { port1, port2 } = new MessageChannel();
        const end = serve(port2);
        this.stop = () => {
          end();
          port1.close();
        };
        resolve(port1);
      };
      if (!worker) {
        stayHere();
        return;
      }
      // A content security policy refuses a worker only after it was made.
      worker.onerror = stayHere;
      worker.onmessage = () => {
        worker.onerror = null;
        resolve(worker);
      };
    }).then((port) => {
      port.onmessage = ({ data }: MessageEvent<Reply>) => this.listeners.get(data.id)?.(data);
      return port;
    });
  }

  /** A call that is under way when the connection closes never settles. */
  async call<Name extends keyof Methods>(
    method: Name,
    args: Arguments<Name>,
    { onEvent, signal }: CallOptions = {},
  ): Promise<Answer<Name>> {
    const [port, id] = [await this.port, ++this.lastId];
    const cancel = (): void => {
      port.postMessage({ id, cancel: true }, []);
    };
    try {
      return await new Promise<Answer<Name>>((resolve, reject) => {
        this.listeners.set(id, (reply) => {
          if ("value" in reply) resolve(reply.value as Answer<Name>);
          else if ("error" in reply) reject(revive(reply.error, signal?.reason));
          else {
            try {
              onEvent?.(reply.event as never);
            } catch (error) {
              reject(error instanceof Error ? error : new Error(String(error)));
            }
          }
        });
        port.postMessage({ id, method, args }, []);
        signal?.addEventListener("abort", cancel);
        if (signal?.aborted) cancel();
      });
    } finally {
      this.listeners.delete(id);
      signal?.removeEventListener("abort", cancel);
    }
  }

  close(): void {
    this.listeners.clear();
    this.stop();
    // The worker may yet be refused, and the service start on this thread.
    void this.port.then(() => {
      this.stop();
    });
  }
}
