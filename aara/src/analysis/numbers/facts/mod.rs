//! What is known about whole numbers at one place: a convex polyhedron.
//!
//! Everything here errs towards knowing less. A fact that is too intricate to keep is dropped.

mod affine;
mod cone;
mod hull;
mod matrix;

pub use affine::{Affine, LARGEST_COEFFICIENT};
pub use hull::{Description, Hull};

use crate::ir::Var;
use cone::Cone;
use matrix::Rounding;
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
    /// The clauses whose premises have not been shown yet, with the sketch of those.
    waiting: Vec<(Sketch, Rc<Clause>)>,
}

/// A polyhedron over some atoms, as a cone whose coordinate 0 is the constant.
#[derive(Clone)]
struct Factor {
    atoms: Vec<Var>,
    sketch: Sketch,
    constraints: Vec<Rc<Affine>>,
    cone: Cone,
}

/// Some atoms, each as one of a few bits. Sets whose sketches do not meet have no atom in common.
type Sketch = u128;

impl Facts {
    /// These facts and `constraint >= 0`. `None` if that cannot be.
    pub fn and(mut self, constraint: &Affine) -> Option<Self> {
        // What follows only by rounding still cuts off corners, which would spoil a later join.
        if self.lower_bound(constraint, Rounding::Down).is_some_and(|least| least >= 0) {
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
        let sketch = constraint.sketch();
        let parts = self.factors.extract_if(.., |factor| factor.has_any(sketch, &atoms));
        let mut factor = Factor::joining(parts.collect(), &atoms);
        factor.restrict(Rc::new(constraint));
        if factor.cone.rays.vectors().all(|ray| ray[0] == 0) {
            return None;
        }
        let affected = self.waiting.extract_if(.., |(sketch, _)| *sketch & factor.sketch != 0);
        let affected: Vec<_> = affected.map(|(_, clause)| clause).collect();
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
        let sketch = clause.premises.iter().fold(0, |all, premise| all | premise.sketch());
        self.waiting.push((sketch, clause.clone()));
        Some(self)
    }

    /// Whether `expression >= 0` follows.
    pub fn entail(&self, expression: &Affine) -> bool {
        self.least(expression).is_some_and(|least| least >= 0)
    }

    /// A lower bound, if there is one.
    pub fn least(&self, expression: &Affine) -> Option<i128> {
        self.lower_bound(expression, Rounding::Up)
    }

    fn lower_bound(&self, expression: &Affine, rounding: Rounding) -> Option<i128> {
        let (mut sum, mut unseen) = (expression.constant, expression.terms().len());
        let (mut factors, sketch) = (self.factors.as_slice(), expression.sketch());
        while let [earlier @ .., factor] = factors
            && unseen > 0
        {
            factors = earlier;
            if factor.sketch & sketch == 0 {
                continue;
            }
            let row = row(&factor.atoms, expression);
            if !factor.cone.lines.is_orthogonal_to(&row) {
                return None;
            }
            sum += factor.cone.rays.least(&row, rounding)?;
            unseen -= row.len();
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
        let sketch = expression.sketch();
        let related = self.factors.iter().filter(|factor| factor.has_any(sketch, &atoms));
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
            Hull { lines: space.lines, rays: space.rays }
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
        let description = image.map(|image| image.description(&coordinates)).unwrap_or_default();
        let as_bound = |constraint: Affine| {
            let (atom, factor) = constraint.youngest()?;
            (atom == first && factor < 0)
                .then(|| (-factor, constraint.plus_times(-factor, &Affine::atom(first))))
        };
        description.constraints().filter_map(as_bound).collect()
    }

    /// One factor that holds all that is known about `atoms`.
    fn gather(&self, atoms: &[Var]) -> Factor {
        let sketch = sketch(atoms);
        let parts = self.factors.iter().filter(|factor| factor.has_any(sketch, atoms));
        Factor::joining(parts.cloned().collect(), atoms)
    }
}

impl Factor {
    fn full(dimension: usize) -> Self {
        let cone = Cone::full(dimension + 1).cut(&[(0, 1)]).expect("one cut is within all limits");
        Self { atoms: Vec::new(), sketch: 0, constraints: Vec::new(), cone }
    }

    /// All of `parts` in one, which has `atoms` too.
    fn joining(mut parts: Vec<Rc<Self>>, atoms: &[Var]) -> Self {
        parts.sort_by_key(|factor| factor.constraints.len());
        let mut whole = parts.pop().map_or_else(|| Self::full(0), Rc::unwrap_or_clone);
        for part in parts {
            whole.admit(&part.atoms);
            part.constraints.iter().for_each(|constraint| whole.restrict(constraint.clone()));
        }
        whole.admit(atoms);
        whole
    }

    fn has_any(&self, sketch: Sketch, atoms: &[Var]) -> bool {
        self.sketch & sketch != 0 && atoms.iter().any(|&atom| axis(&self.atoms, atom).is_some())
    }

    fn admit(&mut self, atoms: &[Var]) {
        let known = self.atoms.len();
        for &atom in atoms {
            if axis(&self.atoms, atom).is_none() {
                self.atoms.push(atom);
            }
        }
        if self.atoms.len() > known {
            self.sketch |= sketch(atoms);
            self.cone.extend(self.atoms.len() - known);
        }
    }

    fn row_with_constant(&self, expression: &Affine) -> Vec<(usize, i128)> {
        let mut row = row(&self.atoms, expression);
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
        Some(Hull { lines: self.cone.lines.image(&rows)?, rays: self.cone.rays.image(&rows)? })
    }
}

fn sketch(atoms: &[Var]) -> Sketch {
    atoms.iter().fold(0, |all, &atom| all | bit(atom))
}

#[inline(always)]
fn bit(atom: Var) -> Sketch {
    1 << (atom.0 % Sketch::BITS)
}

/// Axis 0 is the constant's.
fn axis(mut atoms: &[Var], atom: Var) -> Option<usize> {
    while let [earlier @ .., last] = atoms {
        if last.0 == atom.0 {
            return Some(atoms.len());
        }
        atoms = earlier;
    }
    None
}

/// The terms of `expression` that are among `atoms`, by their axes.
fn row(atoms: &[Var], expression: &Affine) -> Vec<(usize, i128)> {
    let (mut row, mut terms) = (Vec::new(), expression.terms());
    while let &[(atom, factor), ref rest @ ..] = terms {
        if let Some(axis) = axis(atoms, atom) {
            row.push((axis, factor));
        }
        terms = rest;
    }
    row
}

#[cfg(test)]
mod tests;
