//! Derives a recursive group's types, and boils them down to what a caller needs.

use super::demand::{Demand, Term};
use super::derivation::Derivation;
use super::{Inference, Query};
use crate::analysis::lp::{Linear, Solved, Unknown, project};
use crate::analysis::potential::{Index, Indices, Monomial};
use crate::base::Rational;
use crate::ir::FnId;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// All the annotated types of a function. Its unknowns are the constant, then the amounts demanded
/// of the result in the order of the query, then `inner` others.
pub struct Summary {
    pub inputs: Vec<Input>,
    pub rows: Vec<Linear>,
    pub inner: usize,
}

pub struct Input {
    pub monomial: Monomial,
    /// The monomial's index on each parameter.
    pub factors: Rc<[Index]>,
    /// Never negative.
    pub amount: Linear,
}

/// The annotated types of the group being derived. They start empty, and gain an index only when
/// a body demands it; the bodies that this affects are then derived again.
pub(super) struct Signatures {
    members: BTreeMap<FnId, Member>,
    stale: BTreeSet<FnId>,
    unknowns: usize,
}

#[derive(Default)]
struct Member {
    inputs: BTreeMap<Monomial, (Rc<[Index]>, Unknown)>,
    outputs: BTreeMap<Index, Unknown>,
    callers: BTreeSet<FnId>,
    rows: Vec<Linear>,
}

impl Signatures {
    /// The first of `count` new unknowns.
    pub fn fresh(&mut self, count: usize) -> Unknown {
        self.unknowns += count;
        self.unknowns - count
    }

    fn member(&mut self, function: FnId) -> &mut Member {
        self.members.entry(function).or_insert_with(|| {
            self.stale.insert(function);
            Member::default()
        })
    }

    pub fn output(&mut self, function: FnId, index: Index) -> Unknown {
        let next = self.unknowns;
        let unknown = *self.member(function).outputs.entry(index).or_insert_with(|| next);
        if unknown == next {
            self.unknowns += 1;
            self.stale.insert(function);
        }
        unknown
    }

    /// What `function` demands so far. `caller` will be derived again if that grows.
    pub fn inputs(&mut self, function: FnId, caller: FnId) -> Vec<(Rc<[Index]>, Unknown)> {
        let member = self.member(function);
        member.callers.insert(caller);
        member.inputs.values().cloned().collect()
    }

    fn input(
        &mut self,
        function: FnId,
        monomial: Monomial,
        arity: usize,
        indices: &Indices<'_>,
    ) -> Unknown {
        let member = self.members.entry(function).or_default();
        let entry = member.inputs.entry(monomial).or_insert_with(|| {
            self.stale.extend(&member.callers);
            self.unknowns += 1;
            let mut factors = vec![Index::CONSTANT; arity];
            for (parameter, index) in indices.factors_of(monomial) {
                factors[parameter.at()] = index;
            }
            (factors.into(), self.unknowns - 1)
        });
        entry.1
    }
}

