//! Removes from a routine what can tell the analysis nothing. Each change only allows more runs.

use super::flow::BlockId;
use super::routine::{Block, Exit, Op, Operand, Routine, Step, Test, Var, holds};
use super::sums::recompute_sums;
use crate::ir::Operator;

pub fn prune(routine: &mut Routine) {
    const MOST_ROUNDS: usize = 12;
    for _ in 0..MOST_ROUNDS {
        let is_changed =
            [remove_constant_parameters, remove_useless, decide_repeated_tests, shorten_paths]
                .map(|pass| pass(routine));
        if !is_changed.contains(&true) {
            break;
        }
    }
    recompute_sums(routine);
    remove_useless(routine);
}

/// Empties the blocks that nothing leads to, and gives each block's predecessors.
fn reachable(routine: &mut Routine) -> Vec<Vec<BlockId>> {
    let predecessors = routine.predecessors();
    for (block, own) in routine.blocks.iter_mut().zip(&predecessors).skip(1) {
        if own.is_empty() {
            *block = Block::default();
        }
    }
    predecessors
}

/// What each predecessor passes to a block that is reached by jumps.
fn arguments<'r>(
    routine: &'r Routine,
    predecessors: &'r [BlockId],
) -> impl Iterator<Item = &'r Vec<Operand>> {
    predecessors.iter().filter_map(|from| match &routine.blocks[from.at()].exit {
        Exit::Goto(_, arguments) => Some(arguments),
        _ => None,
    })
}

/// Replaces each parameter that is always given the same value by that value.
fn remove_constant_parameters(routine: &mut Routine) -> bool {
    let predecessors = reachable(routine);
    let mut same: Vec<Option<Operand>> = vec![None; routine.variables.len()];
    let resolve = |same: &[Option<Operand>], mut operand: Operand| {
        while let Some(next) = operand.var().and_then(|var| same[var.at()]) {
            operand = next;
        }
        operand
    };
    // Parameters that only pass one another round a nest of loops have the one value that enters it.
    let mut sources: Vec<Vec<Operand>> = vec![Vec::new(); routine.variables.len()];
    for (block, from) in routine.blocks.iter().zip(&predecessors) {
        for passed in arguments(routine, from) {
            block
                .parameters
                .iter()
                .zip(passed)
                .for_each(|(parameter, &operand)| sources[parameter.at()].push(operand));
        }
    }
    for parameter in routine.blocks.iter().flat_map(|block| &block.parameters) {
        let (mut seen, mut pending, mut entering) =
            (vec![*parameter], sources[parameter.at()].clone(), Vec::new());
        while let Some(next) = pending.pop().filter(|_| entering.len() < 2) {
            match resolve(&same, next) {
                Operand::Var(var) if seen.contains(&var) => {}
                Operand::Var(var) if var > *parameter && !sources[var.at()].is_empty() => {
                    seen.push(var);
                    pending.extend(&sources[var.at()]);
                }
                operand => entering.extend((!entering.contains(&operand)).then_some(operand)),
            }
        }
        if let [only] = entering[..] {
            same[parameter.at()] = Some(only);
        }
    }
    let is_changed = keep_parameters(routine, &predecessors, |var| same[var.at()].is_none());
    for block in routine.blocks.iter_mut().filter(|_| is_changed) {
        block.substitute(&|operand| resolve(&same, operand));
    }
    is_changed
}

/// Removes the other parameters of the blocks that are jumped to. Whether there were any.
fn keep_parameters(
    routine: &mut Routine,
    predecessors: &[Vec<BlockId>],
    is_kept: impl Fn(Var) -> bool,
) -> bool {
    let mut is_changed = false;
    for (at, from) in predecessors.iter().enumerate() {
        let kept: Vec<bool> =
            routine.blocks[at].parameters.iter().map(|&parameter| is_kept(parameter)).collect();
        if !kept.contains(&false) || arguments(routine, from).next().is_none() {
            continue;
        }
        is_changed = true;
        routine.blocks[at].parameters.retain(|&parameter| is_kept(parameter));
        for from in from {
            if let Exit::Goto(_, arguments) = &mut routine.blocks[from.at()].exit {
                let mut kept = kept.iter();
                arguments.retain(|_| kept.next() == Some(&true));
            }
        }
    }
    is_changed
}

