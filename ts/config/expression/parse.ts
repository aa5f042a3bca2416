/**
 * The expression parser. From loosest to tightest:
 *
 *     comparison = sum [("<" | "<=" | ">" | ">=" | "==" | "!=") sum]
 *     sum        = product {("+" | "-") product}
 *     product    = signed {("*" | "/") signed}
 *     signed     = ("+" | "-") signed | atom [("^" | "**") signed]
 *     atom       = number | name | name "(" comparison {"," comparison} ")" | "(" comparison ")"
 */
import { type ConfigError, invalid, show } from "../errors.js";
import { count, limits } from "../limits.js";
import { nearest } from "../suggest.js";
import { type Token, tokenize } from "./tokens.js";
import type { Expression, Operation, Variable } from "./tree.js";
import { call, functions, number, variable } from "./tree.js";
import { plainMathematics } from "./typography.js";

export interface Scope {
  /** The key that holds the expression. */
  path: string;
  parameters: Readonly<Record<string, number>>;
  /** `s`, the share of the way along the torus, takes the place of `x`. */
  variables?: readonly (Variable | "s")[];
  /** Words that the key accepts in place of an expression, to suggest for a misspelling. */
  keywords?: readonly string[];
}

const comparisons = ["<", "<=", ">", ">=", "==", "!="] as const;

function isFunction(name: string): name is keyof typeof functions {
  return Object.hasOwn(functions, name);
}

class Parser {
  private readonly tokens: Token[];
  private readonly names = new Map<string, Expression>();
  private position = 0;
  private nesting = 0;

  constructor(
    private readonly source: string,
    private readonly scope: Scope,
  ) {
    this.tokens = tokenize(source);
    for (const name of scope.variables ?? []) {
      this.names.set(name, variable(name === "s" ? "x" : name));
    }
    for (const [name, value] of Object.entries({ pi: Math.PI, e: Math.E, ...scope.parameters })) {
      this.names.set(name, number(value));
    }
  }

  parse(): Expression {
    const expression = this.comparison();
    if (this.next.kind !== "end") throw this.unexpected("an operator");
    return expression;
  }

  private get next(): Token {
    return this.tokens[this.position];
  }

  /** Moves past the next token if it is one of these. */
  private take<Text extends string>(...texts: readonly Text[]): Text | undefined {
    const text = texts.find((candidate) => candidate === this.next.text);
    if (text !== undefined) this.position++;
    return text;
  }

  private comparison(): Expression {
    const left = this.sum();
    const operator = this.take(...comparisons);
    if (!operator) return left;
    const comparison = this.apply(operator, left, this.sum());
    const token = this.next;
    if (this.take(...comparisons)) {
      throw this.error(token, "comparisons do not chain; multiply them, as in (0 < x)*(x < 1)");
    }
    return comparison;
  }

  private sum(): Expression {
    let sum = this.product();
    for (let sign; (sign = this.take("+", "-"));) sum = this.apply(sign, sum, this.product());
    return sum;
  }

  private product(): Expression {
    let product = this.signed();
    for (let by; (by = this.take("*", "/"));) product = this.apply(by, product, this.signed());
    return product;
  }

  /** Every recursion of the grammar passes through here, so here the nesting is counted. */
  private signed(): Expression {
    this.checkDepth(++this.nesting);
    const sign = this.take("+", "-");
    let value = sign ? this.signed() : this.atom();
    if (sign === "-") value = this.apply("*", number(-1), value);
    if (!sign && this.take("^", "**")) value = this.apply("^", value, this.signed());
    this.nesting--;
    return value;
  }

  private atom(): Expression {
    const token = this.next;
    if (this.take("(")) return this.closed(this.comparison());
    if (token.kind !== "number" && token.kind !== "name") {
      throw this.unexpected('a number, a name or "("');
    }
    this.position++;
    if (token.kind === "number") return number(Number(token.text));
    const name = token.text;
    if (isFunction(name) && this.take("(")) return this.invocation(token, name);
    const value = this.names.get(name);
    if (value) return value;
    throw this.error(token, this.explainUnknown(name));
  }

