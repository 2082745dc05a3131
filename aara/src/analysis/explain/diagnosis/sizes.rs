//! Values that are too large: those of unknown size, and those that a loop lets grow.

use super::Inquiry;
use crate::analysis::explain::calls::{Binding, Call, bindings};
use crate::analysis::explain::cause::{Carrier, Cause, Doubled, Source};
use crate::analysis::explain::variant::Variant;
use crate::base::Span;
use crate::ir::{FnId, Op, Operator, Primitive, Shape, Statement, Var};
use std::collections::{BTreeMap, BTreeSet};

/// How many accumulators, and how many values with several uses, are tried in one loop.
const MOST_SUSPECTS: usize = 6;

/// A variable, and where it gets its value.
#[derive(Clone, Copy)]
struct Value {
    function: FnId,
    var: Var,
    span: Span,
}

/// An operation, and the position of one of its operands.
type Use<'a> = (Binding<'a>, usize);

impl<'a> Inquiry<'a> {
    /// The first of `values` at which `goal` gets a bound, if one after another is made small.
    fn decisive(&self, values: &[Value], goal: &Variant<'a>) -> Option<usize> {
        let suffices = |count: usize| {
            let mut variant = goal.clone();
            values[..count].iter().for_each(|value| variant.shrink(value.function, value.var));
            self.has_bound(variant)
        };
        if values.is_empty() || !suffices(values.len())? {
            return None;
        }
        Some(Self::fewest(values.len(), suffices)? - 1)
    }

    /// A value of unknown size under `scope`, without which `goal` has a bound.
    pub fn unknown_size(&self, scope: FnId, goal: &Variant<'a>) -> Option<Cause> {
        let mut suspects = Vec::new();
        for id in self.program.reachable([scope]) {
            let function = self.program.function(id);
            for Binding { var, op, span, .. } in bindings(self.program, id) {
                let source = source(op).filter(|_| self.has_size(function.type_of(var)));
                suspects.extend(source.map(|source| (Value { function: id, var, span }, source)));
            }
            for var in &self.elements(id) | &self.payloads(id) {
                let span = function.variables[var.at()].span;
                if self.program.types[function.type_of(var)].shape == Shape::Int {
                    suspects.push((Value { function: id, var, span }, Source::Element));
                }
            }
        }
        suspects.sort_by_key(|(_, source)| *source == Source::Element);
        let (values, sources): (Vec<Value>, Vec<Source>) = suspects.into_iter().unzip();
        let guilty = self.decisive(&values, goal)?;
        let Value { function, var, span } = values[guilty];
        Some(Cause::UnknownSize { value: self.named(function, var, span), source: sources[guilty] })
    }

    /// The variables of `id` that a pattern takes out of a recursive type.
    pub fn elements(&self, id: FnId) -> BTreeSet<Var> {
        let (function, mut found) = (self.program.function(id), BTreeSet::new());
        function.body.walk(&mut |statement| {
            let fields = match statement {
                Statement::Unpack { fields, .. } => fields.clone(),
                _ => statement.arms().iter().flat_map(|arm| arm.fields.clone()).collect(),
            };
            let is_inside = |source| {
                found.contains(source) || self.indices.is_recursive(function.type_of(*source))
            };
            if statement.operands().first().is_some_and(is_inside) {
                found.extend(fields);
            }
        });
        found
    }

    /// The variables of `id` that a match takes out of a parameter.
    fn payloads(&self, id: FnId) -> BTreeSet<Var> {
        let (function, mut found) = (self.program.function(id), BTreeSet::new());
        function.body.walk(&mut |statement| {
            if statement.operands().first().is_some_and(|source| source.at() < function.arity) {
                found.extend(statement.arms().iter().flat_map(|arm| &arm.fields));
            }
        });
        found
    }

    /// What the loop at `entry` lets grow, so that `goal` has no bound.
    pub fn growth(&self, entry: FnId, goal: &Variant<'a>) -> Option<Cause> {
        let calls = self.recursive_calls(entry);
        let carrier = self.accumulator(&calls, goal).or_else(|| self.result(&calls, goal))?;
        Some(Cause::Growth { carrier, doubled: self.doubled(entry, goal) })
    }

