/** `kinreact serve`: the playground, on this machine only. */
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import { invalid, show } from "../../config/errors.js";
import { packageFolder } from "../version.js";

const DEFAULT_PORT = 4699;
const types: Partial<Record<string, string>> = {
  ".html": "text/html",
  ".css": "text/css",
  ".js": "text/javascript",
};

/** The files are read at the start, and a request only picks among them: no path reaches the disk. */
function createSite(): Server {
  const folder = join(packageFolder, "dist/playground");
  const files = new Map(
    readdirSync(folder).map((name) => [`/${name}`, readFileSync(join(folder, name))]),
  );
  return createServer(({ method, url = "" }, response) => {
    const name = url.split("?")[0].replace(/^\/$/, "/index.html");
    const file = files.get(name);
    const status = method !== "GET" && method !== "HEAD" ? 405 : file ? 200 : 404;
    const type = (status === 200 && types[extname(name)]) || "text/plain";
    response.writeHead(status, {
      "Content-Type": `${type}; charset=utf-8`,
      "X-Content-Type-Options": "nosniff",
      "Cache-Control": "no-cache",
    });
    response.end(status === 200 ? file : `${response.statusMessage}\n`);
  });
}

export async function serve({ port }: { port?: string }): Promise<void> {
  if (port !== undefined && !(/^\d+$/.test(port) && Number(port) < 65_536)) {
    throw invalid("--port", `must be a number from 0 to 65535, got ${show(port)}`);
  }
  const server = createSite();
  const listen = (number: number): Promise<unknown> =>
    once(server.listen(number, "127.0.0.1"), "listening");
  try {
    await (port === undefined ? listen(DEFAULT_PORT).catch(() => listen(0)) : listen(Number(port)));
  } catch (cause) {
    throw invalid(
      "--port",
      `${port ?? 0} is in use or not allowed; choose another, or 0 for any free one`,
      cause,
    );
  }
  console.log(
    `The playground is at http://127.0.0.1:${(server.address() as AddressInfo).port}/ until you press Ctrl-C.`,
  );
}
