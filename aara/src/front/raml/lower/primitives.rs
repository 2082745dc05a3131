//! Arrays, strings and references, and what each metric charges for them.

use super::Lowered;
use super::body::Body;
use crate::base::{Diagnostic, Span};
use crate::front::raml::typing::tree::Expr;
use crate::ir::{Metric, Op, Primitive, Shape, TypeId, Var};
use std::collections::BTreeSet;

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
            self.check_unknown(ty, span)?;
            operands.clear();
        }
        let result = self.assign(Op::Primitive(primitive, operands), ty, span)?;
        match self.metric {
            Some(Metric::Steps | Metric::Heap) if primitive.builds_sequence() => {
                let length = self.length(result, span)?;
                self.charge(length, span);
            }
            _ if primitive == Primitive::NewRef => self.cell(span),
            _ => {}
        }
        Ok(result)
    }

    /// A closure stands for one of the program's lambdas, so an unknown one would cost too little.
    fn check_unknown(&self, ty: TypeId, span: Span) -> Lowered<()> {
        let (mut pending, mut seen) = (vec![ty], BTreeSet::new());
        while let Some(ty) = pending.pop() {
            let info = &self.lowerer.types()[ty];
            if info.signature().is_some() {
                let error =
                    Diagnostic::error(span, "an unknown value cannot be or hold a function");
                return Err(error.help("take the function as an argument"));
            }
            pending
                .extend(info.all_fields().chain(info.content()).filter(|&part| seen.insert(part)));
        }
        Ok(())
    }

    pub fn length(&mut self, sequence: Var, span: Span) -> Lowered<Var> {
        let int = self.lowerer.instances.intern(Shape::Int);
        self.assign(Op::Primitive(Primitive::Length, vec![sequence]), int, span)
    }
}
