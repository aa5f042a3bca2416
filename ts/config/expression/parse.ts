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
import { isFileName, takesNoFile } from "../file-names.js";
import { count, limits } from "../limits.js";
import { nearest } from "../suggest.js";
import { type Rows, Table } from "./table.js";
import { type Token, tokenize } from "./tokens.js";
import type { Expression, Operation, Variable } from "./tree.js";
import { call, functions, number, variable } from "./tree.js";
import { plainMathematics } from "./typography.js";

export interface Scope {
  /** The key that holds the expression. */
  path: string;
  /** The parameters and the tables. */
  definitions: Readonly<Record<string, number | Rows>>;
  /** `s`, the share of the way along the torus, takes the place of `x`. */
  variables?: readonly (Variable | "s")[];
  /** The axis whose place the time `t` takes, if the key may depend on it. No key depends on all three. */
  timeAxis?: "x" | "v";
  /** Words that the key accepts in place of an expression, to suggest for a misspelling. */
  keywords?: readonly string[];
}

const comparisons = ["<", "<=", ">", ">=", "==", "!="] as const;

/** A long sum or product is taken in groups of this many, which keeps its tree shallow. */
const GROUP = 64;

type FunctionName = keyof typeof functions | "if";

function isFunction(name: string): name is FunctionName {
  return name === "if" || Object.hasOwn(functions, name);
}

class Parser {
  private readonly tokens: Token[];
  private readonly names = new Map<string, Expression>();
  private readonly tables = new Map<string, Table>();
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
    if (scope.timeAxis) this.names.set("t", variable(scope.timeAxis));
    for (const [name, value] of Object.entries<number | Rows>({
      pi: Math.PI,
      e: Math.E,
      ...scope.definitions,
    })) {
      if (typeof value === "number") this.names.set(name, number(value));
      else this.tables.set(name, new Table(name, value, scope.path));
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
    const terms: [Operation, Expression][] = [["+", this.product()]];
    for (let sign; (sign = this.take("+", "-"));) terms.push([sign, this.product()]);
    return this.chain(terms, 0);
  }

  private product(): Expression {
    const factors: [Operation, Expression][] = [["*", this.signed()]];
    for (let by; (by = this.take("*", "/"));) factors.push([by, this.signed()]);
    return this.chain(factors, 1);
  }

  /** Applies each operation in turn to `neutral`. The first operation joins the groups. */
  private chain(links: [Operation, Expression][], neutral: number): Expression {
    const [[join]] = links;
    const groups: Expression[] = [];
    for (let start = 0; start < links.length; start += GROUP) {
      const [[name, operand], ...rest] = links.slice(start, start + GROUP);
      const first = name === join ? operand : this.apply(name, number(neutral), operand);
      groups.push(rest.reduce((left, [next, right]) => this.apply(next, left, right), first));
    }
    return groups.reduce((left, right) => this.apply(join, left, right));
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
    const table = this.tables.get(name);
    if (table && this.take("(")) return this.closed(this.apply(table, this.comparison()));
    const value = this.names.get(name);
    if (value) return value;
    throw this.error(token, this.explainUnknown(name));
  }

  private invocation(token: Token, name: FunctionName): Expression {
    const args = [this.comparison()];
    while (this.take(",")) args.push(this.comparison());
    const arity = name === "if" ? 3 : functions[name].length;
    const isVariadic = name === "min" || name === "max";
    if (isVariadic ? args.length < arity : args.length !== arity) {
      const wanted =
        arity === 1 ? "1 argument" : `${isVariadic ? "at least " : ""}${arity} arguments`;
      throw this.error(token, `${name} takes ${wanted}, got ${args.length}`);
    }
    if (name === "if") {
      const [condition, whenTrue, whenFalse] = args;
      const branch = (test: Operation, value: Expression): Expression =>
        this.apply("*", this.apply(test, condition, number(0)), value);
      return this.closed(this.apply("+", branch("!=", whenTrue), branch("==", whenFalse)));
    }
    return this.closed(
      arity === 1
        ? this.apply(name, args[0])
        : this.chain(
            args.map((arg) => [name, arg]),
            NaN,
          ),
    );
  }

