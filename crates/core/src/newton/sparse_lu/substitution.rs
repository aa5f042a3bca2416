//! Forward and back substitution with sparse LU factors, which is most of a run that factors once.
//!
//! A density is coupled to all velocities of a cell, so the last rows of L and the last columns of
//! U consist of long runs of neighbours, which SIMD can take. The other lines are too short for a
//! loop of their own, and their entries form one list.

use super::elimination::Matrix;
use crate::linalg::{add_multiple, dot};
use faer::sparse::FaerError;
use std::ops::Range;

/// In a row of L or a column of U: a value, or the range of `values` that a run holds.
struct Part<Content> {
    line: usize,
    place: usize,
    content: Content,
}

/// A triangle whose lines are divided by their diagonal entries.
#[derive(Default)]
struct Triangle {
    entries: Vec<Part<f64>>,
    runs: Vec<Part<Range<usize>>>,
    values: Vec<f64>,
    inverses: Vec<f64>,
}

impl Triangle {
    /// The columns of `lines` are sorted, and end on the diagonal.
    fn new(lines: Matrix, border: usize) -> Self {
        let mut triangle = Self::default();
        let Self { entries, runs, values, inverses } = &mut triangle;
        for line in 0..lines.ncols() {
            let (places, given) = (lines.row_idx_of_col_raw(line), lines.val_of_col(line));
            let (places, inverse) = (&places[..places.len() - 1], 1.0 / given[places.len() - 1]);
            let mut divided = given.iter().map(|value| value * inverse);
            inverses.push(inverse);
            if line < border {
                let pairs = places.iter().zip(divided);
                entries.extend(pairs.map(|(&place, content)| Part { line, place, content }));
                continue;
            }
            for run in places.chunk_by(|a, b| a + 1 == *b) {
                let start = values.len();
                values.extend(divided.by_ref().take(run.len()));
                runs.push(Part { line, place: run[0], content: start..values.len() });
            }
        }
        triangle
    }

    /// Each run's line, first place and values.
    fn runs(&self) -> impl DoubleEndedIterator<Item = (usize, usize, &[f64])> {
        self.runs.iter().map(|run| (run.line, run.place, &self.values[run.content.clone()]))
    }
}

pub struct TriangularFactors {
    lower: Triangle,
    upper: Triangle,
}

impl TriangularFactors {
    /// The diagonal of `lower` is 1, and the lines from `border` on are the long ones. The columns
    /// may be in any order: a transposition sorts them.
    pub fn new(lower: Matrix, upper: Matrix, border: usize) -> Result<Self, FaerError> {
        let lower = Triangle::new(lower.transpose().to_col_major()?.as_ref(), border);
        let upper = Triangle::new(upper.to_row_major()?.to_col_major()?.as_ref(), border);
        Ok(Self { lower, upper })
    }

    /// Overwrites `x` with U⁻¹ L⁻¹ x.
    pub fn solve(&self, x: &mut [f64]) {
        let Self { lower, upper } = self;
        for &Part { line, place, content } in &lower.entries {
            x[line] -= content * x[place];
        }
        for (line, place, values) in lower.runs() {
            x[line] -= dot(values, &x[place..]);
        }
        for (line, place, values) in upper.runs().rev() {
            let known = x[line];
            add_multiple(&mut x[place..], -known, values);
        }
        for &Part { line, place, content } in upper.entries.iter().rev() {
            x[place] -= content * x[line];
        }
        x.iter_mut().zip(&upper.inverses).for_each(|(x, inverse)| *x *= inverse);
    }
}
