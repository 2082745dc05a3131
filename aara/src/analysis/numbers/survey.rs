//! A quick look at each function that a root reaches, to spare the pass where it cannot help.

use super::graph::Kind;
use crate::ir::{FnId, Function, Op, Operator, Program, Statement};
use std::collections::BTreeMap;

/// What a function does, itself or through those that it calls.
#[derive(Clone, Copy, Debug, Default)]
pub struct Traits {
    compares: bool,
    computes: bool,
    /// It makes a size or a cost out of a number.
    converts: bool,
    /// It recurs on a list that another call has made.
    divides: bool,
    /// Its statements, with those of the functions that do not recur put in place of their calls.
    pub size: usize,
    /// The longest chain of recursive groups, each calling the next, that starts with its own.
    pub depth: usize,
}

impl Traits {
    /// Whether ghosts could change what inference finds out about it.
    pub fn is_numeric(self) -> bool {
        self.compares && self.computes || self.converts || self.divides
    }

    fn include(&mut self, other: Self) {
        self.compares |= other.compares;
        self.computes |= other.computes;
        self.converts |= other.converts;
        self.divides |= other.divides;
        self.depth = self.depth.max(other.depth);
    }
}

pub fn survey(program: &Program, root: FnId) -> BTreeMap<FnId, Traits> {
    let mut all: BTreeMap<FnId, Traits> = BTreeMap::new();
    let reachable = program.reachable([root]);
    for group in reachable.chunk_by(|&a, &b| program.in_same_group(a, b)) {
        let mut shared = Traits::default();
        for &member in group {
            let traits = traits(program, member, &all);
            shared.include(traits);
            all.insert(member, traits);
        }
        shared.depth += 1;
        for member in group {
            all.entry(*member).or_default().include(shared);
        }
    }
    all
}

fn traits(program: &Program, id: FnId, known: &BTreeMap<FnId, Traits>) -> Traits {
    let function: &Function = program.function(id);
    let kind = |var| Kind::of(function.type_of(var), &program.types);
    let mut traits = Traits::default();
    // Whether each variable is a call's result, or a part of one.
    let mut is_made = vec![false; function.variables.len()];
    function.body.walk(&mut |statement| {
        traits.size = traits.size.saturating_add(1);
        let (var, op) = match statement {
            Statement::Let { var, op, .. } => (*var, op),
            Statement::Unpack { source, fields } => {
                return fields.iter().for_each(|field| is_made[field.at()] = is_made[source.at()]);
            }
            Statement::Charge { .. } => return traits.converts = true,
            Statement::Tick { .. } => return,
        };
        match op {
            Op::Operator(operator, operands) if kind(operands[0]).is_some_and(Kind::is_number) => {
                match operator {
                    Operator::Test(_) | Operator::Order => traits.compares = true,
                    Operator::Convert => traits.converts |= kind(var) == Some(Kind::Nat),
                    _ => traits.computes = true,
                }
            }
            Op::Primitive(primitive, _) => {
                traits.converts |= primitive.builds_sequence();
                let is_on_sequence = statement.operands().iter().map(|&operand| kind(operand));
                traits.compares |= is_on_sequence.take(1).eq([Some(Kind::Sequence)]);
            }
            Op::Case(scrutinee, arms) => {
                traits.compares |= kind(*scrutinee) == Some(Kind::Nat);
                for field in arms.iter().flat_map(|arm| &arm.fields) {
                    is_made[field.at()] = is_made[scrutinee.at()];
                }
            }
            Op::Call(callee, arguments) if program.in_same_group(id, *callee) => {
                let mut lists = arguments.iter().filter(|&&list| kind(list) == Some(Kind::List));
                traits.divides |= lists.any(|list| is_made[list.at()]);
            }
            Op::Call(callee, _) => {
                is_made[var.at()] = true;
                traits.include(known[callee]);
                if !program.is_recursive(*callee) {
                    traits.size = traits.size.saturating_add(known[callee].size);
                }
            }
            _ => {}
        }
    });
    traits
}
