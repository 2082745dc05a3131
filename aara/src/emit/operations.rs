//! The operations that do not branch, as Rust expressions.

use super::body::{Body, Mode};
use crate::base::Rational;
use crate::ir::{Comparison, Constant, DataId, Op, Operator, Shape, TypeId, Var};
use std::fmt::Write;

impl Body<'_> {
    pub fn operation(&mut self, op: &Op, ty: TypeId) -> String {
        let runtime = &self.layout.runtime;
        match op {
            Op::Constant(Constant::Int(value)) => value.to_string(),
            Op::Constant(Constant::Nat(value)) => value.to_string(),
            Op::Constant(Constant::Float(value)) if value.is_finite() => format!("{value:?}"),
            Op::Constant(Constant::Float(value)) => {
                format!("{runtime}::f64::from_bits({})", value.to_bits())
            }
            Op::Constant(Constant::Char(value)) => format!("{value:?}"),
            Op::Constant(Constant::Text(value)) => {
                format!("{runtime}::Text::from_static({value:?})")
            }
            Op::Operator(operator, operands) => self.operator(*operator, operands, ty),
            Op::Construct(constructor, fields) => self.construct(ty, *constructor, fields, None),
            Op::Call(callee, operands) => {
                self.recurses |= self.shared.program.in_same_group(self.id, *callee);
                let arguments = self.arguments(*callee, operands);
                self.shared.call(*callee, arguments, "__cx", false)
            }
            Op::Extern(id, operands) => format!("__extern{}({})", id.0, self.values(operands)),
            Op::Foreign(operands) => {
                format!("{}({})", self.place(operands[0]), self.values(&operands[1..]))
            }
            Op::Primitive(..) => "compile_error!(\"arrays cannot be compiled\")".to_owned(),
            Op::Fail(message) => format!("{runtime}::fail({message:?})"),
            Op::Case(..) => unreachable!("a case is not an expression"),
        }
    }

    /// An amount too large for the meter saturates it; a refund too large is cut short.
    pub fn tick(&mut self, amount: &Rational) {
        if !amount.is_zero() {
            let units = (&amount.abs() * &self.shared.scale).to_u128().unwrap_or(u128::MAX);
            let _ = writeln!(
                self.text,
                "__cx.{}({units});",
                if amount.is_negative() { "refund" } else { "tick" }
            );
        }
    }

    /// An emptied cell or box for a value of type `ty`, if one is at hand.
    pub fn shell(&mut self, ty: TypeId, is_cell: bool) -> Option<String> {
        let position =
            self.shells.iter().rposition(|shell| shell.ty == ty && shell.is_cell == is_cell)?;
        Some(self.shells.remove(position).name)
    }

    /// With a `hole`, that field is left empty.
    pub fn construct(
        &mut self,
        ty: TypeId,
        constructor: usize,
        fields: &[Var],
        hole: Option<usize>,
    ) -> String {
        let runtime = &self.layout.runtime;
        if self.layout.types[ty].is(DataId::LIST) {
            let values = self.values(fields);
            return match (constructor == 1).then(|| self.shell(ty, true)) {
                None => format!("{runtime}::List::new()"),
                Some(None) => format!("{runtime}::List::cons({values})"),
                Some(Some(shell)) => format!("{runtime}::recons({shell}, {values})"),
            };
        }
        let mut values = Vec::new();
        for (position, (&field, &is_boxed)) in
            fields.iter().zip(&self.layout[ty].boxed[constructor]).enumerate()
        {
            let (field_type, name) = (self.function.type_of(field), self.names[field.at()].clone());
            values.push(match self.modes[field.at()] {
                _ if !is_boxed => self.value(field, fields),
                _ if hole == Some(position) => self
                    .shell(field_type, false)
                    .unwrap_or_else(|| format!("{runtime}::empty_box()")),
                Mode::Boxed if self.may_move(field, fields) => name,
                Mode::Boxed => format!("{runtime}::Clone::clone(&{name})"),
                _ => match (self.value(field, fields), self.shell(field_type, false)) {
                    (value, Some(shell)) => format!("{runtime}::rebox({shell}, {value})"),
                    (value, None) => format!("{runtime}::Shared::new({value})"),
                },
            });
        }
        self.layout.form(ty, constructor, values)
    }

    fn operator(&mut self, operator: Operator, operands: &[Var], result: TypeId) -> String {
        let (runtime, ty) = (&self.layout.runtime, self.function.type_of(operands[0]));
        let (a, b) = (self.place(operands[0]), self.place(operands[operands.len() - 1]));
        let (from, to) = (&self.layout.types[ty].shape, &self.layout.types[result].shape);
        let checked = |name: &str| format!("{runtime}::{name}({a}, {b})");
        let infix = |symbol: &str| format!("{a} {symbol} {b}");
        let arithmetic =
            |name, symbol| if *from == Shape::Float { infix(symbol) } else { checked(name) };
        match operator {
            Operator::Add => arithmetic("add", "+"),
            Operator::Subtract => arithmetic("subtract", "-"),
            Operator::Multiply => arithmetic("multiply", "*"),
            Operator::Divide => arithmetic("divide", "/"),
            Operator::Remainder => checked("remainder"),
            Operator::DivideBoth => format!("({}, {})", checked("divide"), checked("remainder")),
            Operator::Negate if *from == Shape::Float => format!("-{a}"),
            Operator::Negate => format!("{runtime}::subtract(0, {a})"),
            Operator::BitAnd => infix("&"),
            Operator::BitOr => infix("|"),
            Operator::BitXor => infix("^"),
            Operator::ShiftLeft => checked("shift_left"),
            Operator::ShiftRight => checked("shift_right"),
            Operator::ShiftRightSigned => checked("shift_right_signed"),
            Operator::Not => format!("!{a}"),
            Operator::Convert
                if matches!(from, Shape::Data(..)) || matches!(to, Shape::Data(..)) =>
            {
                format!("{runtime}::convert({a})")
            }
            Operator::Convert => format!("{a} as {}", self.layout[result].rust),
            Operator::Order => {
                self.needs.ordered.extend(&self.layout[ty].generics);
                format!("{runtime}::order(&{a}, &{b})")
            }
            Operator::Test(comparison) => {
                let is_equality = matches!(comparison, Comparison::Equal | Comparison::NotEqual);
                let needs =
                    if is_equality { &mut self.needs.equatable } else { &mut self.needs.ordered };
                needs.extend(&self.layout[ty].generics);
                infix(["==", "!=", "<", "<=", ">", ">="][comparison as usize])
            }
        }
    }
}
