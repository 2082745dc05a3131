//! The calls in a function, and the branches that lead to them.

use crate::base::Span;
use crate::ir::{Arm, Block, FnId, Op, Program, Statement, Var};
use std::collections::{BTreeMap, VecDeque};

/// A `let`, with the branches that it is in.
#[derive(Clone)]
pub struct Binding<'p> {
    pub var: Var,
    pub op: &'p Op,
    pub span: Span,
    /// The outermost first.
    pub branches: Vec<Branch<'p>>,
}

/// One arm of the `case` that defines `result`.
#[derive(Clone, Copy)]
pub struct Branch<'p> {
    pub result: Var,
    pub scrutinee: Var,
    pub arms: &'p [Arm],
    pub taken: usize,
    pub span: Span,
}

#[derive(Clone)]
pub struct Call<'p> {
    pub caller: FnId,
    pub callee: FnId,
    pub arguments: &'p [Var],
    pub binding: Binding<'p>,
}

impl Binding<'_> {
    /// Whether one run of the body can reach both.
    pub fn coincides_with(&self, other: &Self) -> bool {
        let mut pairs = self.branches.iter().zip(&other.branches);
        !pairs.any(|(a, b)| a.result == b.result && a.taken != b.taken)
    }
}

/// Every `let` of a function, in order.
pub fn bindings(program: &Program, function: FnId) -> Vec<Binding<'_>> {
    fn collect<'p>(block: &'p Block, branches: &mut Vec<Branch<'p>>, found: &mut Vec<Binding<'p>>) {
        for statement in &block.statements {
            let &Statement::Let { var, ref op, span } = statement else { continue };
            found.push(Binding { var, op, span, branches: branches.clone() });
            let &Op::Case(scrutinee, ref arms) = op else { continue };
            for (taken, arm) in arms.iter().enumerate() {
                branches.push(Branch { result: var, scrutinee, arms, taken, span });
                collect(&arm.body, branches, found);
                branches.pop();
            }
        }
    }
    let mut found = Vec::new();
    collect(&program.function(function).body, &mut Vec::new(), &mut found);
    found
}

pub fn calls(program: &Program, caller: FnId) -> Vec<Call<'_>> {
    let all = bindings(program, caller).into_iter().filter_map(|binding| match binding.op {
        Op::Call(callee, arguments) => Some(Call { caller, callee: *callee, arguments, binding }),
        _ => None,
    });
    all.collect()
}

/// The shortest chain of calls from one function to each that it reaches.
pub struct Routes<'p> {
    /// The last call of each chain.
    arrivals: BTreeMap<FnId, Call<'p>>,
}

impl<'p> Routes<'p> {
    pub fn new(program: &'p Program, root: FnId) -> Self {
        let (mut arrivals, mut pending) = (BTreeMap::new(), VecDeque::from([root]));
        while let Some(caller) = pending.pop_front() {
            for call in calls(program, caller) {
                if call.callee != root && !arrivals.contains_key(&call.callee) {
                    pending.push_back(call.callee);
                    arrivals.insert(call.callee, call);
                }
            }
        }
        Self { arrivals }
    }

    /// The calls that lead to `function`, the last first.
    pub fn back_from(&self, function: FnId) -> impl Iterator<Item = &Call<'p>> {
        std::iter::successors(self.arrivals.get(&function), |call| self.arrivals.get(&call.caller))
    }
}
