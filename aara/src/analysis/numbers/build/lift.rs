//! Turns bodies that share their variables into functions. What a body takes from the place that
//! calls it becomes further parameters.

use crate::ir::{Block, FnId, Function, Op, Primitive, Statement, Var, Variable};
use std::collections::{BTreeMap, BTreeSet};

pub(super) struct Draft<'p> {
    pub id: FnId,
    /// The function whose name and place it gets.
    pub like: &'p Function,
    pub parameters: Vec<Var>,
    pub body: Block,
}

/// A body must come before those whose variables it uses.
pub(super) fn lift(mut drafts: Vec<Draft<'_>>, variables: &[Variable]) -> Vec<(FnId, Function)> {
    let mut is_used = vec![false; variables.len()];
    drafts.iter_mut().for_each(|draft| remove_unused(&mut draft.body, &mut is_used));
    let defined: Vec<Vec<Var>> = drafts.iter().map(definitions).collect();
    let captures = captures(&drafts, &defined);
    let close = |(draft, defined): (Draft<'_>, Vec<Var>)| {
        let Draft { id, like, parameters, mut body } = draft;
        pass_captures(&mut body, &captures);
        let (parameters, locals) = defined.split_at(parameters.len());
        let order: Vec<Var> =
            parameters.iter().chain(&captures[&id]).chain(locals).copied().collect();
        let positions: BTreeMap<Var, Var> = order.iter().copied().zip((0..).map(Var)).collect();
        body.rename(&|var| positions[&var]);
        let function = Function {
            name: like.name.clone(),
            role: like.role,
            span: like.span,
            extent: like.extent,
            arity: order.len() - locals.len(),
            variables: order.iter().map(|var| variables[var.at()].clone()).collect(),
            body,
            defect: None,
        };
        (id, function)
    };
    drafts.into_iter().zip(defined).map(close).collect()
}

fn remove_unused(block: &mut Block, is_used: &mut [bool]) {
    is_used[block.result.at()] = true;
    let mut kept = Vec::with_capacity(block.statements.len());
    while let Some(mut statement) = block.statements.pop() {
        let is_idle = match &statement {
            Statement::Let {
                var,
                op: Op::Constant(_) | Op::Construct(..) | Op::Primitive(Primitive::Unknown, _),
                ..
            } => !is_used[var.at()],
            _ => false,
        };
        if !is_idle {
            statement.arms_mut().iter_mut().for_each(|arm| remove_unused(&mut arm.body, is_used));
            statement.operands().iter().for_each(|operand| is_used[operand.at()] = true);
            kept.push(statement);
        }
    }
    kept.reverse();
    block.statements = kept;
}

/// The parameters, and then the other variables.
fn definitions(draft: &Draft<'_>) -> Vec<Var> {
    let mut defined = draft.parameters.clone();
    draft.body.walk(&mut |statement| match statement {
        Statement::Let { var, .. } => {
            defined.extend(statement.arms().iter().flat_map(|arm| &arm.fields));
            defined.push(*var);
        }
        Statement::Unpack { fields, .. } => defined.extend(fields),
        Statement::Tick { .. } | Statement::Charge { .. } => {}
    });
    defined
}

fn captures(drafts: &[Draft<'_>], defined: &[Vec<Var>]) -> BTreeMap<FnId, BTreeSet<Var>> {
    let mut captures: BTreeMap<FnId, BTreeSet<Var>> =
        drafts.iter().map(|draft| (draft.id, BTreeSet::new())).collect();
    let mut is_settled = false;
    while !std::mem::replace(&mut is_settled, true) {
        for (draft, defined) in drafts.iter().zip(defined) {
            let mut used = BTreeSet::new();
            draft.body.visit_uses(&mut |var| _ = used.insert(var));
            draft.body.walk(&mut |statement| {
                if let Statement::Let { op: Op::Call(callee, _), .. } = statement {
                    used.extend(captures.get(callee).into_iter().flatten());
                }
            });
            defined.iter().for_each(|var| _ = used.remove(var));
            is_settled &= used == captures[&draft.id];
            captures.insert(draft.id, used);
        }
    }
    captures
}

fn pass_captures(block: &mut Block, captures: &BTreeMap<FnId, BTreeSet<Var>>) {
    for statement in &mut block.statements {
        if let Statement::Let { op: Op::Call(callee, arguments), .. } = statement {
            arguments.extend(captures.get(callee).into_iter().flatten());
        }
        statement.arms_mut().iter_mut().for_each(|arm| pass_captures(&mut arm.body, captures));
    }
}
