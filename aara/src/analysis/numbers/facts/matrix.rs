//! Whole vectors of one length, in one allocation.
//!
//! The macros run unoptimised, so these innermost loops use slices and counters, not iterators.

use super::affine::gcd;

/// The entries of a vector that are not zero, with their axes.
pub type Row = [(usize, i128)];

/// Sums of entries then cannot overflow.
const LARGEST_ENTRY: i128 = 1 << 100;

#[derive(Clone, Copy)]
pub enum Rounding {
    /// For a bound that holds at every point.
    Down,
    /// For one that holds at the whole points.
    Up,
}

#[derive(Clone, Debug, Default)]
pub struct Matrix {
    pub width: usize,
    pub height: usize,
    entries: Vec<i128>,
}

impl Matrix {
    pub fn new(width: usize) -> Self {
        Self { width, height: 0, entries: Vec::new() }
    }

    #[inline(always)]
    pub fn vector(&self, position: usize) -> &[i128] {
        self.entries.as_slice().split_at(position * self.width).1.split_at(self.width).0
    }

    pub fn vectors(&self) -> impl Iterator<Item = &[i128]> {
        (0..self.height).map(|position| self.vector(position))
    }

    pub fn push(&mut self, vector: &[i128]) {
        self.entries.extend_from_slice(vector);
        self.height += 1;
    }

    /// Adds a vector, unless it is zero or there already.
    pub fn insert(&mut self, vector: &[i128]) {
        let (mut rest, mut position) = (vector, 0);
        while let [0, later @ ..] = rest {
            rest = later;
        }
        while position < self.height && self.vector(position) != vector {
            position += 1;
        }
        if position == self.height && !rest.is_empty() {
            self.push(vector);
        }
    }

    pub fn remove(&mut self, position: usize) {
        self.entries.copy_within((position + 1) * self.width.., position * self.width);
        self.height -= 1;
        self.entries.truncate(self.height * self.width);
    }

    /// The same vectors with zeros after them, and then a unit vector for each of the last `units` axes.
    pub fn widened(&self, width: usize, units: usize) -> Self {
        let (height, mut position) = (self.height + units, 0);
        let mut entries = vec![0; height * width];
        while position < height {
            if position < self.height {
                entries[position * width..][..self.width].copy_from_slice(self.vector(position));
            } else {
                entries[position * width + width + position - height] = 1;
            }
            position += 1;
        }
        Self { width, height, entries }
    }

    /// The product of each vector with `row`. `None` if one is too large.
    pub fn products(&self, row: &Row) -> Option<Vec<i128>> {
        let mut products = vec![0; self.height];
        let (sums, entries, mut row) = (products.as_mut_slice(), self.entries.as_slice(), row);
        while let [(axis, factor), rest @ ..] = row {
            let mut position = 0;
            while position < self.height {
                let entry = entries[position * self.width + *axis];
                if entry != 0 {
                    sums[position] += times(*factor, entry)?;
                }
                position += 1;
            }
            row = rest;
        }
        Some(products)
    }

    /// The least value of `row`, where entry 0 of a vector is a point's denominator, or zero in a
    /// direction. `None` if it has none.
    pub fn least(&self, row: &Row, rounding: Rounding) -> Option<i128> {
        let (products, entries) = (self.products(row)?, self.entries.as_slice());
        let (products, mut position, mut least) = (products.as_slice(), 0, i128::MAX);
        while position < self.height {
            let value = match (products[position], entries[position * self.width]) {
                (..0, 0) => return None,
                (_, 0) => least,
                (value, 1) => value,
                (value, denominator) => match rounding {
                    Rounding::Down => value.div_euclid(denominator),
                    Rounding::Up => -(-value).div_euclid(denominator),
                },
            };
            if value < least {
                least = value;
            }
            position += 1;
        }
        if least == i128::MAX { None } else { Some(least) }
    }

    /// Whether the product of each vector with `row` is zero.
    pub fn is_orthogonal_to(&self, row: &Row) -> bool {
        self.height == 0 || self.products(row) == Some(vec![0; self.height])
    }

    /// Makes a vector `a * itself + b * other`, in lowest terms, for a positive `a`.
    pub fn combine(&mut self, position: usize, a: i128, b: i128, other: &[i128]) -> Option<()> {
        let own = self.entries.as_mut_slice().split_at_mut(position * self.width).1;
        let (mut axis, mut divisor) = (0, 0);
        while axis < self.width {
            if own[axis] != 0 || other[axis] != 0 {
                own[axis] = times(a, own[axis])? + times(b, other[axis])?;
                if divisor != 1 {
                    divisor = gcd(divisor, own[axis]);
                }
            }
            axis += 1;
        }
        if divisor > 1 {
            own[..self.width].iter_mut().for_each(|entry| *entry /= divisor);
        }
        Some(())
    }

    /// The vectors of their products with each of `rows`, once each.
    pub fn image(&self, rows: &[Vec<(usize, i128)>]) -> Option<Self> {
        let (width, mut axis) = (rows.len(), 0);
        let mut all = Self { width, height: self.height, entries: vec![0; self.height * width] };
        while axis < width && self.height > 0 {
            let products = self.products(&rows[axis])?;
            let (products, entries) = (products.as_slice(), all.entries.as_mut_slice());
            let mut position = 0;
            while position < self.height {
                entries[position * width + axis] = products[position];
                position += 1;
            }
            axis += 1;
        }
        let mut image = Self::new(width);
        image.absorb(&all);
        Some(image)
    }

    /// Inserts all the vectors of `other`.
    pub fn absorb(&mut self, other: &Self) {
        self.width = other.width;
        other.vectors().for_each(|vector| self.insert(vector));
    }
}

/// `sign * vector`, as a row.
pub fn sparse(vector: &[i128], sign: i128) -> Vec<(usize, i128)> {
    let (mut row, mut axis) = (Vec::new(), 0);
    while axis < vector.len() {
        if vector[axis] != 0 {
            row.push((axis, sign * vector[axis]));
        }
        axis += 1;
    }
    row
}

#[inline(always)]
fn times(a: i128, b: i128) -> Option<i128> {
    const LEAST_ENTRY: i128 = -LARGEST_ENTRY;
    match a.overflowing_mul(b) {
        (product @ LEAST_ENTRY..=LARGEST_ENTRY, false) => Some(product),
        _ => None,
    }
}
