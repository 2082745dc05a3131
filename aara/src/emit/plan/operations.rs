//! The value of each operation, and what it needs of its operands.

use super::body::{Body, Mode, Target};
use super::code::{Local, Operation, Place, Value};
use super::ownership::stored_operand;
use crate::base::Span;
use crate::ir::{Comparison, Op, Operator, Primitive, TypeId, Var};

impl Body<'_> {
    pub fn operation(&mut self, var: Var, op: &Op, span: Span) -> Value {
        let (ty, ownership) = (self.function.type_of(var), &self.context.ownership);
        match op {
            Op::Constant(constant) => Value::Constant(constant.clone()),
            Op::Operator(operator, operands) => self.operator(*operator, operands, ty, span),
            Op::Primitive(primitive, operands) => self.primitive(*primitive, operands, ty, span),
            Op::Construct(constructor, fields) => self.construct(ty, *constructor, fields, None),
            Op::Call(callee, operands) => {
                self.recurses |= self.context.program.in_same_group(self.id, *callee);
                Value::Call(*callee, self.arguments(operands, ownership.borrows(*callee)), span)
            }
            Op::Extern(id, operands) => {
                Value::Extern(*id, self.arguments(operands, ownership.extern_borrows(*id)))
            }
            Op::Foreign(operands) => {
                Value::Foreign(self.place(operands[0]), self.values(&operands[1..]))
            }
            Op::Fail(message) => Value::Fail(message.clone(), span),
            Op::Case(scrutinee, arms) => {
                let local = self.locals[var.at()];
                Value::Block(local, self.case(*scrutinee, arms, Target::Variable(local)))
            }
        }
    }

    /// An emptied cell or box for a value of type `ty`, if one is at hand.
    pub fn shell(&mut self, ty: TypeId, is_cell: bool) -> Option<Local> {
        let position =
            self.shells.iter().rposition(|shell| shell.ty == ty && shell.is_cell == is_cell)?;
        Some(self.shells.remove(position).local)
    }

    /// With a `hole`, that field is left empty.
    pub fn construct(
        &mut self,
        ty: TypeId,
        constructor: usize,
        fields: &[Var],
        hole: Option<usize>,
    ) -> Value {
        if self.layout.is_list(ty) {
            if fields.is_empty() {
                return Value::Nil;
            }
            let fields = self.values(fields);
            return Value::Cons { shell: self.shell(ty, true), fields };
        }
        let boxed = &self.layout[ty].boxed[constructor];
        let value = |(position, &field): (usize, &Var)| match boxed[position] {
            false => self.value(field, fields),
            true if hole == Some(position) => self.empty_box(self.function.type_of(field)),
            true => self.boxed(field, fields),
        };
        Value::Construct(ty, constructor, fields.iter().enumerate().map(value).collect())
    }

    fn empty_box(&mut self, ty: TypeId) -> Value {
        self.shell(ty, false).map_or(Value::EmptyBox, |shell| Value::Read(Place::of(shell)))
    }

    /// `var` in a `Shared`: its own if it is still in one.
    fn boxed(&mut self, var: Var, operands: &[Var]) -> Value {
        let own = Place::of(self.locals[var.at()]);
        match self.modes[var.at()] {
            Mode::Boxed if self.may_move(var, operands) => Value::Read(own),
            Mode::Boxed => Value::Clone(own),
            _ => {
                let content = Box::new(self.value(var, operands));
                Value::Box { shell: self.shell(self.function.type_of(var), false), content }
            }
        }
    }

    fn operator(&mut self, kind: Operator, operands: &[Var], to: TypeId, span: Span) -> Value {
        let from = self.function.type_of(operands[0]);
        let generics = &self.layout[from].generics;
        match kind {
            Operator::Test(Comparison::Equal | Comparison::NotEqual) => {
                self.needs.equatable.extend(generics);
            }
            Operator::Test(_) | Operator::Order => self.needs.ordered.extend(generics),
            _ => {}
        }
        let operands = operands.iter().map(|&var| self.place(var)).collect();
        Value::Operator(Operation { kind, operands, from, to, span })
    }

    fn primitive(&mut self, kind: Primitive, operands: &[Var], to: TypeId, span: Span) -> Value {
        let from = operands.first().map_or(to, |&first| self.function.type_of(first));
        let container = if kind.builds_sequence() { to } else { from };
        let copies = kind.builds_sequence()
            || matches!(kind, Primitive::Get | Primitive::Set | Primitive::Read);
        if let (Some(content), true) = (self.layout.types[container].content(), copies) {
            self.need_clone(content);
        }
        let operand = |(position, &var): (usize, &Var)| {
            if stored_operand(kind) == Some(position) || self.is_copy(var) {
                self.value(var, operands)
            } else {
                Value::Borrow(self.place(var))
            }
        };
        let operands = operands.iter().enumerate().map(operand).collect();
        Value::Primitive(Operation { kind, operands, from, to, span })
    }
}
