import { Composer, isScalar, LineCounter, Lexer, Parser } from "yaml";
import { ConfigError } from "../config/errors.js";
import { MAX_DEPTH, requireShallow, TOO_DEEP } from "./nesting.js";
import { faultAt } from "./text.js";

/** Indentation as editors and web pages leave it: tabs, or spaces that do not break. */
function plainIndentation(text: string): string {
  return text
    .replace(/[\u00a0\u202f]/gu, " ")
    .replace(/^\t+/gm, (tabs) => "  ".repeat(tabs.length));
}

export function parseYaml(text: string, source: string): unknown {
  const lines = new LineCounter();
  const fault = (offset: number, reason: string): ConfigError => {
    const { line, col } = lines.linePos(offset);
    return faultAt(source, line, col, reason);
  };
  // Fed by hand, so that deep nesting is seen before anything recurses into it.
  const parser = new Parser(lines.addNewLine);
  lines.addNewLine(0);
  const tokens = [];
  for (const lexeme of new Lexer().lex(plainIndentation(text))) {
    tokens.push(...parser.next(lexeme));
    if (parser.stack.length > MAX_DEPTH) throw fault(parser.offset, TOO_DEEP);
  }
  tokens.push(...parser.end());

  const composer = new Composer({ merge: true, logLevel: "error", uniqueKeys: true });
  const [document, ...others] = composer.compose(tokens, true, text.length);
  const problem = [...document.errors, ...document.warnings].at(0);
  if (problem) {
    const cure =
      "check the indentation, and put an expression with a colon or a leading sign in quotes";
    throw fault(problem.pos[0], `${problem.message.split("\n")[0]}; ${cure}`);
  }
  const second = others.find(({ contents }) => !isScalar(contents) || contents.value !== null);
  if (second) throw fault(second.range[0], "a second document starts here; keep one");
  try {
    return requireShallow(document.toJS({ maxAliasCount: 10_000 }), source);
  } catch (cause) {
    if (cause instanceof ConfigError || !(cause instanceof Error)) throw cause;
    const cure = "write the values out, or refer to an earlier anchor &name as *name";
    throw new ConfigError("", `${source}: ${cause.message}; ${cure}`, { cause });
  }
}
