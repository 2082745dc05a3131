//! What is known about whole numbers at one place: a convex polyhedron.
//!
//! Everything here errs towards knowing less. A fact that is too intricate to keep is dropped.

mod affine;
mod cone;
mod hull;

pub use affine::{Affine, LARGEST_COEFFICIENT};
pub use hull::Hull;

use crate::ir::Var;
use cone::{Cone, Vector, product};
use std::rc::Rc;

/// If every premise is at least zero, so is every conclusion.
#[derive(Clone, Debug)]
pub struct Clause {
    pub premises: Vec<Affine>,
    pub conclusions: Vec<Affine>,
}

impl Clause {
    pub fn expressions(&self) -> impl Iterator<Item = &Affine> {
        self.premises.iter().chain(&self.conclusions)
    }
}

/// Facts that are not known to contradict each other. Cheap to clone.
#[derive(Clone, Default)]
pub struct Facts {
    /// They share no atom, which keeps each of them small.
    factors: Vec<Rc<Factor>>,
    /// The clauses whose premises have not been shown yet.
    waiting: Vec<Rc<Clause>>,
}

/// A polyhedron over some atoms, as a cone whose coordinate 0 is the constant.
#[derive(Clone)]
struct Factor {
    atoms: Vec<Var>,
    constraints: Vec<Rc<Affine>>,
    cone: Cone,
}

impl Facts {
    /// These facts and `constraint >= 0`. `None` if that cannot be.
    pub fn and(mut self, constraint: &Affine) -> Option<Self> {
        if self.entail(constraint) {
            return Some(self);
        }
        let constraint = constraint.reduced().1;
        if constraint.as_constant().is_some() {
            return None;
        }
        if !constraint.is_modest() {
            return Some(self);
        }
        let atoms: Vec<Var> = constraint.atoms().collect();
        let mut factor = self.gather(&atoms);
        factor.restrict(Rc::new(constraint));
        if factor.cone.rays.iter().all(|ray| ray.vector[0] == 0) {
            return None;
        }
        self.factors.retain(|other| !other.has_any(&atoms));
        let is_affected = |clause: &mut Rc<Clause>| {
            clause.premises.iter().flat_map(Affine::atoms).any(|atom| factor.axis(atom).is_some())
        };
        let affected: Vec<_> = self.waiting.extract_if(.., is_affected).collect();
        self.factors.push(Rc::new(factor));
        affected.iter().try_fold(self, Self::and_clause)
    }

