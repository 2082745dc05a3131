//! Jumps and branches that change nothing.

use super::reachable;
use crate::front::rust::translate::flow::BlockId;
use crate::front::rust::translate::routine::{Exit, Operand, Routine, Step, Test, Var, holds};
use std::collections::BTreeSet;

/// Skips empty blocks, and drops the branches that are decided or whose arms do the same.
pub fn shorten_paths(routine: &mut Routine) -> bool {
    let (predecessors, mut is_changed) = (reachable(routine), false);
    let free = routine.free_variables();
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
            Exit::Goto(target, arguments) if !is_alone(target) && target.at() != at => {
                forwarded(routine, &free, *target, arguments)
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
            Exit::If(Test::Choice, arms) => wider(routine, *arms)
                .or_else(|| dearer(routine, *arms))
                .map(|arm| Exit::Goto(arm, Vec::new())),
            _ => None,
        };
        if let Some(exit) = shorter {
            (routine.blocks[at].exit, is_changed) = (exit, true);
        }
    }
    is_changed
}

/// The arm of a choice that leads to all that the other does, as with the tests of a long pattern.
fn wider(routine: &Routine, arms: [BlockId; 2]) -> Option<BlockId> {
    let [a, b] = arms.map(|arm| destinations(routine, arm));
    let covers = |wide: &[_], narrow: &[_]| narrow.iter().all(|own| wide.contains(own));
    if covers(&a, &b) { Some(arms[0]) } else { covers(&b, &a).then_some(arms[1]) }
}

/// The jumps that `start` comes to by free choices alone.
fn destinations(routine: &Routine, start: BlockId) -> Vec<(BlockId, &[Operand])> {
    const MOST_CHOICES: usize = 32;
    let (mut all, mut pending, mut choices) = (Vec::new(), vec![start], 0);
    while let Some(at) = pending.pop() {
        let block = &routine.blocks[at.at()];
        choices += 1;
        let is_empty = block.steps.is_empty() && block.site.is_none() && choices < MOST_CHOICES;
        match &block.exit {
            Exit::If(Test::Choice, arms) if is_empty => pending.extend(arms),
            Exit::Goto(next, arguments) if is_empty && arguments.is_empty() => pending.push(*next),
            Exit::Goto(next, arguments) if is_empty => all.push((*next, &arguments[..])),
            _ => all.push((at, &[])),
        }
    }
    all
}

/// The arm that does what the other does, and pays something first.
fn dearer(routine: &Routine, arms: [BlockId; 2]) -> Option<BlockId> {
    let [a, b] = arms.map(|arm| &routine.blocks[arm.at()]);
    let only_pays = a.steps.iter().chain(&b.steps).all(|step| matches!(step, Step::Tick(..)));
    let empty = [a, b].iter().position(|arm| arm.steps.is_empty())?;
    (only_pays && a.exit == b.exit).then_some(arms[1 - empty])
}

/// The jump that a jump to an empty block comes to. A loop that starts with another, as one over
/// `filter` does, becomes part of that.
fn forwarded(
    routine: &Routine,
    free: &[BTreeSet<Var>],
    target: BlockId,
    given: &[Operand],
) -> Option<Exit> {
    let block = &routine.blocks[target.at()];
    let Exit::Goto(next, passed) = &block.exit else { return None };
    let is_used_later = block.parameters.iter().any(|own| free[next.at()].contains(own));
    let value = |operand: &Operand| {
        let position = block.parameters.iter().position(|&own| Some(own) == operand.var());
        position.map_or(*operand, |position| given[position])
    };
    let keeps_head = block.site.is_none() || routine.blocks[next.at()].site.is_some();
    (keeps_head && *next != target && block.steps.is_empty() && !is_used_later)
        .then(|| Exit::Goto(*next, passed.iter().map(value).collect()))
}

fn is_jump(exit: &Exit, from: BlockId) -> bool {
    matches!(exit, Exit::Goto(target, _) if *target != from)
}
