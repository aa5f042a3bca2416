//! The eigenvalues and eigenvectors of a dense real matrix, by faer's QR algorithm.

use super::lanes::largest;
use crate::error::Failure;
use faer::diag::DiagMut;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{ComputeEigenvectors, evd_real, evd_scratch};
use faer::{MatMut, MatRef, Par};

/// They are in no order, except that a conjugate pair stands together.
pub struct Eigensystem {
    /// The real parts of the eigenvalues.
    pub real: Vec<f64>,
    /// Their imaginary parts.
    pub imaginary: Vec<f64>,
    /// Column by column, if they were asked for. A pair has the real and the imaginary part of its first vector.
    pub vectors: Vec<f64>,
    /// The power of two above the largest entry, which rounding errors are in proportion to.
    pub scale: f64,
}

/// How far rounding may move an eigenvalue of a matrix of this size, as a share of its scale.
pub fn eigenvalue_noise(size: usize) -> f64 {
    64.0 * f64::EPSILON * size as f64
}

/// For a square matrix, given column by column.
#[inline(never)]
pub fn eigensystem(mut entries: Vec<f64>, with_vectors: bool) -> Result<Eigensystem, Failure> {
    let size = entries.len().isqrt();
    let peak = largest(entries.iter().copied());
    if size * size != entries.len() || !peak.is_finite() {
        return Err(Failure::InvalidInput);
    }
    // A power of two keeps faer's products in range, and changes no digit.
    let scale = peak.max(1e-200).log2().ceil().exp2();
    entries.iter_mut().for_each(|entry| *entry /= scale);
    let matrix = MatRef::from_column_major_slice(&entries, size, size);

    let no = ComputeEigenvectors::No;
    let right = if with_vectors { ComputeEigenvectors::Yes } else { no };
    let needed = evd_scratch::<f64>(size, no, right, Par::Seq, Default::default());
    let mut memory = MemBuffer::try_new(needed).map_err(|_| Failure::OutOfMemory)?;
    let (mut real, mut imaginary) = (vec![f64::NAN; size], vec![f64::NAN; size]);
    let mut vectors = vec![0.0; if with_vectors { entries.len() } else { 0 }];
    let (re, im) = (DiagMut::from_slice_mut(&mut real), DiagMut::from_slice_mut(&mut imaginary));
    let columns =
        with_vectors.then(|| MatMut::from_column_major_slice_mut(&mut vectors, size, size));
    let stack = MemStack::new(&mut memory);
    evd_real(matrix, re, im, None, columns, Par::Seq, stack, Default::default())
        .map_err(|_| Failure::NonFinite)?;

    // faer does not say when its iteration gives up, but the trace does.
    let excess = real.iter().sum::<f64>() - entries.iter().step_by(size + 1).sum::<f64>();
    let has_converged =
        largest([excess, imaginary.iter().sum()]) <= eigenvalue_noise(size) * size as f64;
    if !has_converged {
        return Err(Failure::NoConvergence);
    }
    real.iter_mut().chain(&mut imaginary).for_each(|part| *part *= scale);
    Ok(Eigensystem { real, imaginary, vectors, scale })
}
