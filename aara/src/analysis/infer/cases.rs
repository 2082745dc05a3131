//! (M:Case): the scrutinee's potential, shifted by each constructor, must cover that arm's demand.

use super::Rules;
use super::demand::Demand;
use super::derivation::Derivation;
use crate::analysis::lp::{Linear, Solved};
use crate::analysis::potential::{Counting, Index, Monomial};
use crate::base::Rational;
use crate::ir::{Arm, Var};

/// One term of one constructor's demand.
struct Claim {
    /// The factor over everything but the scrutinee and its fields.
    rest: Monomial,
    /// The scrutinee's indices that can pay: passing over its constructor, and selecting it.
    payers: [Option<Index>; 2],
    amount: Linear,
}

impl<'p> Derivation<'_, 'p> {
    pub fn case(
        &mut self,
        result: Var,
        scrutinee: Var,
        arms: &'p [Arm],
        demand: &mut Demand,
    ) -> Solved<()> {
        let on_result = self.take(demand, result)?;
        let ty = self.function.type_of(scrutinee);
        let constructors = &self.inference.program.types[ty].constructors;
        let mut claims = Vec::new();
        for arm in arms {
            self.spend(4 * demand.len())?;
            let form = arm.constructor.map(|constructor| (constructor, &arm.fields[..]));
            let outer = std::mem::replace(&mut self.forms[scrutinee.at()], form);
            let mut before = self.block(&arm.body, demand.clone(), &on_result)?;
            self.resolve_forms(&mut before)?;
            self.pay_deferred(result, &mut before)?;
            self.forms[scrutinee.at()] = outer;
            if let Some(constructor) = arm.constructor {
                self.claim(scrutinee, constructor, &arm.fields, before, &mut claims)?;
                continue;
            }
            for (constructor, declared) in constructors.iter().enumerate() {
                if arms.iter().all(|arm| arm.constructor != Some(constructor)) {
                    let unnamed = self.function.variables.len()
                        ..self.function.variables.len() + declared.fields.len();
                    let fields: Vec<Var> = unnamed.map(Var::new).collect();
                    self.claim(scrutinee, constructor, &fields, before.clone(), &mut claims)?;
                }
            }
        }
        *demand = Demand::default();
        self.settle(scrutinee, claims, demand)
    }

    /// Moves the demand on each value whose form is known to its fields. Arms are joined term by
    /// term, so one that needs `y :: ys` and one that needs `ys` must speak of the same variable.
    pub fn resolve_forms(&mut self, demand: &mut Demand) -> Solved<()> {
        loop {
            self.spend(demand.len())?;
            let forms = self.forms.as_slice();
            let known =
                demand.find_variable(&self.inference.indices, |var| forms[var.at()].is_some());
            let Some((var, Some((constructor, fields)))) = known.map(|var| (var, forms[var.at()]))
            else {
                return Ok(());
            };
            self.construct(var, self.function.type_of(var), constructor, fields, demand)?;
        }
    }

    /// `source` is known to be `constructor(fields)`, so the demand on those moves to it.
    pub fn unpack(
        &mut self,
        source: Var,
        constructor: usize,
        fields: &[Var],
        demand: &mut Demand,
    ) -> Solved<()> {
        let ty = self.function.type_of(source);
        let mut affected = Demand::default();
        if self.inference.indices.is_recursive(ty) {
            std::mem::swap(demand, &mut affected);
        }
        for &field in fields {
            for term in self.take(demand, field)? {
                affected
                    .add(self.inference.indices.with(term.rest, field, term.index), term.amount);
            }
        }
        let mut claims = Vec::new();
        self.claim(source, constructor, fields, affected, &mut claims)?;
        self.settle(source, claims, demand)
    }

    /// Inside an arm the scrutinee *is* its pattern, so using it again loses nothing.
    fn claim(
        &mut self,
        scrutinee: Var,
        constructor: usize,
        fields: &[Var],
        mut demand: Demand,
        claims: &mut Vec<Claim>,
    ) -> Solved<()> {
        let ty = self.function.type_of(scrutinee);
        self.construct(scrutinee, ty, constructor, fields, &mut demand)?;
        self.spend(demand.len() * (6 + fields.len()))?;
        let indices = &mut self.inference.indices;
        let counting = match self.rules {
            Rules { coarse: true, .. } => Counting::Alike,
            Rules { thorough: true, .. } => Counting::WithLeaves,
            _ => Counting::Apart,
        };
        let mut on_fields = vec![Index::CONSTANT; fields.len()];
        for (mut rest, amount) in demand.into_terms() {
            for (index, &field) in on_fields.iter_mut().zip(fields).rev() {
                (*index, rest) = indices.split(rest, field);
            }
            let payers = indices.payers(ty, constructor, &mut on_fields, counting);
            claims.push(Claim { rest, payers: [payers.passing, payers.selecting], amount });
        }
        Ok(())
    }

    fn settle(
        &mut self,
        scrutinee: Var,
        mut claims: Vec<Claim>,
        demand: &mut Demand,
    ) -> Solved<()> {
        let info = &self.inference.program.types[self.function.type_of(scrutinee)];
        let is_choice = info.constructors.len() > 1;
        claims.sort_by_key(|claim| claim.rest.0);
        for group in claims.chunk_by_mut(|a, b| a.rest.0 == b.rest.0) {
            let rest = group[0].rest;
            let is_same = |claim: &Claim| {
                matches!(claim.payers[0], Some(Index::CONSTANT)) && claim.amount == group[0].amount
            };
            if is_choice && group.len() == info.constructors.len() && group.iter().all(is_same) {
                demand.add(rest, std::mem::take(&mut group[0].amount));
            } else {
                self.settle_group(scrutinee, rest, group, demand)?;
            }
        }
        Ok(())
    }

    fn settle_group(
        &mut self,
        scrutinee: Var,
        rest: Monomial,
        claims: &mut [Claim],
        demand: &mut Demand,
    ) -> Solved<()> {
        // Each payer, with the claims that it can pay.
        let mut offers: Vec<(Monomial, usize)> = Vec::new();
        let mut has_choice = vec![false; claims.len()];
        for (position, claim) in claims.iter().enumerate() {
            let before = offers.len();
            for payer in claim.payers {
                let Some(index) = payer else { continue };
                let indices = &mut self.inference.indices;
                // A tag is optional where a constant would do, and one to a monomial is enough.
                let is_second_tag = offers.len() > before
                    && indices.measure(index).tags > 0
                    && indices.total_measure(rest).tags > 0;
                let monomial = indices.with(rest, scrutinee, index);
                if index.is_constant() || !is_second_tag && self.admits(monomial) {
                    offers.push((monomial, position));
                }
            }
            has_choice[position] = offers.len() > before + 1;
            if offers.len() == before {
                self.forbid(&claim.amount)?;
            }
        }
        offers.sort_by_key(|&(monomial, position)| (monomial.0, position));
        let mut supplies = vec![Linear::ZERO; claims.len()];
        for offered in offers.chunk_by(|a, b| a.0.0 == b.0.0) {
            let amount = if offered.iter().any(|&(_, claim)| has_choice[claim]) {
                let unknown = self.signatures.fresh(1);
                offered
                    .iter()
                    .for_each(|&(_, claim)| supplies[claim].add_term(unknown, Rational::ONE));
                Linear::unknown(unknown)
            } else {
                self.largest(
                    offered
                        .iter()
                        .map(|&(_, claim)| std::mem::take(&mut claims[claim].amount))
                        .collect(),
                )?
            };
            demand.add(offered[0].0, amount);
        }
        for (claim, supply) in claims.iter().zip(&supplies) {
            if !supply.is_zero() {
                self.cover(supply, &claim.amount)?;
            }
        }
        Ok(())
    }

    /// The maximum of `amounts`. Only the part in which they differ needs an unknown.
    fn largest(&mut self, mut amounts: Vec<Linear>) -> Solved<Linear> {
        if amounts.len() == 1 {
            return Ok(amounts.remove(0));
        }
        self.spend(amounts.iter().map(Linear::work).sum::<usize>() * 2)?;
        let mut common =
            amounts[1..].iter().fold(amounts[0].clone(), |common, next| common.common_part(next));
        amounts.retain(|amount| *amount != common);
        amounts.dedup();
        if amounts.len() <= 1 {
            return Ok(amounts.pop().unwrap_or(common));
        }
        let excess = self.fresh();
        common.add(&excess);
        amounts.iter().try_for_each(|amount| self.cover(&common, amount))?;
        Ok(common)
    }
}
