//! Which variables, tests and calls can bear on a cost. Nothing does until it is shown to.

use super::parameters::keep_parameters;
use super::{Routines, reachable};
use crate::front::rust::translate::flow::{BlockId, InstanceId};
use crate::front::rust::translate::routine::{Block, Exit, Op, Operand, Routine, Step, Test, Var};
use crate::ir::Operator;
use std::collections::{BTreeMap, BTreeSet};

/// What is known to matter of the functions that are called.
#[derive(Default)]
struct Calls {
    costly: BTreeSet<InstanceId>,
    parameters: BTreeSet<(InstanceId, usize)>,
    results: BTreeSet<(InstanceId, usize)>,
}

/// A variable is *wild* if it is computed from an unknown in a straight line. A test of such a one
/// tells nothing, unless the variable matters for another reason, or is the limit of a loop.
struct Usefulness {
    /// `None` for the function that a bound is sought for.
    instance: Option<InstanceId>,
    is_live: Vec<bool>,
    is_wild: Vec<bool>,
    /// The youngest parameter of a block that each is computed from.
    carrier: Vec<Option<Var>>,
    /// For each block, the first jump from there on that matters, with the arguments that do.
    landings: Vec<(BlockId, Vec<Operand>)>,
    is_changing: bool,
}

pub fn remove_useless(routines: &mut Routines) -> bool {
    let start = |(&instance, routine): (&Option<InstanceId>, &mut Routine)| {
        reachable(routine);
        (instance, Usefulness::new(instance, routine))
    };
    let mut all: BTreeMap<_, _> = routines.iter_mut().map(start).collect();
    let (mut calls, mut known) = (Calls::default(), None);
    while known.replace(calls.count()) != Some(calls.count()) {
        all.iter_mut().for_each(|(instance, own)| own.settle(&routines[instance], &mut calls));
    }
    let mut is_changed = false;
    for (instance, routine) in routines {
        is_changed |= all[instance].apply(routine, &calls);
    }
    is_changed
}

impl Calls {
    fn count(&self) -> usize {
        self.costly.len() + self.parameters.len() + self.results.len()
    }
}

impl Usefulness {
    fn new(instance: Option<InstanceId>, routine: &Routine) -> Self {
        let count = routine.variables.len();
        let (mut is_wild, mut carrier) = (vec![false; count], vec![None; count]);
        for block in &routine.blocks {
            block.parameters.iter().for_each(|&own| carrier[own.at()] = Some(own));
            for step in &block.steps {
                match step {
                    Step::Let(vars, Op::Unknown, _) => is_wild[vars[0].at()] = true,
                    Step::Let(vars, Op::Arithmetic(_) | Op::Convert, _) => {
                        let uses = step.uses();
                        is_wild[vars[0].at()] = uses.iter().any(|var| is_wild[var.at()]);
                        carrier[vars[0].at()] =
                            uses.iter().filter_map(|var| carrier[var.at()]).max();
                    }
                    _ => {}
                }
            }
        }
        let landings = (0..routine.blocks.len()).map(|at| (BlockId::new(at), Vec::new())).collect();
        Self {
            instance,
            is_live: vec![false; count],
            is_wild,
            carrier,
            landings,
            is_changing: true,
        }
    }

    fn settle(&mut self, routine: &Routine, calls: &mut Calls) {
        self.is_changing = true;
        while std::mem::take(&mut self.is_changing) {
            (0..routine.blocks.len())
                .rev()
                .for_each(|at| self.visit(routine, BlockId::new(at), calls));
        }
        let Some(instance) = self.instance else { return };
        let parameters = routine.blocks[0].parameters.iter().enumerate();
        let live = parameters.filter(|(_, own)| self.is_live[own.at()]);
        calls.parameters.extend(live.map(|(position, _)| (instance, position)));
    }

    fn visit(&mut self, routine: &Routine, at: BlockId, calls: &mut Calls) {
        let block = &routine.blocks[at.at()];
        let mut landing = None;
        match &block.exit {
            Exit::Goto(target, arguments) => {
                let next = &routine.blocks[target.at()];
                let passed = next.parameters.iter().zip(arguments);
                let live: Vec<Operand> = passed
                    .filter(|(own, _)| self.is_live[own.at()])
                    .map(|(_, &given)| given)
                    .collect();
                self.mark(live.iter().filter_map(|given| given.var()));
                let is_passed_through = live.is_empty() && next.site.is_none() && *target > at;
                landing = Some(if is_passed_through {
                    self.landings[target.at()].clone()
                } else {
                    (*target, live)
                });
            }
            Exit::If(..) | Exit::Case(..) if self.is_idle(routine, block) => {
                landing = Some(self.landings[block.exit.successors()[0].at()].clone());
            }
            exit @ Exit::If(..) if !self.is_telling(&exit.uses()) => {}
            Exit::Return(results) => {
                let wanted =
                    results.iter().enumerate().filter(|(at, _)| self.is_wanted(*at, calls));
                let wanted: Vec<Var> = wanted.filter_map(|(_, (result, _))| result.var()).collect();
                self.mark(wanted);
            }
            exit => self.mark(exit.uses()),
        }
        for step in block.steps.iter().rev() {
            if self.is_needed(step, calls) {
                landing = None;
                self.require(step, calls);
            }
        }
        self.landings[at.at()] = landing.unwrap_or((at, Vec::new()));
    }

