//! Polyhedral cones, by the double description method.
//!
//! The same procedure turns constraints into generators and generators into constraints.

use super::affine::gcd;

pub type Vector = Vec<i128>;

/// The sums of any multiples of the lines and of non-negative multiples of the rays.
#[derive(Clone, Debug, Default)]
pub struct Cone {
    pub lines: Vec<Vector>,
    pub rays: Vec<Ray>,
    dimension: usize,
    cuts: u32,
}

#[derive(Clone, Debug)]
pub struct Ray {
    pub vector: Vector,
    /// One bit for each cut in whose plane it lies.
    planes: u128,
}

const MOST_RAYS: usize = 80;

/// Products of two entries, and sums of these, then cannot overflow unnoticed.
const LARGEST_ENTRY: i128 = 1 << 100;

impl Cone {
    /// The whole space.
    pub fn full(dimension: usize) -> Self {
        let mut cone = Self::default();
        cone.extend(dimension);
        cone
    }

    /// Adds unconstrained coordinates.
    pub fn extend(&mut self, more: usize) {
        let dimension = self.dimension + more;
        for vector in self.lines.iter_mut().chain(self.rays.iter_mut().map(|ray| &mut ray.vector)) {
            vector.resize(dimension, 0);
        }
        for axis in self.dimension..dimension {
            let mut line = vec![0; dimension];
            line[axis] = 1;
            self.lines.push(line);
        }
        self.dimension = dimension;
    }

    /// The part on which the product with `row` is at least zero. `None` if that is too intricate.
    pub fn cut(&self, row: &[(usize, i128)]) -> Option<Self> {
        let plane = 1u128.checked_shl(self.cuts)?;
        let on_lines = products(self.lines.iter(), row)?;
        let on_rays = products(self.rays.iter().map(|ray| &ray.vector), row)?;
        let mut cut = Self { dimension: self.dimension, cuts: self.cuts + 1, ..Self::default() };
        if let Some(pivot) = on_lines.iter().rposition(|&product| product != 0) {
            // One line leaves the plane. It becomes a ray, and moves all the rest into the plane.
            let (sign, size) = (on_lines[pivot].signum(), on_lines[pivot].abs());
            let axis: Vector = self.lines[pivot].iter().map(|entry| sign * entry).collect();
            for (position, (line, &product)) in self.lines.iter().zip(&on_lines).enumerate() {
                if position != pivot {
                    cut.lines.push(combine(size, line, -product, &axis)?);
                }
            }
            for (ray, &product) in self.rays.iter().zip(&on_rays) {
                let vector = combine(size, &ray.vector, -product, &axis)?;
                cut.rays.push(Ray { vector, planes: ray.planes | plane });
            }
            cut.rays.push(Ray { vector: axis, planes: plane - 1 });
            return Some(cut);
        }
        if on_rays.iter().all(|&product| product >= 0) {
            return Some(self.clone());
        }
        cut.lines.clone_from(&self.lines);
        for (inside, &above) in on_rays.iter().enumerate().filter(|(_, product)| **product >= 0) {
            let ray = &self.rays[inside];
            let planes = if above == 0 { ray.planes | plane } else { ray.planes };
            cut.rays.push(Ray { vector: ray.vector.clone(), planes });
            for (outside, &below) in on_rays.iter().enumerate() {
                if above > 0 && below < 0 && self.are_adjacent(inside, outside) {
                    let other = &self.rays[outside];
                    cut.rays.push(Ray {
                        vector: combine(-below, &ray.vector, above, &other.vector)?,
                        planes: ray.planes & other.planes | plane,
                    });
                }
            }
            if cut.rays.len() > MOST_RAYS {
                return None;
            }
        }
        Some(cut)
    }

    /// Two rays span a face if no third lies in all the planes that they share.
    fn are_adjacent(&self, first: usize, second: usize) -> bool {
        let shared = self.rays[first].planes & self.rays[second].planes;
        let mut third = 0;
        while third < self.rays.len() {
            if self.rays[third].planes & shared == shared && third != first && third != second {
                return false;
            }
            third += 1;
        }
        true
    }
}

/// The product of a vector and a sparse row.
pub fn product(vector: &[i128], mut row: &[(usize, i128)]) -> Option<i128> {
    let mut sum = 0;
    while let [(axis, factor), rest @ ..] = row {
        if vector[*axis] != 0 {
            sum += bounded(factor.checked_mul(vector[*axis]))?;
        }
        row = rest;
    }
    Some(sum)
}

fn products<'a>(
    vectors: impl Iterator<Item = &'a Vector>,
    row: &[(usize, i128)],
) -> Option<Vec<i128>> {
    vectors.map(|vector| product(vector, row)).collect()
}

#[inline(always)]
fn bounded(value: Option<i128>) -> Option<i128> {
    match value {
        Some(value) if -LARGEST_ENTRY <= value && value <= LARGEST_ENTRY => Some(value),
        _ => None,
    }
}

/// `a * first + b * second`, in lowest terms, for a positive `a`.
fn combine(a: i128, first: &[i128], b: i128, second: &[i128]) -> Option<Vector> {
    let mut sum = first.to_vec();
    if b == 0 {
        return Some(sum);
    }
    let (mut axis, mut divisor) = (0, 0);
    while axis < first.len() {
        if first[axis] != 0 || second[axis] != 0 {
            let entry =
                bounded(a.checked_mul(first[axis]))? + bounded(b.checked_mul(second[axis]))?;
            sum[axis] = entry;
            if divisor != 1 {
                divisor = gcd(divisor, entry);
            }
        }
        axis += 1;
    }
    if divisor > 1 {
        sum.iter_mut().for_each(|entry| *entry /= divisor);
    }
    Some(sum)
}
