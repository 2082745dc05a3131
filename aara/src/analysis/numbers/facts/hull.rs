//! Convex sets given by their generators: images of facts, and joins of these.

use super::affine::Affine;
use super::cone::Cone;
use super::matrix::{Matrix, Rounding, sparse};
use super::row;
use crate::ir::Var;

/// A convex set over some coordinates. Entry 0 of a vector is a point's denominator, or zero in a
/// direction, and entry `i + 1` is coordinate `i`.
#[derive(Clone, Debug, Default)]
pub struct Hull {
    pub(super) lines: Matrix,
    pub(super) rays: Matrix,
}

/// Expressions that are at least zero.
#[derive(Default)]
pub struct Description {
    /// Each with its negation.
    pub equations: Vec<Affine>,
    pub inequalities: Vec<Affine>,
}

impl Description {
    pub fn constraints(self) -> impl Iterator<Item = Affine> {
        self.equations.into_iter().chain(self.inequalities)
    }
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
        Some(self.rays.least(&row, Rounding::Up)? + expression.constant)
    }

    /// What holds on the set. That describes it, unless it is too intricate.
    pub fn description(&self, coordinates: &[Var]) -> Description {
        let Some(dual) = self.dual(coordinates.len() + 1) else { return Description::default() };
        let expressions = |vectors: &Matrix| -> Vec<Affine> {
            let all = vectors.vectors().map(|vector| {
                let terms = sparse(&vector[1..], 1).into_iter();
                Affine::new(terms.map(|(axis, factor)| (coordinates[axis], factor)), vector[0])
            });
            all.filter(Affine::is_modest).collect()
        };
        let (mut equations, mut inequalities) = (expressions(&dual.lines), expressions(&dual.rays));
        for position in 0..equations.len() {
            let equation = equations[position].clone();
            let others = equations.iter_mut().enumerate().filter(|(at, _)| *at != position);
            others.for_each(|(_, other)| shorten(other, &equation));
        }
        for equation in &equations {
            inequalities.iter_mut().for_each(|other| shorten(other, equation));
        }
        let tidy = |constraints: Vec<Affine>| {
            let varying = constraints.iter().filter(|it| it.as_constant().is_none());
            varying.map(|constraint| constraint.reduced().1).collect()
        };
        let pairs = equations.into_iter().flat_map(|zero| [zero.times(-1), zero]);
        Description { equations: tidy(pairs.collect()), inequalities: tidy(inequalities) }
    }

    fn dual(&self, dimension: usize) -> Option<Cone> {
        let mut cone = Cone::full(dimension);
        for line in self.lines.vectors() {
            cone = cone.cut(&sparse(line, 1))?.cut(&sparse(line, -1))?;
        }
        self.rays.vectors().try_fold(cone, |cone, ray| cone.cut(&sparse(ray, 1)))
    }
}

/// Adds to `constraint` a multiple of what is `zero`, if that leaves fewer terms.
fn shorten(constraint: &mut Affine, zero: &Affine) {
    if constraint.sketch() & zero.sketch() == 0 {
        return;
    }
    for &(atom, factor) in zero.terms() {
        let Some(&(_, own)) = constraint.terms().iter().find(|term| term.0 == atom) else {
            continue;
        };
        let other = constraint.times(factor.abs()).plus_times(-own * factor.signum(), zero);
        if other.terms().len() < constraint.terms().len() && other.is_modest() {
            *constraint = other;
        }
    }
}
