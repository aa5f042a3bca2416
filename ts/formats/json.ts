/** JSON as people write it: comments and trailing commas are allowed, repeated keys are not. */
import { printParseErrorCode, visit } from "jsonc-parser";
import { type ConfigError, show } from "../config/errors.js";
import { MAX_DEPTH, TOO_DEEP } from "./nesting.js";
import { faultAt } from "./text.js";

const cures: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  InvalidSymbol: "put keys and text in straight double quotes; NaN and Infinity are not allowed",
  PropertyNameExpected: "expected a key in double quotes",
  ValueExpected: "expected a value",
  ColonExpected: 'expected ":"',
  CommaExpected: 'expected ","',
  CloseBraceExpected: 'expected "}"',
  CloseBracketExpected: 'expected "]"',
  EndOfFileExpected: "expected nothing more",
  UnexpectedEndOfString: "close the double quotes",
  UnexpectedEndOfComment: 'close the comment with "*/"',
};

/** @param source Names the text in errors, as a file name does. */
export function parseJson(text: string, source: string): unknown {
  const whole: unknown[] = [];
  const open: (unknown[] | Record<string, unknown>)[] = [whole];
  let key = "";

  const error = (line: number, column: number, reason: string): ConfigError =>
    faultAt(source, line + 1, column + 1, reason);
  const add = (value: unknown): void => {
    const parent = open[open.length - 1];
    if (Array.isArray(parent)) parent.push(value);
    else parent[key] = value;
  };
  const begin = (container: (typeof open)[number], line: number, column: number): void => {
    add(container);
    if (open.push(container) > MAX_DEPTH) {
      throw error(line, column, TOO_DEEP);
    }
  };

  visit(
    text,
    {
      // With no prototype, "__proto__" is a key like any other.
      onObjectBegin(_offset, _length, line, column) {
        begin(Object.create(null) as Record<string, unknown>, line, column);
      },
      onArrayBegin(_offset, _length, line, column) {
        begin([], line, column);
      },
      onObjectEnd: () => void open.pop(),
      onArrayEnd: () => void open.pop(),
      onObjectProperty(name, _offset, _length, line, column) {
        key = name;
        if (name in open[open.length - 1]) {
          throw error(line, column, `the key ${show(name)} is given twice; keep one`);
        }
      },
      onLiteralValue: add,
      onError(code, offset, length, line, column) {
        const found = length > 0 ? show(text.slice(offset, offset + length)) : "the end";
        const cure = cures[printParseErrorCode(code)] ?? "write it as JSON";
        throw error(line, column, `found ${found}; ${cure}`);
      },
    },
    { allowTrailingComma: true },
  );
  return whole[0];
}
