//! Products of base polynomials over program variables: the indices of a typing context.

use super::algebra::Combination;
use super::index::{Index, Indices, Measure};
use crate::base::budget::Exhausted;
use crate::base::{Rational, id};
use crate::ir::Var;
use std::rc::Rc;

id!(
    /// An interned list of factors, the latest variable first. Inference goes backwards, so the
    /// variable it is about to remove is nearly always at the front.
    Monomial
);

impl Monomial {
    pub const ONE: Self = Self(0);

    #[inline(always)]
    pub const fn is_one(self) -> bool {
        self.0 == 0
    }
}

#[derive(Clone, Copy)]
pub(super) struct Factor {
    var: Var,
    index: Index,
    rest: Monomial,
    measure: Measure,
}

impl Factor {
    pub const ONE: Self = Self {
        var: Var(0),
        index: Index::CONSTANT,
        rest: Monomial::ONE,
        measure: Measure::CONSTANT,
    };
}

impl Indices<'_> {
    #[inline(always)]
    fn front(&self, monomial: Monomial) -> &Factor {
        &self.factors.as_slice()[monomial.at()]
    }

    #[inline(always)]
    pub fn total_measure(&self, monomial: Monomial) -> Measure {
        self.front(monomial).measure
    }

    /// The latest variable in `monomial` that is `wanted`.
    pub fn find_variable(
        &self,
        mut monomial: Monomial,
        wanted: impl Fn(Var) -> bool,
    ) -> Option<Var> {
        while !monomial.is_one() && !wanted(self.front(monomial).var) {
            monomial = self.front(monomial).rest;
        }
        (!monomial.is_one()).then(|| self.front(monomial).var)
    }

    pub fn factors_of(&self, mut monomial: Monomial) -> Vec<(Var, Index)> {
        let mut factors = Vec::new();
        while !monomial.is_one() {
            let Factor { var, index, rest, .. } = *self.front(monomial);
            factors.push((var, index));
            monomial = rest;
        }
        factors.reverse();
        factors
    }

    /// The index that a monomial over `arity` parameters has on each.
    pub fn on_parameters(&self, monomial: Monomial, arity: usize) -> Rc<[Index]> {
        let mut factors = vec![Index::CONSTANT; arity];
        for (parameter, index) in self.factors_of(monomial) {
            factors[parameter.at()] = index;
        }
        factors.into()
    }

    /// `monomial` times `index` on `var`, which it must not mention.
    pub fn with(&mut self, monomial: Monomial, var: Var, index: Index) -> Monomial {
        if index.is_constant() {
            return monomial;
        }
        let front = *self.front(monomial);
        if !monomial.is_one() && front.var.0 > var.0 {
            let rest = self.with(front.rest, var, index);
            return self.with(rest, front.var, front.index);
        }
        let key = (var.0, index.0, monomial.0);
        if let Some(known) = self.tables.factors.get(key) {
            return Monomial::new(known);
        }
        self.tables.factors.insert(key, self.factors.len());
        let measure = self.measure(index).and(front.measure, monomial.is_one());
        self.factors.push(Factor { var, index, rest: monomial, measure });
        Monomial::new(self.factors.len() - 1)
    }

    #[inline(always)]
    pub fn mentions(&self, mut monomial: Monomial, var: Var) -> bool {
        while self.front(monomial).var.0 > var.0 {
            monomial = self.front(monomial).rest;
        }
        !monomial.is_one() && self.front(monomial).var.0 == var.0
    }

    /// The factor on `var`, and the product of the others.
    pub fn split(&mut self, monomial: Monomial, var: Var) -> (Index, Monomial) {
        let front = *self.front(monomial);
        if monomial.is_one() || front.var.0 < var.0 {
            return (Index::CONSTANT, monomial);
        }
        if front.var.0 == var.0 {
            return (front.index, front.rest);
        }
        let (index, rest) = self.split(front.rest, var);
        (
            index,
            if index.is_constant() { monomial } else { self.with(rest, front.var, front.index) },
        )
    }

    /// Adds to `sum` the product of `monomial`, `scale` and `indices[i]` on each `vars[i]`.
    /// A variable met twice is shared, and its indices multiply.
    pub fn multiply(
        &mut self,
        mut monomial: Monomial,
        scale: Rational,
        (mut vars, mut indices): (&[Var], &[Index]),
        sum: &mut Combination<Monomial>,
    ) -> Result<(), Exhausted> {
        self.budget.spend(4)?;
        while let ([var, more_vars @ ..], [index, more_indices @ ..]) = (vars, indices) {
            (vars, indices) = (more_vars, more_indices);
            if index.is_constant() {
                continue;
            }
            let (present, rest) = self.split(monomial, *var);
            if !present.is_constant() {
                for (merged, ways) in self.product(present, *index)?.iter() {
                    let term = self.with(rest, *var, *merged);
                    self.multiply(term, &scale * ways, (vars, indices), sum)?;
                }
                return Ok(());
            }
            monomial = self.with(monomial, *var, *index);
        }
        sum.push((monomial, scale));
        Ok(())
    }
}
