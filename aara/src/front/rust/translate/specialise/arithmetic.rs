//! Operations on numbers, which are carried out here if their operands are constants.

use super::Specialiser;
use super::values::Value;
use crate::front::rust::translate::flow::Slot;
use crate::front::rust::translate::routine::{Op, Operand, Step};
use crate::front::rust::translate::shapes::ShapeId;
use crate::ir::Operator;

impl Specialiser<'_, '_> {
    pub(super) fn number(&mut self, slot: Slot, shape: ShapeId) -> Option<Operand> {
        let value = self.get(slot);
        if let Value::Leaf(number) = self.fit(value, shape)? { Some(number) } else { None }
    }

    pub(super) fn within(&mut self, part: Operand, whole: Operand) -> Option<()> {
        match (part, whole) {
            (Operand::Number(part), Operand::Number(whole)) => {
                return (part <= whole).then_some(());
            }
            (Operand::Number(0), _) => {}
            _ if part == whole => {}
            _ => self.emit(Step::Within(part, whole)),
        }
        Some(())
    }

    /// `None` if it must fail.
    pub(super) fn arithmetic(
        &mut self,
        operator: Operator,
        a: Operand,
        b: Operand,
        shape: ShapeId,
    ) -> Option<Operand> {
        use Operand::Number;
        use Operator::{Add, Divide, Multiply, Remainder, Subtract};
        let exact = match (operator, a, b) {
            (Divide | Remainder, _, Number(0)) => return None,
            (Add, Number(a), Number(b)) => a + b,
            (Subtract, Number(a), Number(b)) => a - b,
            (Multiply, Number(a), Number(b)) => a * b,
            (Divide, Number(a), Number(b)) => a / b,
            (Remainder, Number(a), Number(b)) => a % b,
            (Multiply, Number(0), _) | (Multiply, _, Number(0)) => 0,
            (Subtract, ..) if a == b => 0,
            (Add | Subtract, _, Number(0)) | (Multiply | Divide, _, Number(1)) => return Some(a),
            (Add, Number(0), _) | (Multiply, Number(1), _) => return Some(b),
            _ => return Some(self.compute(shape, Op::Arithmetic(operator), vec![a, b])),
        };
        let is_possible = exact >= 0 || self.shapes.is_signed(shape) == Some(true);
        is_possible
            .then(|| literal(exact).unwrap_or_else(|| self.compute(shape, Op::Unknown, Vec::new())))
    }

    /// A shift to the left is the product that it would be if it lost no bits.
    pub(super) fn shift(
        &mut self,
        operator: Operator,
        a: Operand,
        by: Operand,
        shape: ShapeId,
    ) -> Option<Operand> {
        let is_unsigned = self.shapes.is_signed(shape) == Some(false);
        match (operator, by) {
            (Operator::ShiftLeft, Operand::Number(by @ 0..62)) => {
                self.arithmetic(Operator::Multiply, a, Operand::Number(1 << by), shape)
            }
            (Operator::ShiftRight, Operand::Number(by @ 0..62)) if is_unsigned => {
                self.arithmetic(Operator::Divide, a, Operand::Number(1 << by), shape)
            }
            (Operator::ShiftRight, Operand::Number(0..62)) => {
                Some(self.compute(shape, Op::Arithmetic(Operator::ShiftRightSigned), vec![a, by]))
            }
            _ => {
                let result = self.compute(shape, Op::Unknown, Vec::new());
                if operator == Operator::ShiftRight && is_unsigned {
                    self.within(result, a)?;
                }
                Some(result)
            }
        }
    }
}

/// RaML's literals have 64 bits.
pub fn literal(number: i128) -> Option<Operand> {
    (number.unsigned_abs() <= i64::MAX.unsigned_abs().into()).then_some(Operand::Number(number))
}
