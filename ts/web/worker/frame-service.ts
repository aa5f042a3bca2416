/** The worker's side of the element. */
import type { ProxyMarked } from "comlink";
import { FrameRenderer } from "./frame-renderer.js";
import type { Context } from "./service.js";

export interface FrameService {
  renderer: FrameRenderer & ProxyMarked;
}

export function createService({ signal }: Context): FrameService {
  return { renderer: new FrameRenderer(signal) as FrameService["renderer"] };
}
