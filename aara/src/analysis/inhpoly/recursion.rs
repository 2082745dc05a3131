//! Recognises the paper's encoding of `rec`, however it was spelled.

use super::Kind;
use crate::base::Span;
use crate::ir::{Arm, Block, DataId, FnId, Function, Op, Program, Statement, Var};
use std::collections::{BTreeMap, BTreeSet};

/// `case list { [] => base | y :: ys => let z = self (ys, others unchanged) in step }`.
pub struct Primitive {
    pub list: Var,
    /// The variables that only serve to make the recursive call: its result and its tuples.
    pub plumbing: BTreeSet<Var>,
}

pub fn primitive(program: &Program, id: FnId) -> Result<Primitive, (Span, Kind)> {
    let function = program.function(id);
    let mut calls = Vec::new();
    function.body.walk(&mut |statement| match statement {
        Statement::Let { var, op: Op::Call(callee, arguments), span }
            if program.in_same_group(id, *callee) =>
        {
            calls.push((*var, *callee, arguments, *span));
        }
        _ => {}
    });
    let general = (calls.last().map_or(function.span, |call| call.3), Kind::GeneralRecursion);
    let (&[(result, callee, arguments, _)], Some(Op::Case(list, arms))) =
        (&calls[..], function.body.tail())
    else {
        return Err(general);
    };
    let mut parts = BTreeMap::new();
    for statement in &function.body.statements[..function.body.statements.len() - 1] {
        match statement {
            Statement::Unpack { source, fields } => drop(parts.insert(*source, &fields[..])),
            Statement::Tick { .. } => {}
            Statement::Let { .. } | Statement::Charge { .. } => return Err(general),
        }
    }
    let defines_result =
        |statement: &Statement| matches!(statement, Statement::Let { var, .. } if *var == result);
    let step = arms
        .iter()
        .find(|arm| arm.constructor == Some(1) && arm.body.statements.iter().any(defines_result));
    let (Some(step), true) =
        (step, callee == id && program.types[function.type_of(*list)].is(DataId::LIST))
    else {
        return Err(general);
    };
    let mut matcher = Matcher {
        parts,
        list: *list,
        step,
        plumbing: BTreeSet::from_iter([result]),
        descends: false,
    };
    if !(function
        .parameters()
        .zip(arguments)
        .all(|(parameter, &argument)| matcher.follows(argument, parameter))
        && matcher.descends)
    {
        return Err(general);
    }
    match outer_use(function, step, &matcher.plumbing) {
        Some((var, span)) => {
            Err((span, Kind::StepUsesOuter(function.variables[var.at()].name.clone())))
        }
        None => Ok(Primitive { list: *list, plumbing: matcher.plumbing }),
    }
}

struct Matcher<'a> {
    /// The fields of the parameters that are taken apart.
    parts: BTreeMap<Var, &'a [Var]>,
    list: Var,
    step: &'a Arm,
    plumbing: BTreeSet<Var>,
    descends: bool,
}

impl Matcher<'_> {
    /// Whether `argument` is `parameter`, with at most the list replaced by its tail.
    fn follows(&mut self, argument: Var, parameter: Var) -> bool {
        if parameter == self.list {
            self.descends = argument == self.step.fields[1];
        }
        if parameter == self.list || argument == parameter {
            return true;
        }
        let built = self.step.body.statements.iter().find_map(|statement| match statement {
            Statement::Let { var, op: Op::Construct(_, fields), .. } if *var == argument => {
                Some(fields)
            }
            _ => None,
        });
        let (Some(built), Some(&parts)) = (built, self.parts.get(&parameter)) else { return false };
        self.plumbing.insert(argument);
        built.iter().zip(parts).all(|(&field, &part)| self.follows(field, part))
    }
}

/// A use in the step of a variable from outside it. The tuples of the call count as outside.
fn outer_use(function: &Function, step: &Arm, plumbing: &BTreeSet<Var>) -> Option<(Var, Span)> {
    let mut own: BTreeSet<Var> = step.fields.iter().copied().collect();
    let mut found = None;
    visit(&step.body, &mut own, plumbing, &mut |var, span| {
        found.get_or_insert((var, span.unwrap_or(function.variables[var.at()].span)));
    });
    found
}

fn visit(
    block: &Block,
    own: &mut BTreeSet<Var>,
    plumbing: &BTreeSet<Var>,
    outer: &mut dyn FnMut(Var, Option<Span>),
) {
    for statement in &block.statements {
        let (defined, span) = match statement {
            Statement::Let { var, op, .. } if plumbing.contains(var) => {
                own.extend(matches!(op, Op::Call(..)).then_some(*var));
                continue;
            }
            Statement::Let { var, span, .. } => (std::slice::from_ref(var), Some(*span)),
            Statement::Unpack { fields, .. } => (&fields[..], None),
            Statement::Charge { site, .. } => (&[][..], Some(*site)),
            Statement::Tick { .. } => continue,
        };
        statement
            .operands()
            .iter()
            .filter(|operand| !own.contains(operand))
            .for_each(|&operand| outer(operand, span));
        own.extend(defined);
        for arm in statement.arms() {
            own.extend(&arm.fields);
            visit(&arm.body, own, plumbing, outer);
        }
    }
    if !own.contains(&block.result) {
        outer(block.result, None);
    }
}