    fn require(&mut self, step: &Step, calls: &mut Calls) {
        if costs(step, calls) {
            calls.costly.extend(self.instance);
        }
        let Step::Let(results, Op::Call(callee, _), arguments) = step else {
            return self.mark(step.uses());
        };
        let live = results.iter().enumerate().filter(|(_, result)| self.is_live[result.at()]);
        calls.results.extend(live.map(|(position, _)| (*callee, position)));
        let taken = arguments
            .iter()
            .enumerate()
            .filter(|(at, _)| calls.parameters.contains(&(*callee, *at)));
        self.mark(taken.filter_map(|(_, argument)| argument.var()));
    }

    fn mark(&mut self, vars: impl IntoIterator<Item = Var>) {
        for var in vars {
            self.is_changing |= !std::mem::replace(&mut self.is_live[var.at()], true);
        }
    }

    fn is_wanted(&self, result: usize, calls: &Calls) -> bool {
        self.instance.is_some_and(|instance| calls.results.contains(&(instance, result)))
    }

    /// Whether all the arms of a branch come to the same.
    fn is_idle(&self, routine: &Routine, block: &Block) -> bool {
        let arms = block.exit.successors();
        arms.iter().all(|arm| {
            self.landings[arm.at()] == self.landings[arms[0].at()]
                && routine.blocks[arm.at()].parameters.iter().all(|field| !self.is_live[field.at()])
        })
    }

    fn is_telling(&self, tested: &[Var]) -> bool {
        let tame = tested.iter().filter(|var| !self.is_wild[var.at()]);
        let counter = tame.filter_map(|var| self.carrier[var.at()]).max();
        tested
            .iter()
            .all(|&var| self.is_live[var.at()] || !self.is_wild[var.at()] || counter > Some(var))
    }

    fn is_needed(&self, step: &Step, calls: &Calls) -> bool {
        let is_live = |operand: &Operand| operand.var().is_some_and(|var| self.is_live[var.at()]);
        match step {
            _ if costs(step, calls) => true,
            Step::Within(part, whole) => is_live(part) || part.var().is_none() && is_live(whole),
            Step::Below(..) => self.is_telling(&step.uses()),
            // A subtraction lets the whole pay for the part, even if what is left is not used. It also
            // says which of two numbers that matter is the greater.
            Step::Let(_, Op::Arithmetic(Operator::Subtract), operands)
                if is_live(&operands[1])
                    && (is_live(&operands[0])
                        || operands[1].var().is_some_and(|part| self.is_wild[part.at()])) =>
            {
                true
            }
            _ => step.defines().iter().any(|var| self.is_live[var.at()]),
        }
    }

    fn apply(&self, routine: &mut Routine, calls: &Calls) -> bool {
        let mut is_changed = false;
        for at in 0..routine.blocks.len() {
            let is_branch = matches!(routine.blocks[at].exit, Exit::If(..) | Exit::Case(..));
            let is_idle = is_branch && self.is_idle(routine, &routine.blocks[at]);
            let block = &mut routine.blocks[at];
            let (before, tested) = (block.steps.len(), block.exit.uses());
            block.steps.retain(|step| self.is_needed(step, calls));
            is_changed |= is_idle || block.steps.len() != before;
            block.steps.iter_mut().for_each(|step| narrow_call(step, calls));
            match &mut block.exit {
                exit if is_idle => {
                    let arm = exit.successors()[0];
                    *exit = Exit::Goto(arm, Vec::new());
                    routine.blocks[arm.at()].parameters.clear();
                }
                Exit::If(test, _) if !self.is_telling(&tested) => {
                    (*test, is_changed) = (Test::Choice, true)
                }
                Exit::Return(results) => retain_at(results, |at| self.is_wanted(at, calls)),
                _ => {}
            }
        }
        if self.instance.is_some() {
            routine.blocks[0].parameters.retain(|own| self.is_live[own.at()]);
        }
        let predecessors = reachable(routine);
        is_changed | keep_parameters(routine, &predecessors, |var| self.is_live[var.at()])
    }
}

fn costs(step: &Step, calls: &Calls) -> bool {
    match step {
        Step::Let(_, Op::Call(callee, _), _) => calls.costly.contains(callee),
        _ => matches!(step, Step::Tick(..) | Step::Price(..)),
    }
}

fn narrow_call(step: &mut Step, calls: &Calls) {
    if let Step::Let(results, Op::Call(callee, _), arguments) = step {
        retain_at(results, |at| calls.results.contains(&(*callee, at)));
        retain_at(arguments, |at| calls.parameters.contains(&(*callee, at)));
    }
}

fn retain_at<T>(all: &mut Vec<T>, is_kept: impl Fn(usize) -> bool) {
    let mut positions = 0..;
    all.retain(|_| positions.next().is_some_and(&is_kept));
}
