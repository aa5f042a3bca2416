//! The two distributions, and their layout in memory.
//!
//! A distribution is stored `[block][i]`, with the blocks of `grid.rs`. A transport solve along x
//! then reads one contiguous run, keeps its recurrences in registers, and shares pivots between
//! opposite velocities.

use super::grid::{check_shape, locate};
use crate::error::{InvalidInput, require};
use crate::linalg::{Quad, largest, sum, update};
use std::slice::{ChunksExact, ChunksExactMut};
use wide::f64x2;

/// It is odd, lest a sample miss half of a checkerboard.
const SAMPLE_STRIDE: usize = 15;

/// One distribution.
#[derive(Clone, Debug)]
pub struct Field {
    nx: usize,
    nv: usize,
    values: Vec<Quad>,
}

impl Field {
    pub fn zeros(nx: usize, nv: usize) -> Self {
        Self { nx, nv, values: vec![Quad::default(); nx * nv.div_ceil(4)] }
    }

    pub fn block(&self, block: usize) -> &[Quad] {
        &self.values[block * self.nx..][..self.nx]
    }

    pub fn block_mut(&mut self, block: usize) -> &mut [Quad] {
        &mut self.values[block * self.nx..][..self.nx]
    }

    pub fn blocks(&self) -> ChunksExact<'_, Quad> {
        self.values.chunks_exact(self.nx)
    }

    pub fn blocks_mut(&mut self) -> ChunksExactMut<'_, Quad> {
        self.values.chunks_exact_mut(self.nx)
    }

    pub fn get(&self, i: usize, j: usize) -> f64 {
        let (block, lane) = locate(j, self.nv);
        self.values[block * self.nx + i].lane(lane)
    }

    pub fn set(&mut self, i: usize, j: usize, value: f64) {
        let (block, lane) = locate(j, self.nv);
        *self.values[block * self.nx + i].lane_mut(lane) = value;
    }

    /// The values at velocity `j`, along x.
    pub fn velocity(&self, j: usize) -> impl Iterator<Item = f64> {
        let (block, lane) = locate(j, self.nv);
        self.block(block).iter().map(move |cell| cell.lane(lane))
    }

    pub fn velocity_mut(&mut self, j: usize) -> impl Iterator<Item = &mut f64> {
        let (block, lane) = locate(j, self.nv);
        self.values[block * self.nx..][..self.nx].iter_mut().map(move |cell| cell.lane_mut(lane))
    }

    /// Overwrites this field with another of the same shape, without allocating.
    pub fn copy_from(&mut self, other: &Self) {
        self.values.copy_from_slice(&other.values);
    }

    /// The largest magnitude.
    pub fn peak(&self) -> f64 {
        largest(self.peaks().flat_map(Quad::to_array))
    }

    /// The largest magnitude at each velocity, block by block.
    pub fn peaks(&self) -> impl Iterator<Item = Quad> {
        self.blocks().map(|block| block.iter().fold(Quad::default(), |peak, f| peak.max(f.abs())))
    }
}

/// The largest corrections of a block beside its largest values: the worst ratio over its
/// velocities, which is below 1.
///
/// On all but the smallest grids a sample of the values mostly will do, and errs on the safe side.
/// They are all read if a correction
/// is larger than the sample, which may then have missed a narrow peak.
pub fn relative_change(corrections: Quad, values: &[Quad]) -> f64 {
    let beside_every = |stride: usize| {
        let least = Quad::even(f64x2::splat(f64::MIN_POSITIVE));
        let sizes = values.iter().step_by(stride).fold(least, |peak, f| peak.max(f.abs()));
        largest((corrections / (sizes + corrections)).to_array())
    };
    let is_small = values.len() < 4 * SAMPLE_STRIDE;
    let sampled = if is_small { 1.0 } else { beside_every(SAMPLE_STRIDE) };
    if sampled < 0.5 { sampled } else { beside_every(1) }
}

/// f and g in the nonlinear model; their perturbations in the linearized one.
#[derive(Clone, Debug)]
pub struct State {
    pub(crate) fields: [Field; 2],
}

impl State {
    /// Copies f and g from arrays indexed `i * nv + j`.
    pub fn new(nx: usize, nv: usize, f: &[f64], g: &[f64]) -> Result<Self, InvalidInput> {
        check_shape(nx, nv)?;
        let Self { mut fields } = Self::zeros(nx, nv);
        for (field, values) in fields.iter_mut().zip([f, g]) {
            require(values.len() == nx * nv, "f and g must have nx * nv values")?;
            // Only a finite value times 0 is 0.
            let is_finite = sum([values], |[value]| value * f64x2::ZERO) == 0.0;
            require(is_finite, "f and g must be finite")?;
            for j in 0..nv {
                let rows = values.chunks_exact(nv);
                field.velocity_mut(j).zip(rows).for_each(|(value, row)| *value = row[j]);
            }
        }
        Ok(Self { fields })
    }