    /// A parameter that would do no harm if it were passed on unchanged.
    fn accumulator(&self, calls: &[Call<'a>], goal: &Variant<'a>) -> Option<Carrier> {
        let mut suspects = Vec::new();
        for call in calls {
            let (caller, callee) =
                (self.program.function(call.caller), self.program.function(call.callee));
            let elements = self.elements(call.caller);
            for (position, argument) in call.arguments.iter().enumerate() {
                let parameter = &callee.variables[position];
                let own = caller.parameters().find(|own| {
                    let variable = &caller.variables[own.at()];
                    let is_same = if call.caller == call.callee {
                        own.at() == position
                    } else {
                        variable.name == parameter.name
                    };
                    is_same && variable.ty == parameter.ty
                });
                let is_new = argument.at() >= caller.arity && !elements.contains(argument);
                suspects.extend(
                    own.filter(|_| is_new && self.has_size(parameter.ty))
                        .map(|own| (call, position, own)),
                );
            }
        }
        let &(call, _, own) =
            suspects.iter().take(MOST_SUSPECTS).find(|&&(call, position, own)| {
                let mut unchanged = goal.clone();
                unchanged.replace_operand(call.caller, call.binding.var, position, own);
                self.passes(unchanged)
            })?;
        let is_users = self.is_users(call.caller, call.binding.span);
        let of = self.start_of(call.caller).name.filter(|_| !is_users);
        Some(Carrier::Accumulator {
            parameter: self.named(call.caller, own, call.binding.span),
            of,
        })
    }

    /// A recursive result that would do no harm if it were small.
    fn result(&self, calls: &[Call<'a>], goal: &Variant<'a>) -> Option<Carrier> {
        let is_passed_on = |call: &Call<'a>| {
            let last = call.binding.branches.last().map(|branch| &branch.arms[branch.taken].body);
            last.unwrap_or(&self.program.function(call.caller).body).result == call.binding.var
                && calls.len() > 1
        };
        let mut calls: Vec<&Call<'a>> = calls.iter().collect();
        calls.sort_by_key(|call| {
            (!self.is_users(call.caller, call.binding.span), is_passed_on(call))
        });
        let value = |call: &&Call<'a>| Value {
            function: call.caller,
            var: call.binding.var,
            span: call.binding.span,
        };
        let mut values: Vec<Value> = calls.iter().map(value).collect();
        values.retain(|value| {
            self.has_size(self.program.function(value.function).type_of(value.var))
        });
        let Value { function, var, span } = values[self.decisive(&values, goal)?];
        Some(Carrier::Result(self.named(function, var, span)))
    }

    /// A value in the loop at `entry` that could be used in any one place, but not in all.
    fn doubled(&self, entry: FnId, goal: &Variant<'a>) -> Option<Doubled> {
        let functions = self.program.reachable([entry]).into_iter().rev();
        let shared = functions
            .flat_map(|id| self.shared(id).into_iter().map(move |(var, uses)| (id, var, uses)));
        let (id, var, uses) = shared.take(MOST_SUSPECTS).find(|(id, var, uses)| {
            (0..uses.len()).all(|kept| {
                let mut once = goal.clone();
                for (_, (user, position)) in
                    uses.iter().enumerate().filter(|(other, _)| *other != kept)
                {
                    once.shrink_operand(*id, user.var, *position, *var);
                }
                self.passes(once)
            })
        })?;
        let uses: Vec<Span> = uses.iter().map(|(user, _)| user.span).collect();
        Some(Doubled { name: self.named(id, var, uses[0]).name, uses })
    }

    /// The variables that one run of `id` passes on several times, each with those operands.
    fn shared(&self, id: FnId) -> BTreeMap<Var, Vec<Use<'a>>> {
        let mut uses: BTreeMap<Var, Vec<Use<'a>>> = BTreeMap::new();
        for binding in
            bindings(self.program, id).into_iter().filter(|binding| self.is_users(id, binding.span))
        {
            let (Op::Call(_, operands)
            | Op::Construct(_, operands)
            | Op::Operator(Operator::Add, operands)
            | Op::Primitive(Primitive::Append, operands)) = binding.op
            else {
                continue;
            };
            for (position, &operand) in operands.iter().enumerate() {
                uses.entry(operand).or_default().push((binding.clone(), position));
            }
        }
        uses.retain(|&var, _| self.has_size(self.program.function(id).type_of(var)));
        let on_one_path = uses.into_iter().map(|(var, uses)| (var, most_on_one_path(&uses)));
        on_one_path.filter(|(_, uses)| uses.len() > 1).collect()
    }
}

fn most_on_one_path<'a>(uses: &[Use<'a>]) -> Vec<Use<'a>> {
    let from = |first: usize| {
        let mut path: Vec<Use<'a>> = Vec::new();
        for next in &uses[first..] {
            if path.iter().all(|(earlier, _)| earlier.coincides_with(&next.0)) {
                path.push(next.clone());
            }
        }
        path
    };
    (0..uses.len().min(MOST_SUSPECTS)).map(from).max_by_key(Vec::len).unwrap_or_default()
}

/// Why nothing may be known about the size of what `op` gives.
fn source(op: &Op) -> Option<Source> {
    use Operator::*;
    match op {
        Op::Extern(..) => Some(Source::Extern),
        Op::Foreign(_) => Some(Source::Foreign),
        Op::Primitive(Primitive::Get, _) => Some(Source::Array),
        Op::Primitive(Primitive::Read, _) => Some(Source::Reference),
        Op::Primitive(Primitive::Unknown, _) => Some(Source::Unknown),
        Op::Operator(
            BitAnd | BitOr | BitXor | ShiftLeft | ShiftRight | ShiftRightSigned | Convert,
            _,
        ) => Some(Source::Arithmetic),
        _ => None,
    }
}
