export type Complex = readonly [re: number, im: number];

export const plus = ([a, b]: Complex, [c, d]: Complex): Complex => [a + c, b + d];
export const times = ([a, b]: Complex, [c, d]: Complex): Complex => [a * c - b * d, a * d + b * c];
export const scaled = (factor: number, [a, b]: Complex): Complex => [factor * a, factor * b];
export const magnitude = ([a, b]: Complex): number => Math.hypot(a, b);
