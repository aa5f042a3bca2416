/** Numbers and names as they appear in figures. */

export const fluxNames = {
  "lax-friedrichs": "Lax–Friedrichs",
  upwind: "upwind",
  centered: "centered",
};

/** Three digits, with a real minus sign. */
export function short(value: number, digits = 3): string {
  const rounded = Number(value.toPrecision(digits));
  const isPlain = rounded === 0 || (Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 1e5);
  return (isPlain ? String(rounded) : rounded.toExponential().replace("+", "")).replaceAll(
    "-",
    "−",
  );
}

export function powerOfTen(value: number): string {
  const exponent = String(Math.round(Math.log10(value)));
  return exponent === "0"
    ? "1"
    : `10${exponent.replace(/./g, (digit) => (digit === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)]))}`;
}

/** The fewest digits, from `least` on, with which different numbers get different labels. */
export function digitsToTellApart(values: number[], least: number): number {
  const distinct = [...new Set(values)];
  let digits = least;
  while (
    digits < 17 &&
    new Set(distinct.map((value) => short(value, digits))).size < distinct.length
  )
    digits++;
  return digits;
}
