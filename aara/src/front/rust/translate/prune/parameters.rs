//! The parameters of blocks.

use super::reachable;
use crate::front::rust::translate::flow::BlockId;
use crate::front::rust::translate::routine::{Exit, Operand, Routine, Var};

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
pub fn remove_constant_parameters(routine: &mut Routine) -> bool {
    let predecessors = reachable(routine);
    let mut same: Vec<Option<Operand>> = vec![None; routine.variables.len()];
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
            match next.replaced(&same) {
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
    routine.substitute(&same);
    is_changed
}

/// Removes the other parameters of the blocks that are jumped to. Whether there were any.
pub fn keep_parameters(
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
