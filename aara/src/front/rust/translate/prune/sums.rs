//! Computes a sum again where it is used, in place of passing it round a loop.
//!
//! A range has stepped to `i + 1` before its body runs. If an inner loop carried both that and `i`,
//! the analysis would have to find out that they go together.

use crate::front::rust::translate::flow::BlockId;
use crate::front::rust::translate::routine::{Op, Operand, Routine, Step, Var, Variable};
use crate::ir::Operator;
use std::collections::{BTreeMap, BTreeSet};

type Sums = BTreeMap<Var, (Operator, Vec<Operand>)>;

pub fn recompute_sums(routine: &mut Routine) {
    let steps = routine.blocks.iter().flat_map(|block| &block.steps);
    let sums: Sums = steps
        .filter_map(|step| match step {
            Step::Let(
                vars,
                Op::Arithmetic(operator @ (Operator::Add | Operator::Subtract)),
                operands,
            ) => Some((vars[0], (*operator, operands.clone()))),
            _ => None,
        })
        .collect();
    let (predecessors, free) = (routine.predecessors(), routine.free_variables());
    for head in (0..routine.blocks.len()).filter(|&at| predecessors[at].len() > 1) {
        let mut copies =
            Copies { sums: &sums, free: &free[head], steps: Vec::new(), new: BTreeMap::new() };
        for &var in &free[head] {
            copies.copy(var, routine);
        }
        let Copies { steps, new, .. } = copies;
        let mut pending = vec![BlockId::new(head)];
        while let Some(block) = pending.pop().filter(|_| !new.is_empty()) {
            let block = &mut routine.blocks[block.at()];
            block.substitute(&|operand| {
                operand
                    .var()
                    .and_then(|var| new.get(&var))
                    .map_or(operand, |&var| Operand::Var(var))
            });
            pending.extend(
                block.exit.successors().iter().filter(|next| predecessors[next.at()].len() == 1),
            );
        }
        routine.blocks[head].steps.splice(0..0, steps);
    }
}

/// The sums that one function of the translation computes for itself.
struct Copies<'c> {
    sums: &'c Sums,
    free: &'c BTreeSet<Var>,
    steps: Vec<Step>,
    new: BTreeMap<Var, Var>,
}

impl Copies<'_> {
    /// A sum is copied if that needs no more variables than before. A difference may have paid for
    /// something already, unless its operands are still in use too.
    fn copy(&mut self, var: Var, routine: &mut Routine) -> Var {
        let Some((operator, operands)) =
            self.sums.get(&var).filter(|_| !self.new.contains_key(&var))
        else {
            return self.new.get(&var).copied().unwrap_or(var);
        };
        let variables: Vec<Var> = operands.iter().filter_map(|operand| operand.var()).collect();
        let is_step = *operator == Operator::Add && variables.len() == 1;
        if !is_step && !variables.iter().all(|own| self.free.contains(own)) {
            return var;
        }
        let copied = |&operand: &Operand| {
            operand.var().map_or(operand, |own| Operand::Var(self.copy(own, routine)))
        };
        let operands = operands.iter().map(copied).collect();
        let Variable { shape, name } = &routine.variables[var.at()];
        routine.variables.push(Variable { shape: *shape, name: name.clone() });
        let copy = Var::new(routine.variables.len() - 1);
        self.steps.push(Step::Let(vec![copy], Op::Arithmetic(*operator), operands));
        self.new.insert(var, copy);
        copy
    }
}
