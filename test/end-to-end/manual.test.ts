// The README and docs/: their links, their programs, and the tutorial from its install to its figure.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join, posix } from "node:path";
import { describe, expect, test } from "vitest";
import { configSchema, presetNames, sections } from "../../ts/config/schema.js";
import { output, root, scratchFolder } from "../support/command.js";
import { codeBlocksOf, pages, proseOf, textOf } from "../support/docs.js";
import { installedFrom, tarball, userEnvironment } from "../support/install.js";
import { needs } from "../support/tools.js";

function captures(text: string, pattern: RegExp): string[] {
  return Array.from(text.matchAll(pattern), ([, captured]) => captured);
}

/** The relative links and images of a page, with their paths from the top of the repository. */
function linksOf(page: string): { path: string; anchor?: string }[] {
  const targets = captures(proseOf(page), /\]\(([^)\s]+)\)/g);
  return targets
    .filter((target) => !target.startsWith("https://"))
    .map((target) => {
      const [path, anchor] = target.split("#");
      return { path: path ? posix.join(posix.dirname(page), path) : page, anchor };
    });
}

/** The anchors that GitHub makes of a page's headings. */
function anchorsOf(page: string): string[] {
  return captures(proseOf(page), /^#+ (.*)$/gm).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
}

describe("the pages", () => {
  test.each(pages)("each link of %s leads to a file, and to a heading there", (page) => {
    const broken = linksOf(page).filter(
      ({ path, anchor }) =>
        !existsSync(join(root, path)) || (anchor && !anchorsOf(path).includes(anchor)),
    );
    expect(broken).toEqual([]);
  });

  test("the README links to each of them", () => {
    const linked = linksOf("README.md").map(({ path }) => path);
    expect(pages.filter((page) => !linked.includes(page))).toEqual(["README.md"]);
  });

  test("each that the code names exists", () => {
    const named = output("git", ["grep", "-ohE", "docs/[a-z-]+\\.md"]).trim().split("\n");
    expect(named).toContain("docs/walls.md");
    expect(named.filter((page) => !pages.includes(page))).toEqual([]);
  });

  test("the one on the configuration has every key and every preset", () => {
    const keys = Object.keys(configSchema.entries).flatMap((name) =>
      name in sections ? Object.keys(sections[name]).map((key) => `${name}.${key}`) : name,
    );
    const text = textOf("docs/configuration.md");
    const missing = [...keys, ...presetNames].filter((name) => !text.includes(`\`${name}\``));
    expect(missing).toEqual([]);
  });
});

describe("a block that starts with an import is a whole program", () => {
  // The README's runs with the tests of the package, and those for browsers with the examples.
  const programs = pages
    .filter((page) => !["README.md", "docs/browser.md"].includes(page))
    .flatMap((page) =>
      codeBlocksOf(page)
        .filter(({ language, code }) => language === "js" && code.startsWith("import "))
        .map(({ code }, n) => ({ page, number: n + 1, code })),
    );

  test.for(programs)("program $number of $page prints numbers", async ({ code }, context) => {
    needs(context, "a POSIX shell");
    const options = { cwd: await installedFrom("tarball"), env: await userEnvironment() };
    const printed = output("node", ["--input-type=module", "-e", code], options);
    expect(printed).toMatch(/\d/);
    expect(printed).not.toMatch(/undefined|NaN/);
  });
});

describe("the tutorial", () => {
  const page = "docs/tutorial.md";
  const folder = scratchFolder();

  /** Matches output that a page quotes. A … stands for part of a line, or by itself for whole lines. */
  function patternOf(quoted: string): RegExp {
    const escaped = quoted.replace(/[.*+?^${}()|[\]\\]/g, "\\$&");
    const source = escaped.replace(/^ *…\n/gm, "(?:.*\n)*").replaceAll("…", ".*");
    return new RegExp(`^${source}$`);
  }

  /** The numbers with decimals in the prose that none of those in `known` rounds to. */
  function unfoundedNumbers(known: string): string[] {
    const values = captures(known, /(\d+\.\d+)/g).map(Number);
    const sentences = proseOf(page).replace(/\]\([^)]*\)|`[^`]*`|Node [\d.]+/g, "");
    return captures(sentences, /(\d+\.\d+)/g).filter((quoted) => {
      const decimals = quoted.split(".")[1].length;
      return !values.some((value) => value.toFixed(decimals) === quoted);
    });
  }

  test("its commands print what it quotes, and write the files that it names", async (context) => {
    needs(context, "a POSIX shell");
    const install = `npm install --no-audit --no-fund --prefer-offline "${await tarball()}"`;
    // npx must fail, and not fetch a package, if the install has not put the command in place.
    const env = { ...(await userEnvironment()), npm_config_yes: "false" };

    // A block is a file that its first line names, a script, or the output of the script before it.
    let printed: string | undefined;
    let known = "";
    let quotations = 0;
    for (const { language, code } of codeBlocksOf(page)) {
      if (language === "sh") {
        const script = code.replace("npm install kinreact", install);
        printed = output("sh", ["-ec", `exec 2>&1\n${script}`], { cwd: folder.path, env });
        expect(printed).not.toContain("warning:");
        known += printed;
      } else if (language !== "text") {
        const [name] = captures(code, /^(?:#|\/\/) (\S+)\n/g);
        writeFileSync(join(folder.path, name), code);
        known += code;
      } else if (printed !== undefined) {
        expect(printed).toMatch(patternOf(code));
        quotations++;
      }
    }
    expect(quotations).toBe(7);
    expect(unfoundedNumbers(known)).toEqual([]);

    const named = captures(proseOf(page), /`([\w/-]+\.(?:html|png|svg|csv|json))`/g);
    expect(named).toContain("film.svg");
    expect(named.filter((name) => !existsSync(join(folder.path, name)))).toEqual([]);
    const figure = readFileSync(join(folder.path, "film.svg"), "utf8");
    for (const t of [0.25, 0.5, 1, 2, 3, 5]) expect(figure).toContain(`>t = ${t}<`);
  });
});
