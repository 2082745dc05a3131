//! Writes core statements.

use crate::analysis::numbers::graph::Scalars;
use crate::base::Span;
use crate::ir::{Arm, Block, Constant, Op, Operator, Primitive, Statement, TypeId, Var, Variable};

pub(super) struct Writer {
    pub scalars: Scalars,
    pub variables: Vec<Variable>,
    pub statements: Vec<Statement>,
    /// Where the statements are said to be.
    pub span: Span,
}

impl Writer {
    pub fn variable(&mut self, ty: TypeId) -> Var {
        self.variables.push(Variable { name: String::new(), ty, span: self.span });
        Var::new(self.variables.len() - 1)
    }

    pub fn type_of(&self, var: Var) -> TypeId {
        self.variables[var.at()].ty
    }

    pub fn assign(&mut self, op: Op, ty: TypeId) -> Var {
        self.assign_at(op, ty, self.span)
    }

    pub fn assign_at(&mut self, op: Op, ty: TypeId, span: Span) -> Var {
        let var = self.variable(ty);
        self.statements.push(Statement::Let { var, op, span });
        var
    }

    pub fn unknown(&mut self, ty: TypeId) -> Var {
        self.assign(Op::Primitive(Primitive::Unknown, Vec::new()), ty)
    }

    pub fn fail(&mut self, message: &str, ty: TypeId) -> Var {
        self.assign(Op::Fail(message.to_owned()), ty)
    }

    pub fn nat(&mut self, value: i128) -> Var {
        let value = value.try_into().expect("a plan's constants fit a `nat`");
        self.assign(Op::Constant(Constant::Nat(value)), self.scalars.nat)
    }

    /// An operation whose result has the type of its operands.
    pub fn apply(&mut self, operator: Operator, a: Var, b: Var) -> Var {
        self.assign(Op::Operator(operator, vec![a, b]), self.type_of(a))
    }

    /// `nat + amount`, where the amount may be negative.
    pub fn shift(&mut self, nat: Var, amount: i128) -> Var {
        if amount == 0 {
            return nat;
        }
        let size = self.nat(amount.abs());
        self.apply(if amount > 0 { Operator::Add } else { Operator::Subtract }, nat, size)
    }

    /// Multiplies or divides a `nat` by a positive constant.
    pub fn scale(&mut self, operator: Operator, nat: Var, factor: i128) -> Var {
        if factor == 1 {
            return nat;
        }
        let factor = self.nat(factor);
        self.apply(operator, nat, factor)
    }

    /// The block that `write` makes, apart from the statements so far.
    pub fn block(&mut self, write: impl FnOnce(&mut Self) -> Var) -> Block {
        let outer = std::mem::take(&mut self.statements);
        let result = write(self);
        Block { statements: std::mem::replace(&mut self.statements, outer), result }
    }

    /// A match on a type with two constructors, of which only the second may have fields.
    pub fn either(&mut self, scrutinee: Var, first: Block, fields: Vec<Var>, second: Block) -> Var {
        let ty = self.type_of(first.result);
        let arms = vec![
            Arm { constructor: Some(0), fields: Vec::new(), body: first },
            Arm { constructor: Some(1), fields, body: second },
        ];
        self.assign(Op::Case(scrutinee, arms), ty)
    }
}
