/** The buttons that copy and download. */
import type { Config } from "../../index.js";
import { markup } from "../../plot/markup.js";
import { create, setText } from "../element/dom.js";
import { requireBearable } from "./limits.js";
import { encodeLink } from "./link.js";
import { byId } from "./page.js";

function snippet(config: Config): string {
  // In single quotes, JSON's own quotes need no escape.
  const attribute = markup`${JSON.stringify(config)}`.source.replaceAll("&#34;", '"');
  return [
    "<!-- Put element.js beside this page. It is dist/element.js of the kinreact package. -->",
    // Browsers load no module from `file://`.
    '<script src="element.js" charset="utf-8" defer></script>',
    `<kinreact-simulation config='${attribute}' autoplay loop></kinreact-simulation>`,
  ].join("\n");
}

async function copy(text: string, what: string): Promise<string> {
  const box = byId("copied", HTMLTextAreaElement);
  Object.assign(box, { value: text, hidden: false });
  try {
    await navigator.clipboard.writeText(text);
    return `The ${what} is copied.`;
  } catch {
    box.select();
    return `The browser would not copy the ${what}; it is selected below.`;
  }
}

function save(name: string, file: Blob): string {
  const href = URL.createObjectURL(file);
  create("a", { href, download: name }).click();
  setTimeout(URL.revokeObjectURL.bind(URL, href), 60_000);
  return `Saved ${name}.`;
}

/** The copied text holds a configuration, so it must go when that changes. */
export function dropCopiedText(): void {
  const box = byId("copied", HTMLTextAreaElement);
  if (box.hidden) return;
  Object.assign(box, { value: "", hidden: true });
  setText(byId("shared", HTMLElement), "");
}

export function enableSharing(current: () => Config, record: () => Promise<Blob>): void {
  const download =
    (name: string, make: keyof typeof import("./downloads.js")) => async (config: Config) =>
      save(name, await (await import("./downloads.js"))[make](requireBearable(config)));
  const actions: Record<string, (config: Config) => string | Promise<string>> = {
    "copy-link": (config) => copy(new URL(encodeLink(config), location.href).href, "link"),
    "copy-embed": (config) => copy(snippet(config), "snippet"),
    "save-config": (config) =>
      save("kinreact.json", new Blob([JSON.stringify(config, null, 2), "\n"])),
    "save-film": async () => {
      setText(byId("shared", HTMLElement), "Recording one pass…");
      const film = await record();
      return save(`kinreact.${film.type.replace("video/", "")}`, film);
    },
    "save-history": download("history.csv", "historyFile"),
    "save-solution": download("solution.npz", "solutionFile"),
    "save-figures": download("figures.zip", "figuresFile"),
  };
  const status = byId("shared", HTMLElement);
  for (const [id, action] of Object.entries(actions)) {
    byId(id, HTMLButtonElement).onclick = async () => {
      setText(status, "Working…");
      try {
        setText(status, await action(current()));
      } catch (error) {
        setText(status, (error as Error).message);
      }
    };
  }
}
