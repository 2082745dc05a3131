//! Finds the calls whose result is better paid for in the arms of a later `case`.
//!
//! In `let grown = put x l in if c then t else Bin (grown, y, r)`, where `l` is a part of `t`, the
//! potential on `grown` is demanded before the branch. So the first arm pays for `l` twice.

use crate::analysis::potential::Indices;
use crate::ir::{Arm, Block, FnId, Function, Op, Statement, Var};
use std::collections::{BTreeMap, BTreeSet};

/// Where a variable's value comes from.
#[derive(Clone, Copy)]
pub enum Origin<'p> {
    Call {
        callee: FnId,
        arguments: &'p [Var],
    },
    /// It is one of the `fields` of `source`.
    Part {
        source: Var,
        constructor: usize,
        fields: &'p [Var],
    },
    Built(&'p [Var]),
    Other,
}

pub struct Deferrals<'p> {
    origins: Vec<Origin<'p>>,
    /// For each `case`, by its result, the results of the calls that it defers: the latest first.
    by_case: BTreeMap<Var, Vec<Var>>,
}

impl<'p> Deferrals<'p> {
    pub fn new(function: &'p Function, indices: &Indices<'_>) -> Self {
        let mut finder = Finder {
            function,
            indices,
            calls: Vec::new(),
            found: Self {
                origins: vec![Origin::Other; function.variables.len()],
                by_case: BTreeMap::new(),
            },
        };
        finder.block(&function.body);
        finder.found
    }

    pub fn is_empty(&self) -> bool {
        self.by_case.is_empty()
    }

    pub fn at(&self, case: Var) -> &[Var] {
        self.by_case.get(&case).map_or(&[], Vec::as_slice)
    }

    pub fn is_deferred(&self, result: Var) -> bool {
        self.by_case.values().any(|results| results.contains(&result))
    }

    pub fn origin(&self, var: Var) -> Origin<'p> {
        self.origins.get(var.at()).copied().unwrap_or(Origin::Other)
    }

    /// The value that `var` is a part of, and that is itself a part of none.
    pub fn whole(&self, mut var: Var) -> Var {
        while let Origin::Part { source, .. } = self.origin(var) {
            var = source;
        }
        var
    }
}

struct Finder<'a, 'p> {
    function: &'p Function,
    indices: &'a Indices<'a>,
    /// The results of the calls that are in scope, in order.
    calls: Vec<Var>,
    found: Deferrals<'p>,
}

impl<'p> Finder<'_, 'p> {
    /// The variables with a size that `block` uses and does not define.
    fn block(&mut self, block: &'p Block) -> BTreeSet<Var> {
        let (outer_calls, mut used, mut defined) = (self.calls.len(), BTreeSet::new(), Vec::new());
        for statement in &block.statements {
            used.extend(statement.operands().iter().filter(|&&var| self.has_size(var)));
            match statement {
                Statement::Unpack { source, fields } => {
                    self.take_apart(*source, 0, fields);
                    defined.extend(fields);
                }
                Statement::Let { var, op, .. } => {
                    match op {
                        Op::Call(callee, arguments) => {
                            self.found.origins[var.at()] =
                                Origin::Call { callee: *callee, arguments };
                            self.calls.push(*var);
                        }
                        Op::Construct(_, fields) => {
                            self.found.origins[var.at()] = Origin::Built(fields)
                        }
                        Op::Case(scrutinee, arms) => used.extend(self.case(*var, *scrutinee, arms)),
                        _ => {}
                    }
                    defined.push(var);
                }
                Statement::Tick { .. } | Statement::Charge { .. } => {}
            }
        }
        used.extend(self.has_size(block.result).then_some(block.result));
        for var in defined {
            used.remove(var);
        }
        self.calls.truncate(outer_calls);
        used
    }

    fn has_size(&self, var: Var) -> bool {
        self.indices.nesting(self.function.type_of(var)) > 0
    }

    fn take_apart(&mut self, source: Var, constructor: usize, fields: &'p [Var]) {
        for field in fields {
            self.found.origins[field.at()] = Origin::Part { source, constructor, fields };
        }
    }

    fn case(&mut self, result: Var, scrutinee: Var, arms: &'p [Arm]) -> BTreeSet<Var> {
        let mut uses = Vec::new();
        for arm in arms {
            self.take_apart(scrutinee, arm.constructor.unwrap_or(0), &arm.fields);
            uses.push(self.block(&arm.body));
        }
        let everywhere = |var: &Var| uses.iter().all(|used| used.contains(var));
        let mut all: BTreeSet<Var> = uses.iter().flatten().copied().collect();
        let partly_used = all.iter().filter(|var| !self.calls.is_empty() && !everywhere(var));
        let sources: Vec<_> = partly_used.map(|&var| (var, self.sources(var))).collect();
        let mut deferred = BTreeSet::<Var>::new();
        for (new, of_new) in &sources {
            // Some arm uses the old data in place of the new.
            let replaces = |(old, of_old): &(Var, BTreeSet<Var>)| {
                !of_old.contains(&self.found.whole(*new))
                    && !of_old.is_disjoint(of_new)
                    && uses.iter().any(|used| used.contains(old) && !used.contains(new))
            };
            if self.calls.iter().any(|call| of_new.contains(call)) && sources.iter().any(replaces) {
                deferred.extend(of_new);
            }
        }
        let calls = self.calls.iter().rev().filter(|call| deferred.contains(call));
        let calls: Vec<Var> = calls.copied().collect();
        self.found.by_case.extend((!calls.is_empty()).then_some((result, calls)));
        all.retain(|var| !arms.iter().any(|arm| arm.fields.contains(var)));
        all
    }

    /// The whole values with a size that `var` was made from, its own included.
    fn sources(&self, var: Var) -> BTreeSet<Var> {
        let (mut sources, mut pending) = (BTreeSet::new(), vec![var]);
        while let Some(next) = pending.pop() {
            let whole = self.found.whole(next);
            if self.has_size(next)
                && sources.insert(whole)
                && let Origin::Call { arguments: parts, .. } | Origin::Built(parts) =
                    self.found.origin(whole)
            {
                pending.extend(parts);
            }
        }
        sources
    }
}
