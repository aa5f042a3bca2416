//! Sums and maxima over the nodes in x, four at a time.
//!
//! A plain loop waits for each addition in turn, because floating-point sums may not be reordered.
//! With few velocities these loops would cost as much as the transport solves.

use super::lanes::{Quad, larger};
use wide::f64x2;

/// Folds over groups of four cells; a last, short group is filled with zeros.
#[inline(always)]
fn fold<const N: usize, Total>(
    columns: [&[f64]; N],
    mut total: Total,
    mut add: impl FnMut(Total, [Quad; N]) -> Total,
) -> Total {
    let size = columns[0].len();
    let columns = columns.map(|column| column[..size].as_chunks::<4>());
    for group in 0..size / 4 {
        total = add(total, columns.map(|(groups, _)| Quad::from_array(groups[group])));
    }
    let padded = |rest: &[f64]| std::array::from_fn(|k| rest.get(k).copied().unwrap_or(0.0));
    add(total, columns.map(|(_, rest)| Quad::from_array(padded(rest))))
}

/// The sum of a term that vanishes with its arguments.
#[inline(always)]
pub fn sum<const N: usize>(columns: [&[f64]; N], term: impl Fn([Quad; N]) -> Quad) -> f64 {
    fold(columns, Quad::default(), |sum, values| sum + term(values)).folded().reduce_add()
}

/// The largest magnitude of a term that vanishes with its arguments, or NaN if there is one.
#[inline(always)]
pub fn peak<const N: usize>(columns: [&[f64]; N], term: impl Fn([Quad; N]) -> Quad) -> f64 {
    // The fast maximum may drop a NaN. A sum does not.
    let (peaks, sum) = fold(columns, (Quad::default(), Quad::default()), |(peaks, sum), values| {
        let size = term(values).abs();
        (peaks.max(size), sum + size)
    });
    let sum = sum.folded().reduce_add();
    if sum.is_nan() { sum } else { peaks.to_array().into_iter().fold(0.0, larger) }
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    sum([a, b], |[a, b]| a * b)
}

pub fn add_multiple(sum: &mut [f64], factor: f64, vector: &[f64]) {
    sum.iter_mut().zip(vector).for_each(|(sum, value)| *sum += factor * value);
}

/// Σ w (a − b), with the exact rounding error of each addition carried along (Knuth's two-sum).
pub fn compensated_difference(w: &[f64], a: &[f64], b: &[f64]) -> f64 {
    let two_sum = |(sum, error): (Quad, Quad), term: Quad| {
        let next = sum + term;
        let added = next - sum;
        (next, error + ((sum - (next - added)) + (term - added)))
    };
    let (sums, errors) =
        fold([w, a, b], Default::default(), |total, [w, a, b]| two_sum(total, w * (a - b)));
    let lanes = sums.to_array().map(|sum| Quad::even(f64x2::splat(sum)));
    let (sum, error) = lanes.into_iter().fold(Default::default(), two_sum);
    sum.to_array()[0] + (error.to_array()[0] + errors.folded().reduce_add())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_cell_counts_whatever_the_remainder() {
        for size in 1..10 {
            for cell in 0..size {
                let mut values = vec![1.0; size];
                values[cell] = -3.0;
                assert_eq!(dot(&values, &values), size as f64 + 8.0);
                assert_eq!(peak([&values], |[x]| x), 3.0);
                values[cell] = f64::NAN;
                assert!(peak([&values], |[x]| x).is_nan());
            }
        }
    }

    #[test]
    fn a_compensated_sum_keeps_what_cancellation_would_lose() {
        let a = [1e20, 1.0, 0.0, 2.0, 4.0, 0.0, 0.0];
        let b = [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1e20];
        assert_eq!(compensated_difference(&[2.0; 7], &a, &b), 14.0);
    }
}
