//! The sites of a translation in the order in which to blame them for a missing bound: a recursion
//! before what it repeats, a loop before what is inside it, and a callee where it is called.

use super::flow::InstanceId;
use super::prune::Routines;
use super::routine::{Exit, Op, Operand, Routine, Step, Var};
use super::sites::SiteId;
use crate::base::graph::Components;
use crate::ir::Operator;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone)]
pub struct Suspect {
    pub site: SiteId,
    pub kind: Suspicion,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Suspicion {
    /// It costs a constant each time.
    Constant,
    /// It goes round, or costs a size.
    Varying,
    /// That depends on a value of which nothing is known. Its name is empty if it has none.
    Unknown(String),
    Recursion,
}

pub fn suspects(routines: &Routines) -> Vec<Suspect> {
    let position = |callee| routines.keys().position(|own| *own == Some(callee));
    let callees = |routine: &Routine| {
        routine.blocks.iter().flat_map(|block| block.calls()).filter_map(position).collect()
    };
    let groups = Components::new(&routines.values().map(callees).collect::<Vec<_>>());
    let group = |instance: Option<InstanceId>| instance.and_then(position).map(|at| groups.of[at]);
    let (mut all, mut seen, mut pending) = (Vec::new(), BTreeSet::new(), vec![(None, Some(None))]);
    while let Some((suspect, called)) = pending.pop() {
        all.extend(suspect);
        let Some(instance) = called.filter(|&instance| seen.insert(instance)) else { continue };
        let mut own: Vec<_> = sites(&routines[&instance]).into_iter().collect();
        for (_, (kind, callee)) in &mut own {
            if callee.is_some() && group(*callee) == group(instance) {
                *kind = Suspicion::Recursion;
            }
        }
        own.sort_by_key(|(_, (kind, _))| *kind != Suspicion::Recursion);
        let next = own
            .into_iter()
            .rev()
            .map(|(site, (kind, callee))| (Some(Suspect { site, kind }), callee.map(Some)));
        pending.extend(next);
    }
    all
}

/// Whether any size is unknown. Otherwise each free choice of a number has its limit.
pub fn has_unknown_sizes(routines: &Routines) -> bool {
    routines.values().any(|routine| !unknowns(routine).is_empty())
}

/// Each site of a routine, with the function that is called there.
fn sites(routine: &Routine) -> BTreeMap<SiteId, (Suspicion, Option<InstanceId>)> {
    let (unknown, mut all) = (unknowns(routine), BTreeMap::new());
    let by = |vars: Vec<Var>| {
        let name = |var: Var| Some(routine.variables[unknown.get(&var)?.at()].name.clone());
        vars.into_iter().filter_map(name).max().map_or(Suspicion::Varying, Suspicion::Unknown)
    };
    let mut note = |site: SiteId, kind: Suspicion, callee| {
        let known = all.entry(site).or_insert((Suspicion::Constant, None));
        *known = (kind.max(known.0.clone()), known.1.or(callee));
    };
    for block in &routine.blocks {
        block.site.into_iter().for_each(|site| note(site, by(block.exit.uses()), None));
        for step in &block.steps {
            match *step {
                Step::Tick(Operand::Var(amount), site) => note(site, by(vec![amount]), None),
                Step::Tick(_, site) | Step::Price(_, site) => note(site, Suspicion::Constant, None),
                Step::Let(_, Op::Call(callee, site), _) => {
                    note(site, Suspicion::Constant, Some(callee))
                }
                _ => {}
            }
        }
    }
    all
}

/// The numbers that come from one that is unknown and never limited, with that one.
fn unknowns(routine: &Routine) -> BTreeMap<Var, Var> {
    let mut limited = BTreeSet::new();
    for block in &routine.blocks {
        limited.extend(
            block
                .exit
                .uses()
                .into_iter()
                .filter(|_| block.site.is_none() && matches!(block.exit, Exit::If(..))),
        );
        limited.extend(block.steps.iter().filter_map(|step| match step {
            Step::Within(part, _) | Step::Below(part, _) => part.var(),
            Step::Let(_, Op::Arithmetic(Operator::Subtract), operands) => operands[1].var(),
            _ => None,
        }));
    }
    let mut all = BTreeMap::new();
    for (at, block) in routine.blocks.iter().enumerate() {
        for step in &block.steps {
            let Step::Let(vars, op, _) = step else { continue };
            let source = match op {
                Op::Unknown => Some(vars[0]),
                Op::Arithmetic(_) | Op::Convert => {
                    step.uses().iter().find_map(|var| all.get(var).copied())
                }
                _ => None,
            };
            all.extend(
                source.filter(|_| !limited.contains(&vars[0])).map(|source| (vars[0], source)),
            );
        }
        if let Exit::Goto(target, arguments) = &block.exit
            && target.at() > at
        {
            for (&parameter, argument) in
                routine.blocks[target.at()].parameters.iter().zip(arguments)
            {
                let source = argument.var().and_then(|var| all.get(&var).copied());
                all.extend(source.map(|source| (parameter, source)));
            }
        }
    }
    all
}
