//! Derives a recursive group's bodies until its types stop growing.

use super::demand::{Demand, Term};
use super::derivation::Derivation;
use super::{Inference, Query, Typing};
use crate::analysis::lp::{Linear, Solved, Unknown};
use crate::analysis::potential::{Index, Indices, Monomial};
use crate::ir::FnId;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// All that the typing rules require of a function, before any unknown is eliminated.
pub struct Constraints {
    /// An unknown for each coefficient: the first ones for the output, and the last for the input.
    pub own: Typing<Linear>,
    /// The type at which each call uses its callee's summary. The summary's rows are among `rows`.
    pub calls: Vec<Typing<Linear>>,
    pub rows: Vec<Linear>,
    pub unknowns: usize,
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
    calls: Vec<Typing<Linear>>,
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
            (indices.on_parameters(monomial, arity), self.unknowns - 1)
        });
        entry.1
    }
}

pub(super) fn derive(
    inference: &mut Inference<'_>,
    function: FnId,
    query: &Query,
) -> Solved<Constraints> {
    let unknowns = 1 + query.outputs.len();
    let mut signatures = Signatures { members: BTreeMap::new(), stale: BTreeSet::new(), unknowns };
    let (mut rows, mut calls) = (Vec::new(), Vec::new());
    let (mut input, mut output) = (Vec::new(), Vec::new());
    for (&index, demanded) in query.outputs.iter().zip(1..) {
        output.push((index, Linear::unknown(demanded)));
        if inference.program.is_recursive(function) {
            let own = Linear::unknown(signatures.output(function, index));
            rows.push(own.minus(&Linear::unknown(demanded)));
        } else {
            signatures.member(function).outputs.insert(index, demanded);
        }
    }
    while let Some(member) = signatures.stale.pop_last() {
        derive_body(inference, &mut signatures, query, member)?;
    }
    // A caller may always bring more than the type asks for, so it gets unknowns of its own,
    // which no row limits from above.
    for (monomial, (_, own)) in std::mem::take(&mut signatures.member(function).inputs) {
        let amount = Linear::unknown(signatures.fresh(1));
        rows.push(amount.minus(&Linear::unknown(own)));
        input.push((monomial, amount));
    }
    for member in signatures.members.into_values() {
        rows.extend(member.rows);
        calls.extend(member.calls);
    }
    let own = Typing { function, rules: query.rules, input, output };
    Ok(Constraints { own, calls, rows, unknowns: signatures.unknowns })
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
    let Derivation { rows, calls, .. } = derivation;
    let member = signatures.member(id);
    (member.rows, member.calls) = (rows, calls);
    Ok(())
}
