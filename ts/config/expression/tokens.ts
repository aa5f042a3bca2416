export interface Token {
  kind: "number" | "name" | "symbol" | "end";
  text: string;
  /** The index of its first character. */
  start: number;
}

const pattern = /((?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)|([A-Za-z_]\w*)|\*\*|[<>=!]=|\S/gu;

/** Splits an expression. Any stray character becomes a symbol, for the parser to refuse. */
export function tokenize(source: string): Token[] {
  const tokens = Array.from(source.matchAll(pattern), (match): Token => {
    const kind = match[1] ? "number" : match[2] ? "name" : "symbol";
    return { kind, text: match[0], start: match.index };
  });
  return [...tokens, { kind: "end", text: "", start: source.length }];
}