/// Which variables matter. One is *wild* if it is computed from an unknown in a straight line. A
/// test of such a one tells nothing, unless the variable matters for another reason.
struct Usefulness {
    is_live: Vec<bool>,
    is_wild: Vec<bool>,
    is_changing: bool,
}

impl Usefulness {
    fn new(routine: &Routine) -> Self {
        let count = routine.variables.len();
        let mut own =
            Self { is_live: vec![false; count], is_wild: vec![false; count], is_changing: true };
        for step in routine.blocks.iter().flat_map(|block| &block.steps) {
            let is_wild = match step {
                Step::Let(_, Op::Unknown, _) => true,
                Step::Let(_, Op::Arithmetic(_) | Op::Convert, _) => {
                    step.uses().iter().any(|var| own.is_wild[var.at()])
                }
                _ => false,
            };
            step.defines().iter().for_each(|var| own.is_wild[var.at()] = is_wild);
        }
        while std::mem::take(&mut own.is_changing) {
            routine.blocks.iter().rev().for_each(|block| own.visit(routine, block));
        }
        own
    }

    fn visit(&mut self, routine: &Routine, block: &Block) {
        match &block.exit {
            Exit::Goto(target, arguments) => {
                for (parameter, argument) in
                    routine.blocks[target.at()].parameters.iter().zip(arguments)
                {
                    self.mark(argument.var().filter(|_| self.is_live[parameter.at()]));
                }
            }
            exit @ Exit::If(..) if !self.is_telling(&exit.uses()) => {}
            exit => self.mark(exit.uses()),
        }
        for step in block.steps.iter().rev() {
            if self.is_needed(step) {
                self.mark(step.uses());
            }
        }
    }

    fn mark(&mut self, vars: impl IntoIterator<Item = Var>) {
        for var in vars {
            self.is_changing |= !std::mem::replace(&mut self.is_live[var.at()], true);
        }
    }

    fn is_telling(&self, tested: &[Var]) -> bool {
        tested.iter().all(|var| self.is_live[var.at()] || !self.is_wild[var.at()])
    }

    fn is_needed(&self, step: &Step) -> bool {
        let is_live = |operand: &Operand| operand.var().is_some_and(|var| self.is_live[var.at()]);
        match step {
            Step::Tick(..) | Step::Price(..) | Step::Let(_, Op::Call(..), _) => true,
            Step::Within(part, whole) => is_live(part) || part.var().is_none() && is_live(whole),
            // A subtraction lets the whole pay for the part, even if what is left is not used.
            Step::Let(_, Op::Arithmetic(Operator::Subtract), operands)
                if is_live(&operands[1])
                    && operands[1].var().is_some_and(|part| self.is_wild[part.at()]) =>
            {
                true
            }
            Step::Let(vars, ..) => vars.iter().any(|var| self.is_live[var.at()]),
        }
    }
}

fn remove_useless(routine: &mut Routine) -> bool {
    let predecessors = reachable(routine);
    let useful = Usefulness::new(routine);
    let mut is_changed = keep_parameters(routine, &predecessors, |var| useful.is_live[var.at()]);
    for block in &mut routine.blocks {
        let (before, tested) = (block.steps.len(), block.exit.uses());
        block.steps.retain(|step| useful.is_needed(step));
        is_changed |= block.steps.len() != before;
        if let Exit::If(test, _) = &mut block.exit
            && !useful.is_telling(&tested)
        {
            (*test, is_changed) = (Test::Choice, true);
        }
    }
    is_changed
}