  private invocation(token: Token, name: keyof typeof functions): Expression {
    const args = [this.comparison()];
    while (this.take(",")) args.push(this.comparison());
    const arity = functions[name].length;
    const isVariadic = name === "min" || name === "max";
    if (isVariadic ? args.length < arity : args.length !== arity) {
      const wanted = arity === 1 ? "1 argument" : `${isVariadic ? "at least " : ""}2 arguments`;
      throw this.error(token, `${name} takes ${wanted}, got ${args.length}`);
    }
    return this.closed(
      arity === 1 ? this.apply(name, args[0]) : args.reduce((a, b) => this.apply(name, a, b)),
    );
  }

  private closed(inside: Expression): Expression {
    if (!this.take(")")) throw this.unexpected('")"');
    return inside;
  }

  private apply(name: Operation, ...args: Expression[]): Expression {
    const expression = call(name, ...args);
    this.checkDepth(expression.depth);
    return expression;
  }

  private checkDepth(depth: number): void {
    if (depth <= limits.expressionDepth) return;
    const limit = `the limit of ${limits.expressionDepth} levels of depth`;
    throw this.error(this.next, `it passes ${limit}; simplify it, or pass a function or values`);
  }

  private explainUnknown(name: string): string {
    if (isFunction(name)) return `${name} is a function; write ${name}(...)`;
    const keyword = nearest(this.source.trim(), this.scope.keywords ?? []);
    if (keyword) return `unknown name ${show(name)}; did you mean "${keyword}"?`;
    const isCall = this.next.text === "(";
    const known = isCall ? Object.keys(functions) : [...this.names.keys()];
    const guess = nearest(name, known);
    const unknown = `unknown ${isCall ? "function" : "name"} ${show(name)}`;
    if (guess) return `${unknown}; did you mean ${guess}?`;
    const cure = `use one of ${[...known, ...(isCall ? [] : (this.scope.keywords ?? []))].join(", ")}`;
    return `${unknown}; ${cure}${isCall ? "" : ", or define it in parameters"}`;
  }

  private unexpected(wanted: string): ConfigError {
    const token = this.next;
    const before = this.tokens[this.position - 1] as Token | undefined;
    const endsValue = before && (before.kind !== "symbol" || before.text === ")");
    const startsValue = token.kind === "number" || token.kind === "name" || token.text === "(";
    if (endsValue && startsValue) {
      return this.error(token, `an operator is missing; write ${before.text}*${token.text}`);
    }
    const found = token.kind === "end" ? "the end" : show(token.text);
    return this.error(token, `expected ${wanted}, found ${found}`);
  }

  private error({ start }: Token, reason: string): ConfigError {
    const excerpt = start > 70 ? `...${this.source.slice(start - 40)}` : this.source;
    const place = `at position ${start + 1} of ${show(excerpt)}`;
    return invalid(this.scope.path, `has an error ${place}: ${reason}`);
  }
}

/** Parses an expression and folds its constants. Throws nothing but a `ConfigError`. */
export function parse(source: string, scope: Scope): Expression {
  if (source.length > limits.expressionLength) {
    throw invalid(
      scope.path,
      `is ${count(source.length)} characters long, over the limit of ` +
        `${count(limits.expressionLength)}; shorten it, or pass a function or values`,
    );
  }
  return new Parser(plainMathematics(source), scope).parse();
}

/** The text of a valid expression, with the value of each parameter in place of its name. */
export function inlineParameters(source: string, parameters: Scope["parameters"]): string {
  const plain = plainMathematics(source);
  const named = tokenize(plain).filter(
    ({ text }, n, tokens) => Object.hasOwn(parameters, text) && tokens[n + 1].text !== "(",
  );
  if (named.length === 0) return source;
  return named.reduceRight(
    (inlined, { text, start }) =>
      `${inlined.slice(0, start)}(${parameters[text]})${inlined.slice(start + text.length)}`,
    plain,
  );
}