pub(super) fn derive(
    inference: &mut Inference<'_>,
    function: FnId,
    query: &Query,
) -> Solved<Summary> {
    let demanded = 1..1 + query.outputs.len();
    let mut signatures =
        Signatures { members: BTreeMap::new(), stale: BTreeSet::new(), unknowns: demanded.end };
    let mut rows = Vec::new();
    for (&index, demanded) in query.outputs.iter().zip(demanded.clone()) {
        if inference.program.is_recursive(function) {
            rows.push(
                Linear::unknown(signatures.output(function, index))
                    .minus(&Linear::unknown(demanded)),
            );
        } else {
            signatures.member(function).outputs.insert(index, demanded);
        }
    }
    while let Some(member) = signatures.stale.pop_last() {
        derive_body(inference, &mut signatures, query, member)?;
    }
    // A caller may always bring more than the type asks for, so it gets unknowns of its own,
    // which no row limits from above.
    let mut inputs = Vec::new();
    let first_input = signatures.unknowns;
    for (monomial, (factors, own)) in std::mem::take(&mut signatures.member(function).inputs) {
        let amount = Linear::unknown(signatures.fresh(1));
        rows.push(amount.minus(&Linear::unknown(own)));
        inputs.push(Input { monomial, factors, amount });
    }
    rows.extend(signatures.members.into_values().flat_map(|member| member.rows));
    let mut kept = vec![false; signatures.unknowns];
    kept[..demanded.end].fill(true);
    kept[first_input..].fill(true);
    let used = compact(&mut rows, &mut inputs, &kept);
    let kept: Vec<bool> = used.iter().map(|&unknown| kept[unknown]).collect();
    let mut rows = project(rows, &kept, &mut inference.indices.budget)?;
    solve_for_inputs(&mut rows, &mut inputs, kept.len());
    let is_demanded: Vec<bool> = (0..kept.len()).map(|unknown| unknown < demanded.end).collect();
    let inner = compact(&mut rows, &mut inputs, &is_demanded).len() - demanded.end;
    Ok(Summary { inputs, rows, inner })
}

fn derive_body(
    inference: &mut Inference<'_>,
    signatures: &mut Signatures,
    query: &Query,
    id: FnId,
) -> Solved<()> {
    let outputs = signatures.member(id).outputs.iter();
    let result: Vec<Term> = outputs
        .map(|(&index, &own)| Term { index, rest: Monomial::ONE, amount: Linear::unknown(own) })
        .collect();
    let mut derivation = Derivation::new(inference, signatures, query.rules, id);
    let function = derivation.function;
    derivation.spend(32)?;
    for (monomial, amount) in
        derivation.block(&function.body, Demand::default(), &result)?.into_terms()
    {
        if derivation.admits(monomial) {
            let own = derivation.signatures.input(
                id,
                monomial,
                function.arity,
                &derivation.inference.indices,
            );
            derivation.cover(&Linear::unknown(own), &amount)?;
        } else {
            derivation.forbid(&amount)?;
        }
    }
    let rows = derivation.rows;
    signatures.member(id).rows = rows;
    Ok(())
}

/// An input in no row is not needed, and one whose only row gives its least value is that value.
/// Most calls then add no unknown and no row to their caller.
fn solve_for_inputs(rows: &mut Vec<Linear>, inputs: &mut Vec<Input>, unknowns: usize) {
    let mut uses = vec![(0, 0); unknowns];
    for (position, row) in rows.iter().enumerate() {
        for (unknown, _) in row.terms() {
            uses[*unknown] = (uses[*unknown].0 + 1, position);
        }
    }
    inputs.retain_mut(|input| {
        let unknown = input.amount.terms()[0].0;
        let (count, position) = uses[unknown];
        if count == 1 && rows[position].has_one_positive_term() {
            let mut row = std::mem::take(&mut rows[position]);
            let own = row.remove(unknown).unwrap_or(Rational::ONE);
            input.amount = row.scaled(&(&Rational::MINUS_ONE / &own));
        }
        count > 0
    });
    rows.retain(|row| !row.is_zero());
}

/// Numbers the unknowns that occur or are `kept` from zero, in order; gives their old numbers.
fn compact(rows: &mut [Linear], inputs: &mut [Input], kept: &[bool]) -> Vec<Unknown> {
    let mut all: Vec<&mut Linear> =
        rows.iter_mut().chain(inputs.iter_mut().map(|input| &mut input.amount)).collect();
    let mut occurs = kept.to_vec();
    for linear in &all {
        for (unknown, _) in linear.terms() {
            occurs[*unknown] = true;
        }
    }
    let (mut old, mut new) = (Vec::new(), vec![0; kept.len()]);
    for unknown in 0..kept.len() {
        if occurs[unknown] {
            new[unknown] = old.len();
            old.push(unknown);
        }
    }
    all.iter_mut().for_each(|linear| linear.renumber(&new));
    old
}
