//! Polyhedral cones, by the double description method.
//!
//! The same procedure turns constraints into generators and generators into constraints.

use super::matrix::{Matrix, Row};

/// The sums of any multiples of the lines and of non-negative multiples of the rays.
#[derive(Clone, Debug, Default)]
pub struct Cone {
    pub lines: Matrix,
    pub rays: Matrix,
    /// For each ray, one bit for each cut in whose plane it lies.
    planes: Vec<u128>,
    cuts: u32,
}

const MOST_RAYS: usize = 80;

impl Cone {
    /// The whole space.
    pub fn full(dimension: usize) -> Self {
        let mut cone = Self::default();
        cone.extend(dimension);
        cone
    }

    /// Adds unconstrained coordinates.
    pub fn extend(&mut self, more: usize) {
        let dimension = self.lines.width + more;
        self.lines = self.lines.widened(dimension, more);
        self.rays = self.rays.widened(dimension, 0);
    }

    /// The part on which the product with `row` is at least zero. `None` if that is too intricate.
    pub fn cut(&self, row: &Row) -> Option<Self> {
        let plane = 1u128.checked_shl(self.cuts)?;
        let (on_lines, on_rays) = (self.lines.products(row)?, self.rays.products(row)?);
        let mut crossing = on_lines.as_slice();
        while let [earlier @ .., 0] = crossing {
            crossing = earlier;
        }
        match crossing {
            [] => self.cut_rays(plane, &on_rays),
            [earlier @ .., last] => self.cut_line(plane, earlier, *last, &on_rays),
        }
    }

    /// The line after the `earlier` ones leaves the plane. It becomes a ray, and moves all the rest
    /// into the plane.
    fn cut_line(
        &self,
        plane: u128,
        earlier: &[i128],
        last: i128,
        on_rays: &[i128],
    ) -> Option<Self> {
        let (mut cut, line) = (self.clone(), self.lines.vector(earlier.len()));
        let (sign, size) = (last.signum(), last.abs());
        for (vectors, products) in [(&mut cut.lines, earlier), (&mut cut.rays, on_rays)] {
            let mut position = 0;
            while position < products.len() {
                if products[position] != 0 {
                    vectors.combine(position, size, -sign * products[position], line)?;
                }
                position += 1;
            }
        }
        let mut planes = cut.planes.as_mut_slice();
        while let [own, rest @ ..] = planes {
            *own |= plane;
            planes = rest;
        }
        cut.lines.remove(earlier.len());
        cut.rays.push(line);
        if sign < 0 {
            cut.rays.combine(on_rays.len(), 1, -2, line)?;
        }
        cut.planes.push(plane - 1);
        cut.cuts += 1;
        Some(cut)
    }

    /// Every line lies in the plane. Each edge from a ray inside to one outside gives a new ray.
    fn cut_rays(&self, plane: u128, products: &[i128]) -> Option<Self> {
        let (mut outside, mut position) = (Vec::new(), 0);
        while position < products.len() {
            if products[position] < 0 {
                outside.push(position);
            }
            position += 1;
        }
        if outside.is_empty() {
            return Some(self.clone());
        }
        let (lines, rays) = (self.lines.clone(), Matrix::new(self.rays.width));
        let mut cut = Self { lines, rays, planes: Vec::new(), cuts: self.cuts + 1 };
        let planes = self.planes.as_slice();
        for inside in 0..products.len() {
            let (ray, above) = (self.rays.vector(inside), products[inside]);
            if above >= 0 {
                cut.rays.push(ray);
                cut.planes.push(if above == 0 { planes[inside] | plane } else { planes[inside] });
            }
            let mut others = if above > 0 { outside.as_slice() } else { &[] };
            while let &[other, ref rest @ ..] = others {
                let shared = planes[inside] & planes[other];
                if is_edge(shared, planes) {
                    cut.rays.push(ray);
                    let new = cut.planes.len();
                    cut.rays.combine(new, -products[other], above, self.rays.vector(other))?;
                    cut.planes.push(shared | plane);
                }
                others = rest;
            }
            if cut.rays.height > MOST_RAYS {
                return None;
            }
        }
        Some(cut)
    }
}

/// Two rays span a face if no third lies in all the planes that they share.
fn is_edge(shared: u128, mut planes: &[u128]) -> bool {
    let mut within = 0;
    while let [next, rest @ ..] = planes
        && within <= 2
    {
        if *next & shared == shared {
            within += 1;
        }
        planes = rest;
    }
    within <= 2
}
