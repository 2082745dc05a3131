//! What has been computed or tested already on the only way to a block, as an index often has.

use super::reachable;
use crate::front::rust::translate::flow::BlockId;
use crate::front::rust::translate::routine::{Exit, Op, Operand, Routine, Step, Test};
use crate::ir::Comparison;

#[derive(Clone, Default)]
struct Known {
    results: Vec<(Op, Vec<Operand>, Operand)>,
    outcomes: Vec<(Test, bool)>,
}

pub fn remove_repeats(routine: &mut Routine) -> bool {
    let (predecessors, mut is_changed) = (reachable(routine), false);
    let mut same: Vec<Option<Operand>> = vec![None; routine.variables.len()];
    let starts = (0..routine.blocks.len()).filter(|&at| at == 0 || predecessors[at].len() > 1);
    let mut pending: Vec<_> = starts.rev().map(|at| (BlockId::new(at), Known::default())).collect();
    while let Some((at, mut known)) = pending.pop() {
        let block = &mut routine.blocks[at.at()];
        let before = block.steps.len();
        block.steps.retain_mut(|step| known.is_new(step, &mut same));
        block.substitute(&|operand| operand.replaced(&same));
        is_changed |= block.steps.len() != before;
        if let Exit::If(test, arms) = block.exit
            && let Some(&(_, outcome)) = known.outcomes.iter().find(|(own, _)| *own == test)
        {
            (block.exit, is_changed) = (Exit::Goto(arms[usize::from(!outcome)], Vec::new()), true);
        }
        for (position, &next) in block.exit.successors().iter().enumerate() {
            if predecessors[next.at()].len() == 1 {
                let mut known = known.clone();
                if let Exit::If(test @ (Test::Compare(..) | Test::Truth(_)), _) = block.exit {
                    known.outcomes.push((test, position == 0));
                }
                pending.push((next, known));
            }
        }
    }
    routine.substitute(&same);
    is_changed
}

impl Known {
    fn is_new(&mut self, step: &mut Step, same: &mut [Option<Operand>]) -> bool {
        step.operands().into_iter().for_each(|operand| *operand = operand.replaced(same));
        match step {
            Step::Let(vars, op @ Op::Arithmetic(_), operands) => {
                let earlier = self.results.iter().find(|own| own.0 == *op && own.1 == *operands);
                same[vars[0].at()] = earlier.map(|own| own.2);
                self.results.push((*op, operands.clone(), Operand::Var(vars[0])));
                same[vars[0].at()].is_none()
            }
            // A difference that has been passed to one call cannot pay for another.
            Step::Let(_, Op::Call(..), _) => {
                self.results.clear();
                true
            }
            Step::Below(index, length) => {
                let fact = (Test::Compare(Comparison::Less, *index, *length), true);
                let is_new = !self.outcomes.contains(&fact);
                self.outcomes.push(fact);
                is_new
            }
            _ => true,
        }
    }
}