    pub fn and_all<'a>(self, constraints: impl IntoIterator<Item = &'a Affine>) -> Option<Self> {
        constraints.into_iter().try_fold(self, Self::and)
    }

    pub fn and_clause(mut self, clause: &Rc<Clause>) -> Option<Self> {
        if clause.premises.iter().all(|premise| self.entail(premise)) {
            return self.and_all(&clause.conclusions);
        }
        self.waiting.push(clause.clone());
        Some(self)
    }

    /// Whether `expression >= 0` follows.
    pub fn entail(&self, expression: &Affine) -> bool {
        self.least(expression).is_some_and(|least| least >= 0)
    }

    /// A lower bound, if there is one.
    pub fn least(&self, expression: &Affine) -> Option<i128> {
        let (mut sum, mut unseen) = (expression.constant, expression.terms().len());
        for factor in self.factors.iter().rev() {
            if unseen == 0 {
                break;
            }
            let row = factor.row(expression);
            if !row.is_empty() {
                let rays = factor.cone.rays.iter().map(|ray| &ray.vector);
                sum += hull::least(&factor.cone.lines, rays, &row)?;
                unseen -= row.len();
            }
        }
        (unseen == 0).then_some(sum)
    }

    /// An upper bound, if there is one.
    pub fn most(&self, expression: &Affine) -> Option<i128> {
        self.least(&expression.times(-1)).map(|least| -least)
    }

    /// The atoms of `expression`, and all that the facts relate them to.
    pub fn related_atoms(&self, expression: &Affine) -> Vec<Var> {
        let mut atoms: Vec<Var> = expression.atoms().collect();
        let related = self.factors.iter().filter(|factor| factor.has_any(&atoms));
        atoms.extend(related.flat_map(|factor| factor.atoms.clone()).collect::<Vec<_>>());
        atoms.sort();
        atoms.dedup();
        atoms
    }

    /// All the values that `expressions` can take together.
    pub fn image(&self, expressions: &[Affine]) -> Hull {
        let atoms: Vec<Var> = expressions.iter().flat_map(Affine::atoms).collect();
        let image = self.gather(&atoms).image(expressions);
        image.unwrap_or_else(|| {
            let space = Factor::full(expressions.len()).cone;
            Hull { lines: space.lines, rays: space.rays.into_iter().map(|r| r.vector).collect() }
        })
    }

    /// Pairs `(k, u)` with `k * expression <= u`, where `u` has only atoms older than `first`.
    pub fn upper_bounds(&self, expression: &Affine, first: Var) -> Vec<(i128, Affine)> {
        let factor = self.gather(&expression.atoms().collect::<Vec<_>>());
        let ties = factor.constraints.iter().filter(|tie| !tie.is_older_than(first));
        let near = ties.flat_map(|tie| tie.atoms()).chain(expression.atoms());
        let mut coordinates: Vec<Var> = near.filter(|&atom| atom < first).collect();
        coordinates.sort();
        coordinates.dedup();
        let mut expressions: Vec<Affine> = coordinates.iter().copied().map(Affine::atom).collect();
        // `first` is free to name the value of the expression.
        coordinates.push(first);
        expressions.push(expression.clone());
        let image = factor.image(&expressions);
        let constraints = image.map_or(Vec::new(), |image| image.constraints(&coordinates));
        let as_bound = |constraint: Affine| {
            let (atom, factor) = constraint.youngest()?;
            (atom == first && factor < 0)
                .then(|| (-factor, constraint.plus_times(-factor, &Affine::atom(first))))
        };
        constraints.into_iter().filter_map(as_bound).collect()
    }

    /// One factor that holds all that is known about `atoms`.
    fn gather(&self, atoms: &[Var]) -> Factor {
        let mut parts: Vec<_> =
            self.factors.iter().filter(|factor| factor.has_any(atoms)).collect();
        parts.sort_by_key(|factor| factor.constraints.len());
        let mut whole = parts.pop().map_or_else(|| Factor::full(0), |first| (**first).clone());
        for part in parts {
            whole.admit(&part.atoms);
            part.constraints.iter().for_each(|constraint| whole.restrict(constraint.clone()));
        }
        whole.admit(atoms);
        whole
    }
}

impl Factor {
    fn full(dimension: usize) -> Self {
        let cone = Cone::full(dimension + 1).cut(&[(0, 1)]).expect("one cut is within all limits");
        Self { atoms: Vec::new(), constraints: Vec::new(), cone }
    }

    fn axis(&self, atom: Var) -> Option<usize> {
        let (mut atoms, mut axis) = (self.atoms.as_slice(), 1);
        while let [next, rest @ ..] = atoms {
            if next.0 == atom.0 {
                return Some(axis);
            }
            (atoms, axis) = (rest, axis + 1);
        }
        None
    }

    fn has_any(&self, atoms: &[Var]) -> bool {
        atoms.iter().any(|&atom| self.axis(atom).is_some())
    }

    fn admit(&mut self, atoms: &[Var]) {
        let known = self.atoms.len();
        for &atom in atoms {
            if self.axis(atom).is_none() {
                self.atoms.push(atom);
            }
        }
        if self.atoms.len() > known {
            self.cone.extend(self.atoms.len() - known);
        }
    }

    /// The terms of `expression` that belong to this factor.
    fn row(&self, expression: &Affine) -> Vec<(usize, i128)> {
        let mut row = Vec::new();
        for &(atom, factor) in expression.terms() {
            if let Some(axis) = self.axis(atom) {
                row.push((axis, factor));
            }
        }
        row
    }

    fn row_with_constant(&self, expression: &Affine) -> Vec<(usize, i128)> {
        let mut row = self.row(expression);
        row.push((0, expression.constant));
        row
    }

    fn restrict(&mut self, constraint: Rc<Affine>) {
        if let Some(cone) = self.cone.cut(&self.row_with_constant(&constraint)) {
            self.cone = cone;
            self.constraints.push(constraint);
        }
    }

    fn image(&self, expressions: &[Affine]) -> Option<Hull> {
        let mut rows = vec![vec![(0, 1)]];
        rows.extend(expressions.iter().map(|expression| self.row_with_constant(expression)));
        let map = |vector: &Vector| -> Option<Vector> {
            rows.iter().map(|row| product(vector, row)).collect()
        };
        let mut image = Hull {
            lines: self.cone.lines.iter().map(map).collect::<Option<_>>()?,
            rays: self.cone.rays.iter().map(|ray| map(&ray.vector)).collect::<Option<_>>()?,
        };
        image.tidy();
        Some(image)
    }
}

#[cfg(test)]
mod tests;
