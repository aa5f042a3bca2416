/** Mathematics as it comes out of a PDF or a Fortran program, in the parser's own characters. */

const superscripts = /[⁺⁻⁰¹²³⁴-⁹]+/gu;

export function plainMathematics(source: string): string {
  // Most text is ASCII, and has no exponent in Fortran's style.
  if (!/[^ -~]|[\d.][dD]/.test(source)) return source;
  return (
    source
      // Before the normalization, which would turn 10² into 102.
      .replace(superscripts, (power) => `^(${power})`)
      .replace(/[¼½¾⅐-⅞]/gu, (fraction) => `(${fraction})`)
      .normalize("NFKC")
      .replace(/[\u200b-\u200d\u2060\ufeff]/gu, "")
      .replace(/[−–‐‑]/gu, "-")
      .replace(/[×·⋅∗]/gu, "*")
      .replace(/[÷⁄∕]/gu, "/")
      .replace(/≤/gu, "<=")
      .replace(/≥/gu, ">=")
      .replace(/(?<![\w.])(\d+\.?\d*|\.\d+)[dD]([+-]?\d+)(?!\w)/g, "$1e$2")
      // 2π is a product, but 1/2π may mean two things and is left for the parser to refuse.
      .replace(/(?<![\w.]|(?:[/^]|\*\*)[\s+-]*)(\d+\.?\d*|\.\d+)\s*π/gu, "$1*π")
      .replace(/(?<=\w)π/gu, " π")
      .replace(/π(?=\w)/gu, "π ")
      .replace(/π/gu, "pi")
  );
}
