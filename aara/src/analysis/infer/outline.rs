//! What can be told about each function at a glance, to spare the rules that it cannot use.

use super::deferral::Deferrals;
use crate::analysis::potential::Indices;
use crate::ir::{Constant, DataId, FnId, Function, Op, Operator, Program, Statement, Var};
use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::rc::Rc;

pub struct Outline<'p> {
    program: &'p Program,
    /// Which functions can reach a tick.
    has_costs: Vec<bool>,
    /// Which functions can stop without returning, and so tell something by returning.
    may_fail: Vec<bool>,
    /// Each function's `nat` literals.
    literals: Vec<OnceCell<BTreeMap<Var, u64>>>,
    thorough: OnceCell<Thorough<'p>>,
}

/// For each function, what only the thorough rules ask.
struct Thorough<'p> {
    /// Its own, if it has any.
    deferrals: Vec<Option<Rc<Deferrals<'p>>>>,
    /// Whether it, or anything that it calls, has some.
    defers: Vec<bool>,
    /// Whether it reaches data that nests, or a leaf that only those rules count.
    has_deep_data: Vec<bool>,
}

impl<'p> Outline<'p> {
    pub fn new(program: &'p Program) -> Self {
        let may_fail = program.transitively(|function| fails(function, program), either);
        let literals = vec![OnceCell::new(); program.functions.len()];
        Self {
            program,
            has_costs: program.transitively(ticks, either),
            may_fail,
            literals,
            thorough: OnceCell::new(),
        }
    }

    pub fn has_costs(&self, function: FnId) -> bool {
        self.has_costs[function.at()]
    }

    pub fn may_fail(&self, function: FnId) -> bool {
        self.may_fail[function.at()]
    }

    pub fn literal(&self, function: FnId, var: Var) -> Option<u64> {
        let all =
            self.literals[function.at()].get_or_init(|| literals(self.program.function(function)));
        all.get(&var).copied()
    }

    pub fn deferrals(&self, function: FnId, indices: &Indices<'_>) -> Option<Rc<Deferrals<'p>>> {
        self.thorough(indices).deferrals[function.at()].clone()
    }

    pub fn defers(&self, function: FnId, indices: &Indices<'_>) -> bool {
        self.thorough(indices).defers[function.at()]
    }

    pub fn may_gain(&self, function: FnId, indices: &Indices<'_>) -> bool {
        let mut callees = self.program.callees[function.at()].iter();
        callees.any(|&callee| self.may_fail[callee])
            || self.defers(function, indices)
            || self.thorough(indices).has_deep_data[function.at()]
    }

    fn thorough(&self, indices: &Indices<'_>) -> &Thorough<'p> {
        self.thorough.get_or_init(|| {
            let program = self.program;
            let all = program.functions.iter().map(|function| Deferrals::new(function, indices));
            let deferrals: Vec<_> =
                all.map(|own| (!own.is_empty()).then(|| Rc::new(own))).collect();
            let own = deferrals.iter().map(Option::is_some).collect();
            let defers = program.recursion.accumulate(&program.callees, own, either);
            let is_deep = |ty| {
                let mut constructors = 0..program.types[ty].constructors.len();
                indices.nesting(ty) > 1 || constructors.any(|c| indices.is_independent_leaf(ty, c))
            };
            let is_deep: Vec<bool> = program.types.ids().map(is_deep).collect();
            let has_deep_data = program.transitively(
                |function| function.variables.iter().any(|variable| is_deep[variable.ty.at()]),
                either,
            );
            Thorough { deferrals, defers, has_deep_data }
        })
    }
}

fn either(all: &mut bool, one: &bool) {
    *all |= one;
}

fn ticks(function: &Function) -> bool {
    let mut found = false;
    function.body.walk(&mut |statement| found |= statement.cost_site().is_some());
    found
}

fn fails(function: &Function, program: &Program) -> bool {
    let mut found = false;
    function.body.walk(&mut |statement| match statement {
        Statement::Let { op: Op::Fail(_), .. } => found = true,
        Statement::Let { op: Op::Operator(Operator::Subtract, _), var, .. } => {
            found |= program.types[function.type_of(*var)].is(DataId::NAT);
        }
        _ => {}
    });
    found
}

fn literals(function: &Function) -> BTreeMap<Var, u64> {
    let mut found = BTreeMap::new();
    function.body.walk(&mut |statement| {
        if let Statement::Let { var, op: Op::Constant(Constant::Nat(value)), .. } = statement {
            found.insert(*var, *value);
        }
    });
    found
}
