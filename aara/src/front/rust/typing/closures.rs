//! Closures, and the paths that stand for one.

use super::Typer;
use super::calls::Argument;
use super::paths::Named;
use crate::front::rust::tree::{Closure, ExprId, ExprKind, LocalId, PatternId, PatternKind};
use crate::front::rust::types::{Head, Ty};
use proc_macro2::Span;

impl Typer<'_> {
    pub(super) fn expected_signature(&self, expected: &Ty) -> Option<(Vec<Ty>, Ty)> {
        let wanted = self.solver.signature_wanted(expected)?;
        Some((self.solver.variables.shallow(&wanted[0]).arguments().to_vec(), wanted[1].clone()))
    }

    pub(super) fn closure(&mut self, closure: &syn::ExprClosure, expected: Option<&Ty>) -> ExprId {
        let span = closure.or1_token.span;
        if closure.asyncness.is_some() {
            return self.refuse_async(span);
        }
        self.abstraction(
            closure.inputs.len(),
            closure.capture.is_some(),
            expected,
            span,
            |typer, types, result| {
                let parameters = closure
                    .inputs
                    .iter()
                    .zip(types)
                    .map(|(input, ty)| typer.pattern(input, ty))
                    .collect();
                if let syn::ReturnType::Type(_, written) = &closure.output {
                    let written = typer.written(written);
                    typer.unify(&written, result);
                }
                (parameters, typer.check(&closure.body, result))
            },
        )
    }

    /// `path`, as the closure `|x| path(x)`.
    pub(super) fn function_value(
        &mut self,
        named: Named,
        arity: usize,
        expected: Option<&Ty>,
    ) -> ExprId {
        self.abstraction(arity, false, expected, named.span, |typer, types, result| {
            let (mut parameters, mut arguments) = (Vec::new(), Vec::new());
            for ty in types {
                let local = typer.declare(String::new(), ty.clone(), false);
                parameters
                    .push(typer.add_pattern(PatternKind::Bind(local, None, None), ty.clone()));
                arguments.push(Argument::Typed(typer.add(
                    ExprKind::Local(local),
                    ty.clone(),
                    named.span,
                )));
            }
            let call = typer.call_named(&named, arguments, None);
            (parameters, typer.coerce(call, result))
        })
    }

    fn abstraction(
        &mut self,
        arity: usize,
        is_move: bool,
        expected: Option<&Ty>,
        span: Span,
        inside: impl FnOnce(&mut Self, &[Ty], &Ty) -> (Vec<PatternId>, ExprId),
    ) -> ExprId {
        let wanted = expected
            .and_then(|expected| self.expected_signature(expected))
            .filter(|(types, _)| types.len() == arity);
        let (types, result) =
            wanted.unwrap_or_else(|| ((0..arity).map(|_| self.fresh()).collect(), self.fresh()));
        let (first_local, first_expr) =
            (LocalId::new(self.body.locals.len()), ExprId::new(self.body.exprs.len()));
        let outer = (
            std::mem::replace(&mut self.returns, result.clone()),
            std::mem::take(&mut self.targets),
        );
        let (parameters, body) = self.scoped(|typer| inside(typer, &types, &result));
        (self.returns, self.targets) = outer;
        let arguments = [vec![Ty::tuple(types), result], self.generics.clone()].concat();
        let ty =
            Ty::new(Head::Closure(self.function, ExprId::new(self.body.exprs.len())), arguments);
        self.add(
            ExprKind::Closure(Closure { parameters, body, is_move, first_local, first_expr }),
            ty,
            span,
        )
    }
}
