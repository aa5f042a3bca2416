import { plainMathematics } from "../config/expression/typography.js";

const decimal = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?$/;

/** A number as people and programs write it: `1e-3`, `1.0D-3`, `−0.5`. NaN for anything else. */
export function readNumber(text: string): number {
  if (decimal.test(text)) return Number(text);
  if (text.length > 100) return NaN;
  // Fortran drops the letter from an exponent of three digits.
  const plain = plainMathematics(text)
    .trim()
    .replace(/^([+-]?\d*\.\d+)([+-]\d{3})$/, "$1e$2");
  return decimal.test(plain) ? Number(plain) : NaN;
}
