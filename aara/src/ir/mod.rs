//! The core language: first-order, monomorphic, in let-normal form, with flat patterns.
//!
//! The analysis, the interpreter and the code generator all read this one form, so what runs is
//! what was analysed. Each variable is assigned once, and may be used many times.

mod metric;
mod operator;
mod primitive;
mod types;

pub use metric::Metric;
pub use operator::{Comparison, Operator};
pub use primitive::Primitive;
pub use types::{Constructor, DataId, Shape, TypeId, TypeInfo, Types};

use crate::base::graph::Components;
use crate::base::{Diagnostic, Rational, Span, id};
use std::collections::BTreeSet;

id!(FnId);
id!(Var);
id!(
/// A function as it was written, before it is specialised.
DefId
);
id!(
/// A Rust function that the program declares.
ExternId
);

pub struct Program {
    pub types: Types,
    pub functions: Vec<Function>,
    /// The functions that each one calls.
    pub callees: Vec<Vec<usize>>,
    pub recursion: Components,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: String,
    pub role: Role,
    /// Where it is named, and all of its text.
    pub span: Span,
    pub extent: Span,
    /// The first this many variables are its parameters.
    pub arity: usize,
    pub variables: Vec<Variable>,
    pub body: Block,
    /// Why it could not be compiled. Its body is then a failure, and nothing may rely on it.
    pub defect: Option<Diagnostic>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    TopLevel(DefId),
    /// A local function or a lambda; its captures follow its parameters.
    Nested,
    /// Made by the compiler: applies a closure, compares values, or adapts Rust's arguments.
    Glue,
}

/// How a parameter's pattern names its parts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Label {
    Name(String),
    Tuple(Vec<Label>),
    Anonymous,
}

#[derive(Clone, Debug)]
pub struct Variable {
    /// Empty for an intermediate result.
    pub name: String,
    pub ty: TypeId,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Block {
    pub statements: Vec<Statement>,
    pub result: Var,
}

#[derive(Clone, Debug)]
pub enum Statement {
    Let {
        var: Var,
        op: Op,
        span: Span,
    },
    /// Takes apart a value whose type has one constructor.
    Unpack {
        source: Var,
        fields: Vec<Var>,
    },
    /// `site` is the place in the source that is blamed for the cost.
    Tick {
        amount: Rational,
        site: Span,
    },
    /// Costs the value of an `int` or a `nat`, or nothing if that is negative.
    Charge {
        amount: Var,
        site: Span,
    },
}

#[derive(Clone, Debug)]
pub enum Op {
    Constant(Constant),
    Operator(Operator, Vec<Var>),
    Primitive(Primitive, Vec<Var>),
    /// A constructor of the variable's type, by position.
    Construct(usize, Vec<Var>),
    Call(FnId, Vec<Var>),
    Extern(ExternId, Vec<Var>),
    /// Calls a function that Rust passed in, the first operand, on the others.
    Foreign(Vec<Var>),
    Case(Var, Vec<Arm>),
    Fail(String),
}

#[derive(Clone, Debug)]
pub struct Arm {
    /// `None`, in the last arm only, stands for all the constructors not named before.
    pub constructor: Option<usize>,
    pub fields: Vec<Var>,
    pub body: Block,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Constant {
    Int(i64),
    Nat(u64),
    Float(f64),
    Char(char),
    Text(String),
}

impl Program {
    pub fn new(types: Types, functions: Vec<Function>) -> Self {
        let callees: Vec<Vec<usize>> = functions.iter().map(Function::callees).collect();
        Self { types, functions, recursion: Components::new(&callees), callees }
    }

    #[inline(always)]
    pub fn function(&self, id: FnId) -> &Function {
        &self.functions[id.at()]
    }

    /// The functions that `id` is mutually recursive with, itself included.
    pub fn group(&self, id: FnId) -> impl Iterator<Item = FnId> + '_ {
        self.recursion.members[self.recursion.of[id.at()]].iter().map(|&member| FnId::new(member))
    }

    pub fn in_same_group(&self, a: FnId, b: FnId) -> bool {
        self.recursion.of[a.at()] == self.recursion.of[b.at()]
    }

    pub fn is_recursive(&self, id: FnId) -> bool {
        self.recursion.is_cyclic(id.at())
    }

    /// For each function, the `merge` of `own` over itself and all that it can call.
    pub fn transitively<T: Clone>(
        &self,
        own: impl FnMut(&Function) -> T,
        merge: impl Fn(&mut T, &T),
    ) -> Vec<T> {
        self.recursion.accumulate(&self.callees, self.functions.iter().map(own).collect(), merge)
    }

    /// `roots` and all they can call, callees first.
    pub fn reachable(&self, roots: impl IntoIterator<Item = FnId>) -> Vec<FnId> {
        let mut seen = BTreeSet::new();
        let mut pending: Vec<usize> = roots.into_iter().map(FnId::at).collect();
        while let Some(next) = pending.pop() {
            if seen.insert((self.recursion.of[next], next)) {
                pending.extend(&self.callees[next]);
            }
        }
        seen.into_iter().map(|(_, function)| FnId::new(function)).collect()
    }
}

impl Function {
    #[inline(always)]
    pub fn type_of(&self, var: Var) -> TypeId {
        self.variables[var.at()].ty
    }

