//! Arithmetic, comparisons and casts. What is not linear, or may wrap, is only bounded or unknown.

use super::Lowerer;
use super::implicit::{COMPARING, EQUATING};
use super::subjects::initialiser;
use crate::front::rust::translate::earlier::Earlier;
use crate::front::rust::translate::flow::{BlockId, Exit, Instruction, Slot, Source, Test};
use crate::front::rust::translate::shapes::ShapeId;
use crate::front::rust::translate::sites::Activity;
use crate::front::rust::tree::{Arithmetic, Callee, ExprId, ExprKind, Literal};
use crate::front::rust::types::{Head, Int, Mutability, Ty};
use crate::ir::{Comparison, Operator};
use proc_macro2::Span;

impl Lowerer<'_, '_> {
    fn is_number(&self, slot: Slot) -> bool {
        self.shared.shapes.is_signed(self.shape(slot)).is_some()
    }

    /// Whether an operand is of a type in view, for which it matters whether it is borrowed.
    pub(super) fn are_overloaded(&self, left: ExprId, right: ExprId) -> bool {
        let is_own = |operand| {
            self.view
                .data_of(self.type_of(operand).peeled())
                .is_some_and(|data| !data.is_standard())
        };
        !self.frame().is_model && (is_own(left) || is_own(right))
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

    /// Goes on if the comparison holds, and else to `otherwise`.
    pub(super) fn compare(
        &mut self,
        span: Span,
        comparison: Comparison,
        [left, right]: [ExprId; 2],
        otherwise: BlockId,
    ) {
        let (a, b) = (self.operand_value(left), self.operand_value(right));
        if a.1.is_scalar() && b.1.is_scalar() {
            self.pay_if_generic(span, left);
            return self.guard(Test::Compare(comparison, a.0, b.0), otherwise);
        }
        let is_equality = matches!(comparison, Comparison::Equal | Comparison::NotEqual);
        let mut written =
            self.view.associated_with(&a.1, if is_equality { "eq" } else { "partial_cmp" });
        written.retain(|&own| {
            self.view.function(own).trait_name().is_some_and(|name| name.starts_with("Partial"))
        });
        let types = [&a.1, &b.1].map(|ty| ty.clone().reference(Mutability::Shared));
        if let Some((function, generics, result)) = self.view.choose(written, &a.1, &types) {
            self.call_at(span, None, function, generics, &[a.0, b.0], &result);
            return self.guard(Test::Choice, otherwise);
        }
        let name = if is_equality { "==" } else { "<" }.to_owned();
        self.at(
            span,
            |own| Activity::Operation { name, subject: own.subject(left), repair: None },
            |lowerer| {
                lowerer.vouch(&a.1, if is_equality { EQUATING } else { COMPARING });
                let (one, common) = (
                    lowerer.natural(1),
                    lowerer.common((a.0.into(), a.1.clone()), (b.0.into(), b.1.clone())),
                );
                let steps = lowerer.add(one, common);
                lowerer.pay(steps);
            },
        );
        match comparison {
            Comparison::Equal => self.equal(a, b, right, otherwise),
            Comparison::NotEqual => {
                let differ = self.block();
                self.equal(a, b, right, differ);
                self.finish(Exit::Goto(otherwise));
                self.enter(differ);
            }
            _ => self.guard(Test::Choice, otherwise),
        }
    }

    /// A comparison with `""`, or with a variant of a standard enum, tells what a pattern would.
    fn equal(&mut self, a: (Slot, Ty), b: (Slot, Ty), right: ExprId, otherwise: BlockId) {
        let is_standard_enum = a.1 == b.1
            && self.view.data_of(&a.1).is_some_and(|data| data.is_standard() && data.is_enum);
        if is_standard_enum
            && let ExprKind::Construct { variant, fields, .. } = &self.body()[right].kind
        {
            self.guard(Test::Variant(a.0.into(), *variant), otherwise);
            if fields.is_empty() {
                return;
            }
        } else if self.shape(a.0) == self.shape(b.0)
            && matches!(self.body()[right].kind, ExprKind::Literal(Literal::Text(0)))
        {
            let lengths =
                [a.0, b.0].map(|side| self.compute_as(ShapeId::NAT, Source::Length(side.into())));
            return self.guard(Test::Compare(Comparison::Equal, lengths[0], lengths[1]), otherwise);
        }
        self.guard(Test::Choice, otherwise);
    }

    /// A negative number that is cast to an index is beyond any length, which fits an `isize`.
    pub(super) fn index(&mut self, index: ExprId) -> Slot {
        let ExprKind::Cast(inner) = self.body()[index].kind else { return self.value(index) };
        let is_extended =
            |from: Int| from.is_signed && from.fewest_bits() <= Int::USIZE.fewest_bits();
        if !self.type_of(inner).int().is_some_and(is_extended) {
            return self.value(index);
        }
        let value = self.value(inner);
        self.compute_as(ShapeId::NAT, Source::Copy(value.into()))
    }

    /// Whether `shift` is `k <<= 1` where `k` is known to be below a length, so that no bit is lost.
    pub(super) fn doubles_safely(&self, shift: ExprId) -> bool {
        let Some(own) = self.outline() else { return false };
        let ExprKind::Update(_, place, by) = own.body[shift].kind else { return false };
        let Some(path) = own
            .path(place)
            .filter(|_| matches!(own.body[by].kind, ExprKind::Literal(Literal::Int(1))))
        else {
            return false;
        };
        own.earlier(shift).into_iter().any(|(earlier, is_repeated)| {
            let Earlier::Test(test, true) = earlier else { return false };
            let ExprKind::Compare(Comparison::Less | Comparison::LessOrEqual, left, right) =
                own.body[test].kind
            else {
                return false;
            };
            !is_repeated
                && own.path(left).as_ref() == Some(&path)
                && self.is_length(right)
                && own.changes(own.between(test, shift), &path).is_empty()
        })
    }

    /// Whether an expression is a standard collection's `len()`, or a name for one.
    fn is_length(&self, expr: ExprId) -> bool {
        let body = &self.frame().body;
        match body[expr].kind {
            ExprKind::Call(Callee::Function(function, _), _) => {
                let function = self.view.function(function);
                function.name == "len"
                    && function.operation().is_some()
                    && function.trait_name().is_none()
            }
            ExprKind::Local(local) if !body[local].is_mutable => {
                initialiser(body, local).is_some_and(|value| self.is_length(value))
            }
            _ => false,
        }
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
            (Head::Int(_), Some(to)) if to.most_bits() == 64 && self.is_length(operand) => {
                self.compute_as(shape, Source::Copy(value.into()))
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
