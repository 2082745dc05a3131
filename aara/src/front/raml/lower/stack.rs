//! The ticks of the `stack` metric. They go in last, because they depend on the call graph.

use crate::base::Rational;
use crate::base::graph::Components;
use crate::ir::{Block, FnId, Function, Op, Statement};
use std::collections::BTreeSet;

/// Makes each call cost 1 until it returns. A tail call on a cycle of tail calls is free, since
/// generated code makes that cycle a loop; it keeps a frame for any other tail call. The call of one of
/// the `adapters` stands for that of its `extern`, so nothing inside it counts.
pub(super) fn count_frames(functions: &mut [Function], adapters: &BTreeSet<FnId>) {
    let tail_calls: Vec<_> =
        functions.iter().map(|function| tail_callees(&function.body)).collect();
    let loops = Components::new(&tail_calls);
    for (caller, function) in functions.iter_mut().enumerate() {
        if !adapters.contains(&FnId::new(caller)) {
            bracket_calls(&mut function.body, &|callee| loops.of[callee.at()] == loops.of[caller]);
        }
    }
}

fn tail_callees(block: &Block) -> Vec<usize> {
    match block.tail() {
        Some(Op::Call(callee, _)) => vec![callee.at()],
        Some(Op::Case(_, arms)) => arms.iter().flat_map(|arm| tail_callees(&arm.body)).collect(),
        _ => Vec::new(),
    }
}

/// `is_jump` says which calls need no frame if they end the block.
fn bracket_calls(block: &mut Block, is_jump: &dyn Fn(FnId) -> bool) {
    let tail = block.tail().map(|_| block.statements.len() - 1);
    for (position, mut statement) in std::mem::take(&mut block.statements).into_iter().enumerate() {
        let is_jump = if Some(position) == tail { is_jump } else { &|_| false };
        for arm in statement.arms_mut() {
            bracket_calls(&mut arm.body, is_jump);
        }
        let site = match &statement {
            Statement::Let { op: Op::Call(callee, _), span, .. } if !is_jump(*callee) => *span,
            Statement::Let { op: Op::Extern(..) | Op::Foreign(_), span, .. } => *span,
            _ => {
                block.statements.push(statement);
                continue;
            }
        };
        let tick = |amount| Statement::Tick { amount, site };
        block.statements.extend([tick(Rational::ONE), statement, tick(-&Rational::ONE)]);
    }
}
