/**
 * The mean of a profile under the resolvent of free flight, for Re w > 0:
 *
 *     I = ∫ χ/(w + i q v) dv = ∫ χ w/(w² + q²v²) dv,    M = 1 − w I = ∫ χ q²v²/(w² + q²v²) dv
 *
 * M is summed by itself, since 1 − w I would lose its digits on long waves. Near a pole the panel's polynomial is
 * integrated exactly, by Neumann's formula ∫ Pₙ(t)/(τ − t) dt = 2 Qₙ(τ), so Re w may be as small as it likes.
 */
import { integralOf, type Panel, panelRule } from "../../model/inputs/panels.js";
import { legendre } from "../../model/quadrature.js";
import { type Complex, plus, scaled, times } from "./complex.js";

export type Resolvent = (w: Complex, q: number) => { mean: Complex; deficit: Complex };

/** Beyond this ellipse around a panel, as the sum of the distances to its ends, the rule is exact to rounding. */
const NEAR = 3.2;

/** The coefficients of the panel's polynomial in Legendre's. */
function expand({ values }: Panel): number[] {
  const { offsets, weights } = panelRule;
  return Array.from({ length: values.length - 1 }, (_, n) =>
    values.reduce(
      (sum, value, k) =>
        sum + (2 * n + 1) * weights[k] * value * (n > 0 ? legendre(n, 2 * offsets[k])[0] : 1),
      0,
    ),
  );
}

/** ∫ p(t)/(τ − t) dt over [−1, 1]. The recurrence magnifies rounding no faster than the coefficients fall. */
function cauchy(coefficients: number[], tau: Complex): Complex {
  const [re, im] = tau;
  let lower: Complex = [
    Math.log(Math.hypot(re + 1, im) / Math.hypot(re - 1, im)),
    Math.atan2(im, re + 1) - Math.atan2(im, re - 1),
  ];
  let present = plus(times(tau, lower), [-2, 0]);
  let sum = scaled(coefficients[0], lower);
  for (let n = 1; n < coefficients.length; n++) {
    sum = plus(sum, scaled(coefficients[n], present));
    const next = plus(
      scaled((2 * n + 1) / (n + 1), times(tau, present)),
      scaled(-n / (n + 1), lower),
    );
    lower = present;
    present = next;
  }
  return sum;
}

/** ∫ χ/(w + i q v) dv over a panel, or with −v. The pole is at v = ± i w/q. */
function halfOf(panel: Panel, coefficients: number[], tau: Complex, isNear: boolean): Complex {
  if (isNear) return cauchy(coefficients, tau);
  let re = 0;
  let im = 0;
  panel.values.forEach((value, k) => {
    const gap = tau[0] - 2 * panelRule.offsets[k];
    const share = (2 * panelRule.weights[k] * value) / (gap * gap + tau[1] * tau[1]);
    re = re + share * gap;
    im = im - share * tau[1];
  });
  return [re, im];
}

function isNear([re, im]: Complex): boolean {
  return Math.sqrt((re + 1) ** 2 + im * im) + Math.sqrt((re - 1) ** 2 + im * im) < NEAR;
}

/** @param panels Those of a profile of unit mass, for v ≥ 0. */
export function createResolvent(panels: Panel[]): Resolvent {
  const expansions = new Map<Panel, number[]>();
  return (w, q) => {
    const square = times(w, w);
    const [a, b] = w;
    let mean: Complex = [0, 0];
    let deficit: Complex = [0, 0];
    // Σ weight · χ/(w² + q²v²) over the panels that are far from the poles, and the same with q²v² above.
    let sumRe = 0;
    let sumIm = 0;
    let deficitRe = 0;
    let deficitIm = 0;
    for (const panel of panels) {
      const { from, to, points, values } = panel;
      const place = (sign: number): Complex => [
        ((-2 * sign * b) / q - from - to) / (to - from),
        (2 * sign * a) / q / (to - from),
      ];
      const poles = [place(1), place(-1)];
      if (poles.some(isNear)) {
        const coefficients = expansions.get(panel) ?? expand(panel);
        expansions.set(panel, coefficients);
        const [forward, backward] = poles.map((tau) =>
          halfOf(panel, coefficients, tau, isNear(tau)),
        );
        const part = times([0, 1 / q], plus(forward, scaled(-1, backward)));
        mean = plus(mean, part);
        deficit = plus(deficit, plus([2 * integralOf([panel]), 0], scaled(-1, times(w, part))));
        continue;
      }
      for (let k = 0; k < values.length; k++) {
        const drift = (q * points[k]) ** 2;
        const re = square[0] + drift;
        const share =
          (2 * (to - from) * panelRule.weights[k] * values[k]) / (re * re + square[1] * square[1]);
        sumRe += share * re;
        sumIm -= share * square[1];
        deficitRe += drift * share * re;
        deficitIm -= drift * share * square[1];
      }
    }
    return {
      mean: plus(mean, times(w, [sumRe, sumIm])),
      deficit: plus(deficit, [deficitRe, deficitIm]),
    };
  };
}