    pub fn parameters(&self) -> impl Iterator<Item = Var> + use<> {
        (0..self.arity).map(Var::new)
    }

    pub fn parameter_types(&self) -> Vec<TypeId> {
        self.variables[..self.arity].iter().map(|variable| variable.ty).collect()
    }

    pub fn result_type(&self) -> TypeId {
        self.type_of(self.body.result)
    }

    fn callees(&self) -> Vec<usize> {
        let mut callees = Vec::new();
        self.body.walk(&mut |statement| {
            if let Statement::Let { op: Op::Call(callee, _), .. } = statement {
                callees.push(callee.at());
            }
        });
        callees.sort();
        callees.dedup();
        callees
    }

    /// Whether some tick in its own body passes `test`.
    pub fn ticks(&self, test: impl Fn(&Rational, Span) -> bool) -> bool {
        let mut found = false;
        self.body.walk(&mut |statement| {
            found |= matches!(statement, Statement::Tick { amount, site } if test(amount, *site));
        });
        found
    }
}

impl Block {
    /// Visits every statement in order, those in arms after their `case`.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Statement)) {
        for statement in &self.statements {
            visit(statement);
            for arm in statement.arms() {
                arm.body.walk(visit);
            }
        }
    }

    /// The operation whose value is the block's, if nothing follows it.
    pub fn tail(&self) -> Option<&Op> {
        match self.statements.last()? {
            Statement::Let { var, op, .. } if *var == self.result => Some(op),
            _ => None,
        }
    }

    pub fn visit_uses(&self, visit: &mut dyn FnMut(Var)) {
        for statement in &self.statements {
            statement.visit_uses(visit);
        }
        visit(self.result);
    }

    /// Replaces every variable, defined or used.
    pub fn rename(&mut self, new: &dyn Fn(Var) -> Var) {
        self.statements.iter_mut().for_each(|statement| statement.rename(new));
        self.result = new(self.result);
    }
}

impl Statement {
    /// The place that is blamed for its cost, if it has one.
    pub fn cost_site(&self) -> Option<Span> {
        match self {
            Self::Tick { site, .. } | Self::Charge { site, .. } => Some(*site),
            Self::Let { .. } | Self::Unpack { .. } => None,
        }
    }

    pub fn arms(&self) -> &[Arm] {
        if let Self::Let { op: Op::Case(_, arms), .. } = self { arms } else { &[] }
    }

    pub fn arms_mut(&mut self) -> &mut [Arm] {
        if let Self::Let { op: Op::Case(_, arms), .. } = self { arms } else { &mut [] }
    }

    /// The variables it reads itself, those in its arms aside.
    pub fn operands(&self) -> &[Var] {
        match self {
            Self::Unpack { source, .. } | Self::Let { op: Op::Case(source, _), .. } => {
                std::slice::from_ref(source)
            }
            Self::Charge { amount, .. } => std::slice::from_ref(amount),
            Self::Let { op: Op::Constant(_) | Op::Fail(_), .. } | Self::Tick { .. } => &[],
            Self::Let {
                op:
                    Op::Operator(_, all)
                    | Op::Primitive(_, all)
                    | Op::Construct(_, all)
                    | Op::Call(_, all)
                    | Op::Extern(_, all)
                    | Op::Foreign(all),
                ..
            } => all,
        }
    }

    /// Every variable it reads, in its arms too.
    pub fn visit_uses(&self, visit: &mut dyn FnMut(Var)) {
        for &operand in self.operands() {
            visit(operand);
        }
        for arm in self.arms() {
            arm.body.visit_uses(visit);
        }
    }

    pub fn rename(&mut self, new: &dyn Fn(Var) -> Var) {
        let all = |vars: &mut [Var]| vars.iter_mut().for_each(|var| *var = new(*var));
        match self {
            Self::Tick { .. } => {}
            Self::Charge { amount, .. } => *amount = new(*amount),
            Self::Unpack { source, fields } => {
                *source = new(*source);
                all(fields);
            }
            Self::Let { var, op, .. } => {
                *var = new(*var);
                match op {
                    Op::Constant(_) | Op::Fail(_) => {}
                    Op::Operator(_, vars)
                    | Op::Primitive(_, vars)
                    | Op::Construct(_, vars)
                    | Op::Call(_, vars)
                    | Op::Extern(_, vars)
                    | Op::Foreign(vars) => all(vars),
                    Op::Case(scrutinee, arms) => {
                        *scrutinee = new(*scrutinee);
                        for arm in arms {
                            all(&mut arm.fields);
                            arm.body.rename(new);
                        }
                    }
                }
            }
        }
    }
}

/// The arm that a value built with `constructor` takes.
pub fn arm_for(arms: &[Arm], constructor: usize) -> usize {
    arms.iter().position(|arm| arm.constructor == Some(constructor)).unwrap_or(arms.len() - 1)
}