    /// A copy of f, indexed `i * nv + j`.
    pub fn f(&self) -> Vec<f64> {
        self.rows(0)
    }

    /// A copy of g, indexed `i * nv + j`.
    pub fn g(&self) -> Vec<f64> {
        self.rows(1)
    }

    fn rows(&self, species: usize) -> Vec<f64> {
        let (nx, nv) = self.shape();
        let mut rows = vec![0.0; nx * nv];
        self.read(species, 0, &mut rows);
        rows
    }

    /// Copies f (species 0) or g from index `start` on, and returns how many values there were
    /// room and data for. It allocates nothing, so it works when memory has run out.
    pub fn read(&self, species: usize, start: usize, values: &mut [f64]) -> usize {
        let (nx, nv) = self.shape();
        let Some(field) = self.fields.get(species) else { return 0 };
        let count = values.len().min((nx * nv).saturating_sub(start));
        // Velocity by velocity, which is how the field is stored.
        for first in 0..count.min(nv) {
            let (i, (block, lane)) = ((start + first) / nv, locate((start + first) % nv, nv));
            let cells = &field.values[block * nx..][i..nx];
            for (value, cell) in values[first..count].iter_mut().step_by(nv).zip(cells) {
                *value = cell.lane(lane);
            }
        }
        count
    }

    pub(crate) fn zeros(nx: usize, nv: usize) -> Self {
        Self { fields: [Field::zeros(nx, nv), Field::zeros(nx, nv)] }
    }

    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.fields.iter_mut().zip(&other.fields).for_each(|(own, other)| own.copy_from(other));
    }

    /// Sets each value from itself and that of another state.
    #[inline(always)]
    pub(crate) fn update(&mut self, other: &Self, value: impl Fn(Quad, Quad) -> Quad) {
        for (own, other) in self.fields.iter_mut().zip(&other.fields) {
            update(&mut own.values, &other.values, &value);
        }
    }

    pub(crate) fn add_multiple(&mut self, factor: f64, other: &Self) {
        self.update(other, |own, other| own + other * f64x2::splat(factor));
    }

    /// Adds a multiple of `first` − `second`.
    pub(crate) fn add_difference(&mut self, factor: f64, first: &Self, second: &Self) {
        let factor = f64x2::splat(factor);
        for (s, field) in self.fields.iter_mut().enumerate() {
            let pairs = first.fields[s].values.iter().zip(&second.fields[s].values);
            for (own, (&first, &second)) in field.values.iter_mut().zip(pairs) {
                *own += (first - second) * factor;
            }
        }
    }

    /// Raises negative values to zero.
    pub(crate) fn clip(&mut self) {
        self.quads_mut().for_each(|f| *f = f.max(Quad::default()));
    }

    /// The same if no value is negative by more than the rounding of the peak. Says whether that was so.
    pub(crate) fn clip_rounding(&mut self) -> bool {
        let least =
            self.quads().fold(f64x2::ZERO, |least, f| least.fast_min(f.right.fast_min(f.left)));
        let depth = largest(least.to_array());
        if depth == 0.0 {
            return true;
        }
        let is_rounding = depth <= f64::EPSILON * largest(self.fields.each_ref().map(Field::peak));
        if is_rounding {
            self.clip();
        }
        is_rounding
    }

    /// How far a species reaches below zero, as a share of its largest magnitude; the worse of the two.
    pub(crate) fn undershoot(&self) -> f64 {
        largest(self.fields.iter().map(|field| {
            let extremes = |(dip, peak): (Quad, Quad), &f: &Quad| {
                (dip.max(Quad::default() - f), peak.max(f.abs()))
            };
            let (dip, peak) = field.values.iter().fold(Default::default(), extremes);
            largest(dip.to_array()) / (largest(peak.to_array()) + f64::MIN_POSITIVE)
        }))
    }

    /// All values, in the order of storage.
    pub(crate) fn quads(&self) -> impl Iterator<Item = &Quad> {
        self.fields.iter().flat_map(|field| &field.values)
    }

    pub(crate) fn quads_mut(&mut self) -> impl Iterator<Item = &mut Quad> {
        self.fields.iter_mut().flat_map(|field| &mut field.values)
    }

    pub(crate) fn shape(&self) -> (usize, usize) {
        (self.fields[0].nx, self.fields[0].nv)
    }
}
