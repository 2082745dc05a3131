//! Symbolic values, and the statements that take them apart or make them real.

use super::Unfolder;
use crate::analysis::numbers::facts::Affine;
use crate::analysis::numbers::graph::{Ground, Kind, Meaning, Need, Origin};
use crate::base::Span;
use crate::ir::{Constant, Op, Operator, Statement, TypeId, Var, Variable};
use std::rc::Rc;

#[derive(Clone, Debug)]
pub(super) enum Value {
    Leaf(Var),
    /// A known constructor of a type that does not recur. No statement has built it yet.
    Built(Rc<Built>),
}

#[derive(Debug)]
pub(super) struct Built {
    pub ty: TypeId,
    pub constructor: usize,
    pub fields: Vec<Value>,
}

impl Value {
    pub fn built(ty: TypeId, constructor: usize, fields: Vec<Self>) -> Self {
        Self::Built(Rc::new(Built { ty, constructor, fields }))
    }

    pub fn constructor(&self) -> Option<usize> {
        if let Self::Built(built) = self { Some(built.constructor) } else { None }
    }
}

impl Unfolder<'_> {
    /// A variable with this measure, or else an atom.
    pub fn variable(&mut self, ty: TypeId, span: Span, measure: Option<Affine>) -> Var {
        match measure.filter(Affine::is_modest) {
            Some(measure) => self.declare(ty, span, Some(measure), Origin::Computed),
            None => self.atom(ty, span, Origin::Computed),
        }
    }

    pub fn atom(&mut self, ty: TypeId, span: Span, origin: Origin) -> Var {
        let (var, kind) = (Var::new(self.graph.variables.len()), self.kind(ty));
        if kind.is_some_and(|kind| kind != Kind::Int) {
            self.assume(Ground::Definition(var), Vec::new(), vec![Affine::atom(var)]);
        }
        self.declare(ty, span, kind.map(|_| Affine::atom(var)), origin)
    }

    fn declare(&mut self, ty: TypeId, span: Span, measure: Option<Affine>, origin: Origin) -> Var {
        self.graph.variables.push(Variable { name: String::new(), ty, span });
        self.graph.meanings.push(Meaning { measure, origin });
        Var::new(self.graph.variables.len() - 1)
    }

    pub fn name(&mut self, value: &Value, name: &str) {
        if let Value::Leaf(var) = value
            && self.graph.variables[var.at()].name.is_empty()
        {
            name.clone_into(&mut self.graph.variables[var.at()].name);
        }
    }

    pub fn assign(&mut self, op: Op, ty: TypeId, span: Span, measure: Option<Affine>) -> Var {
        let var = self.variable(ty, span, measure);
        self.emit(Statement::Let { var, op, span });
        var
    }

    /// The result of an operation about which nothing is known.
    pub fn opaque(&mut self, op: Op, ty: TypeId, span: Span, origin: Origin) -> Value {
        let var = self.atom(ty, span, origin);
        self.emit(Statement::Let { var, op, span });
        self.open(var)
    }

    /// The measure of a variable that has one.
    pub fn measure(&self, var: Var) -> Affine {
        self.graph.measure(var).expect("its type has a measure").clone()
    }

    pub fn recurs(&self, ty: TypeId) -> bool {
        self.source.type_groups.is_cyclic(ty.at())
    }

    /// The value of a new variable. Whatever has only one constructor is taken apart at once.
    pub fn open(&mut self, var: Var) -> Value {
        let ty = self.graph.type_of(var);
        if self.recurs(ty) || self.graph.types[ty].constructors.len() != 1 {
            return Value::Leaf(var);
        }
        Value::built(ty, 0, self.unpack(&Value::Leaf(var)))
    }

    pub fn unpack(&mut self, value: &Value) -> Vec<Value> {
        let source = match value {
            Value::Built(built) => return built.fields.clone(),
            Value::Leaf(source) => *source,
        };
        let fields = self.fields(source, 0);
        if !fields.is_empty() {
            self.emit(Statement::Unpack { source, fields: fields.clone() });
        }
        fields.into_iter().map(|field| self.open(field)).collect()
    }

    /// New variables for the fields of `source`, if it has this constructor.
    pub fn fields(&mut self, source: Var, constructor: usize) -> Vec<Var> {
        let Variable { ty, span, .. } = self.graph.variables[source.at()];
        let is_record = !self.recurs(ty) && self.graph.types[ty].constructors.len() == 1;
        let mut fields = Vec::new();
        for (position, &field) in self.source.types.fields(ty, constructor).iter().enumerate() {
            let origin = match self.graph.origin(source) {
                Origin::Argument(path) if is_record => {
                    let mut path = path.clone();
                    path.fields.push(position);
                    Origin::Argument(path)
                }
                Origin::Stored(callee) if !self.recurs(ty) => Origin::Stored(*callee),
                _ => Origin::Stored(None),
            };
            fields.push(if field == ty && self.kind(ty) == Some(Kind::List) {
                self.variable(ty, span, Some(self.measure(source).shifted(-1)))
            } else {
                self.atom(field, span, origin)
            });
        }
        fields
    }

    pub fn construct(
        &mut self,
        ty: TypeId,
        constructor: usize,
        fields: Vec<Value>,
        span: Span,
    ) -> Value {
        if !self.recurs(ty) {
            return Value::built(ty, constructor, fields);
        }
        let kind = self.kind(ty);
        let mut fields = self.variables_for(&fields, kind != Some(Kind::Nat));
        let measure = kind.map(|_| {
            fields.last().map_or(Affine::constant(0), |&tail| self.measure(tail).shifted(1))
        });
        let op = match kind {
            Some(Kind::Nat) if fields.is_empty() => Op::Constant(Constant::Nat(0)),
            Some(Kind::Nat) => {
                fields.push(self.constant(Constant::Nat(1), ty, span));
                Op::Operator(Operator::Add, fields)
            }
            _ => Op::Construct(constructor, fields),
        };
        Value::Leaf(self.assign(op, ty, span, measure))
    }

    /// A variable that holds `value`. If it `escapes` to where only inference follows it, the
    /// `nat`s and sequences in it are given potential.
    pub fn variable_for(&mut self, value: &Value, escapes: bool) -> Var {
        match value {
            Value::Leaf(var) => match self.graph.kind(*var) {
                Some(Kind::Nat | Kind::Sequence) if escapes => self.with_potential(*var),
                _ => *var,
            },
            Value::Built(built) => {
                let fields = self.variables_for(&built.fields, escapes);
                let span = self.source.program.function(self.source.root).span;
                self.assign(Op::Construct(built.constructor, fields), built.ty, span, None)
            }
        }
    }

    pub fn variables_for(&mut self, values: &[Value], escape: bool) -> Vec<Var> {
        values.iter().map(|value| self.variable_for(value, escape)).collect()
    }

    /// A copy of a number, as a `nat`, or of a sequence, on which inference can put potential.
    pub fn with_potential(&mut self, original: Var) -> Var {
        let Variable { ty, span, .. } = self.graph.variables[original.at()];
        let ty = if self.kind(ty) == Some(Kind::Int) { self.graph.scalars.nat } else { ty };
        let copy = self.declare(ty, span, None, Origin::Computed);
        self.graph.blocks[self.at.at()].needs.push(Need { original, copy });
        self.advance();
        copy
    }
}
