//! Convex sets given by their generators: images of facts, and joins of these.

use super::affine::Affine;
use super::cone::Cone;
use super::matrix::{Matrix, sparse};
use super::row;
use crate::ir::Var;

/// A convex set over some coordinates. Entry 0 of a vector is a point's denominator, or zero in a
/// direction, and entry `i + 1` is coordinate `i`.
#[derive(Clone, Debug, Default)]
pub struct Hull {
    pub(super) lines: Matrix,
    pub(super) rays: Matrix,
}

impl Hull {
    /// Grows to the least convex set that holds `other` too.
    pub fn absorb(&mut self, other: &Self) {
        self.lines.absorb(&other.lines);
        self.rays.absorb(&other.rays);
    }

    /// The least value of an expression in `coordinates` on the whole points of the set.
    pub fn least(&self, coordinates: &[Var], expression: &Affine) -> Option<i128> {
        let row = row(coordinates, expression);
        if row.len() < expression.terms().len() || !self.lines.is_orthogonal_to(&row) {
            return None;
        }
        Some(self.rays.least(&row)? + expression.constant)
    }

    /// Expressions that are at least zero on the set, and describe it unless it is too intricate.
    /// The equations come first, each as a pair.
    pub fn constraints(&self, coordinates: &[Var]) -> Vec<Affine> {
        let Some(dual) = self.dual(coordinates.len() + 1) else { return Vec::new() };
        let expression = |vector: &[i128]| {
            let terms = sparse(&vector[1..], 1).into_iter();
            Affine::new(terms.map(|(axis, factor)| (coordinates[axis], factor)), vector[0])
        };
        let equations =
            dual.lines.vectors().map(expression).flat_map(|zero| [zero.times(-1), zero]);
        let all = equations.chain(dual.rays.vectors().map(expression));
        all.map(|constraint| constraint.reduced().1)
            .filter(|constraint| constraint.as_constant().is_none() && constraint.is_modest())
            .collect()
    }

    fn dual(&self, dimension: usize) -> Option<Cone> {
        let mut cone = Cone::full(dimension);
        for line in self.lines.vectors() {
            cone = cone.cut(&sparse(line, 1))?.cut(&sparse(line, -1))?;
        }
        self.rays.vectors().try_fold(cone, |cone, ray| cone.cut(&sparse(ray, 1)))
    }
}
