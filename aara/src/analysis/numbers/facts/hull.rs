//! Convex sets given by their generators: images of facts, and joins of these.

use super::affine::Affine;
use super::cone::{Cone, Vector, product};
use crate::ir::Var;

/// A convex set over some coordinates. Entry 0 of a vector is a point's denominator, or zero in a
/// direction, and entry `i + 1` is coordinate `i`.
#[derive(Clone, Debug, Default)]
pub struct Hull {
    pub(super) lines: Vec<Vector>,
    pub(super) rays: Vec<Vector>,
}

impl Hull {
    /// Grows to the least convex set that holds `other` too.
    pub fn absorb(&mut self, other: Self) {
        self.lines.extend(other.lines);
        self.rays.extend(other.rays);
        self.tidy();
    }

    pub(super) fn tidy(&mut self) {
        for vectors in [&mut self.lines, &mut self.rays] {
            vectors.retain(|vector| vector.iter().any(|&entry| entry != 0));
            vectors.sort();
            vectors.dedup();
        }
    }

    /// The least value of an expression in `coordinates` on the whole points of the set.
    pub fn least(&self, coordinates: &[Var], expression: &Affine) -> Option<i128> {
        let axis = |atom| coordinates.iter().position(|&other| other == atom).map(|at| at + 1);
        let terms = expression.terms().iter().map(|&(atom, factor)| Some((axis(atom)?, factor)));
        let row = terms.collect::<Option<Vec<_>>>()?;
        Some(least(&self.lines, self.rays.iter(), &row)? + expression.constant)
    }

    /// Expressions that are at least zero on the set, and describe it unless it is too intricate.
    pub fn constraints(&self, coordinates: &[Var]) -> Vec<Affine> {
        let Some(dual) = self.dual(coordinates.len() + 1) else { return Vec::new() };
        let expression = |vector: &Vector| {
            Affine::new(coordinates.iter().copied().zip(vector[1..].iter().copied()), vector[0])
        };
        let equations = dual.lines.iter().map(expression).flat_map(|zero| [zero.times(-1), zero]);
        let all = equations.chain(dual.rays.iter().map(|ray| expression(&ray.vector)));
        all.map(|constraint| constraint.reduced().1)
            .filter(|constraint| constraint.as_constant().is_none() && constraint.is_modest())
            .collect()
    }

    fn dual(&self, dimension: usize) -> Option<Cone> {
        let row = |vector: &Vector, sign: i128| -> Vec<(usize, i128)> {
            let entries = vector.iter().enumerate().filter(|(_, entry)| **entry != 0);
            entries.map(|(axis, entry)| (axis, sign * entry)).collect()
        };
        let lines = self.lines.iter().flat_map(|line| [row(line, 1), row(line, -1)]);
        let mut rows = lines.chain(self.rays.iter().map(|ray| row(ray, 1)));
        rows.try_fold(Cone::full(dimension), |cone, row| cone.cut(&row))
    }
}

/// The least value of `row`, rounded up, on a set that is not empty. `None` if it has none.
pub(super) fn least<'a>(
    lines: &[Vector],
    rays: impl Iterator<Item = &'a Vector>,
    row: &[(usize, i128)],
) -> Option<i128> {
    for line in lines {
        if product(line, row)? != 0 {
            return None;
        }
    }
    let mut least = None;
    for ray in rays {
        let value = match (product(ray, row)?, ray[0]) {
            (..0, 0) => return None,
            (_, 0) => continue,
            (value, 1) => value,
            (value, denominator) => -(-value).div_euclid(denominator),
        };
        if least.is_none_or(|least| value < least) {
            least = Some(value);
        }
    }
    least
}
