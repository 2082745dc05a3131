//! Finds the loops that only walk down a value, and change it where they stop.
//!
//! In `y :: insert x rest` the constructor around the call is the one just matched, with the same
//! other fields. So the loop need not take it apart: it moves a `&mut` into the field.

use super::loops::{Jump, visit_exits};
use crate::ir::{Arm, Block, Function, Op, Statement, Var};

/// The parameter that every jump of `function` steps into, if there is one.
pub fn descended(function: &Function, jump: impl Fn(&Block) -> Option<Jump>) -> Option<Var> {
    let mut exits = Vec::new();
    visit_exits(&function.body, &mut |exit| exits.push((exit, jump(exit))));
    // The walk only lends out the value, so a callee could not update its parts in place.
    let stops_simply = |exit: &Block| {
        let mut calls = false;
        exit.walk(&mut |statement| {
            calls |= matches!(statement, Statement::Let { op: Op::Call(..), .. });
        });
        !calls
    };
    let descends = |&parameter: &Var| {
        let arms = arms_on(parameter, &function.body);
        exits.iter().all(|(exit, jump)| match jump {
            Some(jump) => arms.iter().any(|arm| steps_into(arm, parameter, exit, jump)),
            None => stops_simply(exit),
        })
    };
    let jumps = exits.iter().any(|(_, jump)| jump.is_some());
    function
        .parameters()
        .filter(|&parameter| jumps && function.type_of(parameter) == function.result_type())
        .find(descends)
}

/// The arms that match `scrutinee` on the way to an exit.
fn arms_on(scrutinee: Var, block: &Block) -> Vec<&Arm> {
    match block.tail() {
        Some(Op::Case(matched, arms)) if *matched == scrutinee => arms.iter().collect(),
        Some(Op::Case(_, arms)) => {
            arms.iter().flat_map(|arm| arms_on(scrutinee, &arm.body)).collect()
        }
        _ => Vec::new(),
    }
}

fn steps_into(arm: &Arm, parameter: Var, exit: &Block, jump: &Jump) -> bool {
    let [(link, hole)] = jump.links[..] else { return false };
    let Statement::Let { op: Op::Construct(constructor, fields), .. } = &exit.statements[link]
    else {
        return false;
    };
    let mut matched = fields.clone();
    matched[hole] = exit.statements[jump.call].operands()[parameter.at()];
    arm.constructor == Some(*constructor) && arm.fields == matched
}
