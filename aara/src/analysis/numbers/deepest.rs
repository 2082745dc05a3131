//! Costs that are given back, like frames of the stack.
//!
//! A function is *balanced* if it has given back all that it took whenever it returns. Then only
//! the dearest of several calls counts, but inference would have each use up potential of its own.
//! So each such call becomes a choice: to be the one in which the cost peaks, and stop after it,
//! or to go by for free. A bound holds for all choices, and one of them has the original's peak.

use super::graph::Scalars;
use crate::base::{Rational, Span};
use crate::ir::{
    Arm, Block, FnId, Function, Op, Primitive, Program, Statement, TypeId, Var, Variable,
};
use std::collections::BTreeMap;

/// What a function does, itself or through those that it calls.
#[derive(Clone, Copy, Default)]
struct Traits {
    is_unbalanced: bool,
    costs: bool,
    /// It has a cost inside a recursion.
    piles_up: bool,
}

/// A copy of `root` and all that it calls, with such choices. `None` if there would be none.
pub fn deepest(program: &Program, root: FnId) -> Option<(Program, FnId)> {
    let reachable = program.reachable([root]);
    let traits = traits(program, &reachable);
    let is_chosen = |callee: FnId| traits[&callee].piles_up && !traits[&callee].is_unbalanced;
    if !reachable.iter().any(|&function| is_chosen(function)) {
        return None;
    }
    let mut types = program.types.clone();
    let boolean = Scalars::among(&mut types).boolean;
    let positions: BTreeMap<FnId, usize> = reachable.iter().copied().zip(0..).collect();
    let copy =
        |function: FnId, is_free: bool| FnId::new(2 * positions[&function] + usize::from(is_free));
    let mut functions = Vec::new();
    for (&id, is_free) in reachable.iter().flat_map(|id| [(id, false), (id, true)]) {
        let mut function = program.function(id).clone();
        let Function { body, variables, .. } = &mut function;
        Rewriter { variables, boolean, is_free, copy: &copy, is_chosen: &is_chosen }
            .block(body, true);
        functions.push(function);
    }
    Some((Program::new(types, functions), copy(root, false)))
}

fn traits(program: &Program, reachable: &[FnId]) -> BTreeMap<FnId, Traits> {
    let mut all: BTreeMap<FnId, Traits> = BTreeMap::new();
    for group in reachable.chunk_by(|&a, &b| program.in_same_group(a, b)) {
        let mut shared = Traits::default();
        for &member in group {
            let function = program.function(member);
            shared.is_unbalanced |=
                net_cost(&function.body).is_none_or(|net| net.is_some_and(|net| !net.is_zero()));
            shared.costs |= function.ticks(|_, _| true);
            for callee in
                program.callees[member.at()].iter().filter_map(|&id| all.get(&FnId::new(id)))
            {
                shared.is_unbalanced |= callee.is_unbalanced;
                shared.costs |= callee.costs;
                shared.piles_up |= callee.piles_up;
            }
        }
        shared.piles_up |= shared.costs && program.is_recursive(group[0]);
        all.extend(group.iter().map(|&member| (member, shared)));
    }
    all
}

/// The sum of a block's own ticks, or `Some(None)` if it always fails. `None` if the sum varies.
fn net_cost(block: &Block) -> Option<Option<Rational>> {
    let mut net = Rational::ZERO;
    for statement in &block.statements {
        match statement {
            Statement::Tick { amount, .. } => net += amount,
            Statement::Charge { .. } => return None,
            Statement::Let { op: Op::Fail(_), .. } => return Some(None),
            Statement::Let { op: Op::Case(_, arms), .. } => {
                let arms =
                    arms.iter().map(|arm| net_cost(&arm.body)).collect::<Option<Vec<_>>>()?;
                let mut returning = arms.into_iter().flatten();
                let Some(first) = returning.next() else { return Some(None) };
                returning.all(|other| other == first).then(|| net += &first)?;
            }
            Statement::Let { .. } | Statement::Unpack { .. } => {}
        }
    }
    Some(Some(net))
}

struct Rewriter<'a> {
    variables: &'a mut Vec<Variable>,
    boolean: TypeId,
    is_free: bool,
    copy: &'a dyn Fn(FnId, bool) -> FnId,
    is_chosen: &'a dyn Fn(FnId) -> bool,
}

impl Rewriter<'_> {
    fn block(&mut self, block: &mut Block, is_last: bool) {
        let tail = block.tail().filter(|_| is_last).map(|_| block.statements.len() - 1);
        for (position, mut statement) in
            std::mem::take(&mut block.statements).into_iter().enumerate()
        {
            let is_last = Some(position) == tail;
            statement.arms_mut().iter_mut().for_each(|arm| self.block(&mut arm.body, is_last));
            if let Statement::Let { var, op: Op::Call(callee, arguments), span } = &mut statement {
                if !self.is_free && !is_last && (self.is_chosen)(*callee) {
                    block.statements.extend(self.choice(*var, *callee, arguments, *span));
                    continue;
                }
                *callee = (self.copy)(*callee, self.is_free);
            }
            if !self.is_free || statement.cost_site().is_none() {
                block.statements.push(statement);
            }
        }
    }

    fn choice(&mut self, var: Var, callee: FnId, arguments: &[Var], span: Span) -> [Statement; 2] {
        let ty = self.variables[var.at()].ty;
        let [passed, peaked, never, choice] = [ty, ty, ty, self.boolean].map(|ty| {
            self.variables.push(Variable { name: String::new(), ty, span });
            Var::new(self.variables.len() - 1)
        });
        let assign = |var, op| Statement::Let { var, op, span };
        let call =
            |var, is_free| assign(var, Op::Call((self.copy)(callee, is_free), arguments.to_vec()));
        let arm = |constructor, statements, result| Arm {
            constructor: Some(constructor),
            fields: Vec::new(),
            body: Block { statements, result },
        };
        let pass = arm(0, vec![call(passed, true)], passed);
        let peak = arm(1, vec![call(peaked, false), assign(never, Op::Fail(String::new()))], never);
        [
            assign(choice, Op::Primitive(Primitive::Unknown, Vec::new())),
            assign(var, Op::Case(choice, vec![pass, peak])),
        ]
    }
}
