//! Arithmetic, comparisons and casts. What is not linear, or may wrap, is only bounded or unknown.

use super::Lowerer;
use crate::front::rust::translate::flow::{Instruction, Slot, Source, Test};
use crate::front::rust::translate::shapes::ShapeId;
use crate::front::rust::translate::sites::Activity;
use crate::front::rust::tree::{Arithmetic, ExprId};
use crate::front::rust::types::{Head, Int, Mutability, Ty};
use crate::ir::{Comparison, Operator};
use proc_macro2::Span;

impl Lowerer<'_, '_> {
    fn is_number(&self, slot: Slot) -> bool {
        self.shared.shapes.is_signed(self.shape(slot)).is_some()
    }

    pub(super) fn arithmetic(
        &mut self,
        span: Span,
        operator: Arithmetic,
        left: (Slot, Ty),
        right: (Slot, Ty),
        ty: &Ty,
    ) -> Slot {
        if !left.1.is_scalar() || !right.1.is_scalar() && !right.1.is_opaque() {
            return self.overloaded(span, operator.method(), &[left, right], ty);
        }
        let (a, b, shape) = (left.0, right.0, self.shape(left.0));
        let is_unsigned = self.shared.shapes.is_signed(shape) == Some(false);
        let exact = |operator| Source::Arithmetic(operator, a, b);
        let source = match operator {
            _ if !self.is_number(a) => Source::Unknown,
            Arithmetic::Add => exact(Operator::Add),
            Arithmetic::Subtract => exact(Operator::Subtract),
            Arithmetic::Multiply => exact(Operator::Multiply),
            Arithmetic::Divide => exact(Operator::Divide),
            Arithmetic::Remainder => exact(Operator::Remainder),
            Arithmetic::ShiftRight => exact(Operator::ShiftRight),
            Arithmetic::ShiftLeft if is_unsigned => {
                let most = self.compute_as(ShapeId::NAT, exact(Operator::ShiftLeft));
                return self.at_most(most, shape);
            }
            Arithmetic::BitAnd if is_unsigned => {
                let masked = self.at_most(a, shape);
                self.emit(Instruction::Within(masked, b));
                return masked;
            }
            _ => Source::Unknown,
        };
        self.compute_as(shape, source)
    }

    /// An operator on a type parameter is a call, whatever the type turns out to be.
    pub(super) fn pay_if_generic(&mut self, span: Span, operand: ExprId) {
        if !self.frame().is_model
            && self.body()[operand].ty.peeled().is_opaque()
            && self.type_of(operand).peeled().is_scalar()
        {
            self.at(span, |_| Activity::OtherCall, |lowerer| lowerer.nest(Self::nothing));
        }
    }

    /// Some number of this shape, no greater than `most`.
    pub(super) fn at_most(&mut self, most: Slot, shape: ShapeId) -> Slot {
        let number = self.compute_as(shape, Source::Unknown);
        if [shape, self.shape(most)]
            .iter()
            .all(|&own| self.shared.shapes.is_signed(own) == Some(false))
        {
            self.emit(Instruction::Within(number, most));
        } else {
            self.assume(number, Comparison::LessOrEqual, most);
        }
        number
    }

    pub(super) fn add(&mut self, a: Slot, b: Slot) -> Slot {
        self.compute_as(ShapeId::NAT, Source::Arithmetic(Operator::Add, a, b))
    }

    pub(super) fn negate(&mut self, operand: ExprId, ty: &Ty) -> Slot {
        let (value, _) = self.operand_value(operand);
        if self.shared.shapes.is_signed(self.shape(value)) != Some(true) {
            return self.compute(ty, Source::Unknown);
        }
        let zero = self.compute(ty, Source::Number(0));
        self.compute(ty, Source::Arithmetic(Operator::Subtract, zero, value))
    }

    pub(super) fn compare(
        &mut self,
        span: Span,
        comparison: Comparison,
        left: ExprId,
        right: ExprId,
    ) -> Test {
        let (a, b) = (self.operand_value(left), self.operand_value(right));
        if a.1.is_scalar() && b.1.is_scalar() {
            self.pay_if_generic(span, left);
            return Test::Compare(comparison, a.0, b.0);
        }
        let is_equality = matches!(comparison, Comparison::Equal | Comparison::NotEqual);
        let written = self.view.associated(if is_equality { "eq" } else { "partial_cmp" }).to_vec();
        let types = [&a.1, &b.1].map(|ty| ty.clone().reference(Mutability::Shared));
        if let Some((function, generics, result)) = self
            .view
            .choose(written, &a.1, &types)
            .filter(|found| !self.view.function(found.0).is_in_trait_declaration())
        {
            self.call_at(span, None, function, generics, &[a.0, b.0], &result);
            return Test::Choice;
        }
        let activity = |own: &Self| Activity::Operation {
            name: if is_equality { "==" } else { "<" }.into(),
            subject: own.subject(left),
            repair: None,
        };
        self.at(span, activity, |lowerer| {
            let (one, common) =
                (lowerer.natural(1), lowerer.common((a.0.into(), a.1), (b.0.into(), b.1)));
            let steps = lowerer.add(one, common);
            lowerer.pay(steps);
        });
        Test::Choice
    }

    pub(super) fn cast(&mut self, operand: ExprId, ty: &Ty) -> Slot {
        let ((value, from), shape) = (self.operand_value(operand), self.shared.shapes.of(ty));
        let constant = |number| move |own: &mut Self| own.compute_as(shape, Source::Number(number));
        match (from.head(), ty.int()) {
            (Head::Bool, Some(_)) => self.either(
                shape,
                |own, failed| own.guard(Test::Truth(value), failed),
                constant(1),
                constant(0),
            ),
            (Head::Int(from), Some(to)) if from.is_signed && !holds(to, *from, true) => {
                let zero = self.compute_as(ShapeId::INT, Source::Number(0));
                self.either(
                    shape,
                    |own, negative| {
                        own.guard(Test::Compare(Comparison::LessOrEqual, zero, value), negative)
                    },
                    |own| own.narrow(value, *from, to, shape),
                    |own| own.compute_as(shape, Source::Unknown),
                )
            }
            (Head::Int(from), Some(to)) => self.narrow(value, *from, to, shape),
            _ => self.compute_as(shape, Source::Unknown),
        }
    }

    /// Casts a value that fits, or else is not negative, so that losing bits can only lessen it.
    fn narrow(&mut self, value: Slot, from: Int, to: Int, shape: ShapeId) -> Slot {
        if holds(to, from, false) {
            self.compute_as(shape, Source::Copy(value.into()))
        } else {
            self.at_most(value, shape)
        }
    }
}

/// Whether `wide` has each value of `narrow` on every target, the negative ones too if asked.
fn holds(wide: Int, narrow: Int, with_negatives: bool) -> bool {
    let are_pointers = [wide, narrow].iter().all(|int| int.fewest_bits() != int.most_bits());
    let room = if are_pointers { wide.most_bits() } else { wide.fewest_bits() }
        - u32::from(wide.is_signed);
    room >= narrow.most_bits() - u32::from(narrow.is_signed) && (wide.is_signed || !with_negatives)
}