  private closed(inside: Expression): Expression {
    if (!this.take(")")) throw this.unexpected('")"');
    return inside;
  }

  private apply(name: Operation | Table, ...args: Expression[]): Expression {
    const expression = call(name, ...args);
    this.checkDepth(expression.depth);
    if (expression.size <= limits.expressionSize) return expression;
    const limit = `the limit of ${count(limits.expressionSize)} operations`;
    throw this.error(this.next, `it passes ${limit}; put fewer ifs within conditions`);
  }

  private checkDepth(depth: number): void {
    if (depth <= limits.expressionDepth) return;
    const limit = `the limit of ${limits.expressionDepth} levels of depth`;
    throw this.error(this.next, `it passes ${limit}; simplify it, or pass a function or values`);
  }

  private explainUnknown(name: string): string {
    if (isFunction(name)) return `${name} is a function; write ${name}(...)`;
    if (this.tables.has(name)) return `${name} is a table; write ${name}(...)`;
    if (name === "t" && this.next.text !== "(") {
      return 'unknown name "t"; only reaction.generation and inflows may depend on time, so define it in parameters';
    }
    const keyword = nearest(this.source.trim(), this.scope.keywords ?? []);
    if (keyword) return `unknown name ${show(name)}; did you mean "${keyword}"?`;
    const isCall = this.next.text === "(";
    const known = isCall
      ? [...this.tables.keys(), ...Object.keys(functions), "if"]
      : [...this.names.keys()];
    const guess = nearest(name, known);
    const unknown = `unknown ${isCall ? "function" : "name"} ${show(name)}`;
    if (guess) return `${unknown}; did you mean ${guess}?`;
    const cure = `use one of ${[...known, ...(isCall ? [] : (this.scope.keywords ?? []))].join(", ")}`;
    return `${unknown}; ${cure}, or define it in ${isCall ? "tables" : "parameters"}`;
  }

  private unexpected(wanted: string): ConfigError {
    const token = this.next;
    const before = this.tokens[this.position - 1] as Token | undefined;
    const endsValue = before && (before.kind !== "symbol" || before.text === ")");
    const startsValue = token.kind === "number" || token.kind === "name" || token.text === "(";
    if (endsValue && startsValue) {
      return this.error(token, `an operator is missing; write ${this.productHint()}`);
    }
    const found = token.kind === "end" ? "the end" : show(token.text);
    return this.error(token, `expected ${wanted}, found ${found}`);
  }

  /** The product that a missing operator may stand for. After / or ^ it can be read in two ways. */
  private productHint(): string {
    const text = (offset: number): string =>
      (this.tokens[this.position + offset] as Token | undefined)?.text ?? "";
    const sign = ["-", "+"].includes(text(-2)) ? text(-2) : "";
    const place = sign ? -3 : -2;
    const operator = text(place);
    const left = sign + text(-1);
    if (text(-1) === ")") return `)*${text(0)}; to divide by a product, put brackets round it`;
    if (!["/", "^", "**"].includes(operator)) return `${text(-1)}*${text(0)}`;
    const first = text(place - 1) === ")" ? "(...)" : text(place - 1);
    const right = text(0) === "(" ? "(...)" : text(1) === "(" ? `${text(0)}(...)` : text(0);
    return `${first}${operator}(${left}*${right}) or (${first}${operator}${left})*${right}, whichever is meant`;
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
  if (isFileName(source)) throw takesNoFile(scope.path, source);
  return new Parser(plainMathematics(source), scope).parse();
}

/** The text of a valid expression, with the value of each parameter in place of its name. */
export function inlineParameters(source: string, definitions: Scope["definitions"]): string {
  const plain = plainMathematics(source);
  const named = tokenize(plain).filter(
    ({ text }, n, tokens) => typeof definitions[text] === "number" && tokens[n + 1].text !== "(",
  );
  if (named.length === 0) return source;
  return named.reduceRight(
    (inlined, { text, start }) =>
      `${inlined.slice(0, start)}(${String(definitions[text])})${inlined.slice(start + text.length)}`,
    plain,
  );
}