/// Skips empty blocks, and drops the branches that are decided or whose arms do the same.
fn shorten_paths(routine: &mut Routine) -> bool {
    let (predecessors, mut is_changed) = (reachable(routine), false);
    for at in (0..routine.blocks.len()).rev() {
        let only = |arm: &BlockId| {
            Some(&routine.blocks[arm.at()]).filter(|arm| arm.steps.is_empty()).map(|arm| &arm.exit)
        };
        let is_alone = |target: &BlockId| predecessors[target.at()].len() == 1;
        let shorter = match &routine.blocks[at].exit {
            Exit::Goto(target, arguments) if arguments.is_empty() && target.at() != at => {
                only(target)
                    .filter(|exit| {
                        matches!(exit, Exit::Fail) || is_alone(target) || is_jump(exit, *target)
                    })
                    .cloned()
            }
            Exit::Goto(target, arguments) if !is_alone(target) => {
                forwarded(routine, &predecessors, *target, arguments)
            }
            Exit::If(Test::Truth(Operand::Truth(truth)), arms) => {
                Some(Exit::Goto(arms[usize::from(!truth)], Vec::new()))
            }
            Exit::If(Test::Compare(comparison, Operand::Number(a), Operand::Number(b)), arms) => {
                Some(Exit::Goto(arms[usize::from(!holds(*comparison, *a, *b))], Vec::new()))
            }
            Exit::If(Test::Choice, [arm, other] | [other, arm])
                if only(other) == Some(&Exit::Fail) =>
            {
                Some(Exit::Goto(*arm, Vec::new()))
            }
            exit @ (Exit::If(..) | Exit::Case(..)) => {
                let (arms, first) = (exit.successors(), only(&exit.successors()[0]));
                let binds = |exit: &Exit| {
                    exit.uses()
                        .iter()
                        .any(|var| routine.blocks[arms[0].at()].parameters.contains(var))
                };
                first
                    .filter(|first| {
                        arms.iter().all(|arm| only(arm) == Some(first)) && !binds(first)
                    })
                    .cloned()
            }
            _ => None,
        };
        if let Some(exit) = shorter {
            (routine.blocks[at].exit, is_changed) = (exit, true);
        }
    }
    is_changed
}

/// The jump that a jump to an empty block comes to, if that one goes round a loop.
fn forwarded(
    routine: &Routine,
    predecessors: &[Vec<BlockId>],
    target: BlockId,
    given: &[Operand],
) -> Option<Exit> {
    let block = &routine.blocks[target.at()];
    let Exit::Goto(next, passed) = &block.exit else { return None };
    // Only there is it certain that nothing further on uses the block's parameters.
    let is_back = *next < target
        && routine.blocks[next.at()].site.is_some()
        && predecessors[next.at()].len() > 1;
    let value = |operand: &Operand| {
        let position =
            block.parameters.iter().position(|&parameter| Some(parameter) == operand.var());
        position.map_or(*operand, |position| given[position])
    };
    (is_back && block.steps.is_empty() && block.site.is_none())
        .then(|| Exit::Goto(*next, passed.iter().map(value).collect()))
}

/// Decides each test that has been made on the only way to it, as a bounds check often has.
fn decide_repeated_tests(routine: &mut Routine) -> bool {
    let (predecessors, mut is_changed) = (reachable(routine), false);
    for at in 0..routine.blocks.len() {
        let Exit::If(test @ (Test::Compare(..) | Test::Truth(_)), arms) = routine.blocks[at].exit
        else {
            continue;
        };
        let only_way = |block: &BlockId| {
            if let [only] = predecessors[block.at()][..] { Some(only) } else { None }
        };
        let mut way = std::iter::successors(Some(BlockId::new(at)), only_way);
        let outcome = way.find_map(|block| match routine.blocks[only_way(&block)?.at()].exit {
            Exit::If(earlier, [then, _]) if earlier == test => Some(block == then),
            _ => None,
        });
        if let Some(outcome) = outcome {
            (routine.blocks[at].exit, is_changed) =
                (Exit::Goto(arms[usize::from(!outcome)], Vec::new()), true);
        }
    }
    is_changed
}

fn is_jump(exit: &Exit, from: BlockId) -> bool {
    matches!(exit, Exit::Goto(target, _) if *target != from)
}
