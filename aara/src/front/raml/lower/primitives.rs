//! Arrays, strings and references, and what each metric charges for them.

use super::Lowered;
use super::body::Body;
use crate::base::{Rational, Span};
use crate::front::raml::typing::tree::Expr;
use crate::ir::{Metric, Op, Primitive, Shape, TypeId, Var};

impl Body<'_, '_> {
    /// Priced like an operator. Each element of a new sequence is one more step, and one cell.
    pub fn primitive(
        &mut self,
        primitive: Primitive,
        operands: &[Expr],
        ty: TypeId,
        span: Span,
    ) -> Lowered<Var> {
        let mut operands = self.operands(operands)?;
        self.steps(1 + operands.len());
        if primitive == Primitive::Unknown {
            operands.clear();
        }
        let result = self.assign(Op::Primitive(primitive, operands), ty, span)?;
        match self.lowerer.metric {
            Metric::Steps | Metric::Heap if primitive.builds_sequence() => {
                let length = self.length(result, span)?;
                self.charge(length, span);
            }
            Metric::Heap if primitive == Primitive::NewRef => self.tick(&Rational::ONE, span),
            _ => {}
        }
        Ok(result)
    }

    pub fn length(&mut self, sequence: Var, span: Span) -> Lowered<Var> {
        let int = self.lowerer.instances.intern(Shape::Int);
        self.assign(Op::Primitive(Primitive::Length, vec![sequence]), int, span)
    }
}
