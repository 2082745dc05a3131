//! Arithmetic, which is checked for overflow, and comparisons.

use super::Copier;
use super::arguments::{borrow, peeled};
use crate::emit::tokens::{format_ident, quote};
use crate::front::rust::tree::{Arithmetic, ExprId, ExprKind};
use crate::front::rust::types::{Mutability, Ty};
use crate::front::rust::typing::bare;
use proc_macro2::{Span, TokenStream};
use quote::quote_spanned;
use syn::Expr;

impl Copier<'_> {
    pub(super) fn binary(&self, binary: &mut syn::ExprBinary, id: ExprId) -> Option<TokenStream> {
        let (operator, left, right) = match self.body[id].kind {
            ExprKind::Arithmetic(operator, left, right)
            | ExprKind::Update(operator, left, right) => (operator, left, right),
            ExprKind::Compare(_, left, right) => {
                let op = binary.op;
                let operands = [(&*binary.left, left), (&*binary.right, right)];
                return self.comparison(operands, &quote!(*__left #op *__right));
            }
            _ => return None,
        };
        let (left, right) = (&self.body[left].ty, &self.body[right].ty);
        if left.peeled().is_opaque() {
            return Some(quote!(__meter.stepped(#binary)));
        }
        let are_integers = [left, right].iter().all(|ty| ty.peeled().int().is_some());
        let are_literals = is_literal(&binary.left) && is_literal(&binary.right);
        if !are_integers || are_literals || !may_overflow(operator) {
            return None;
        }
        let (span, value) = (self.body[id].span, peeled((*binary.right).clone(), right));
        Some(if let ExprKind::Update(..) = self.body[id].kind {
            let place = borrow(Mutability::Mutable, (*binary.left).clone(), span);
            self.checked(&format!("{}_assign", operator.method()), &[value, place], span)
        } else {
            self.checked(operator.method(), &[peeled((*binary.left).clone(), left), value], span)
        })
    }

    pub(super) fn unary(&self, unary: &syn::ExprUnary, id: ExprId) -> Option<TokenStream> {
        let ExprKind::Negate(operand) = self.body[id].kind else { return None };
        let ty = &self.body[operand].ty;
        (ty.peeled().int().is_some() && !is_literal(&unary.expr))
            .then(|| self.checked("neg", &[peeled((*unary.expr).clone(), ty)], self.body[id].span))
    }

    /// Rust places a panic at a call whose first and last tokens are the programmer's.
    pub(super) fn checked(&self, function: &str, operands: &[Expr], span: Span) -> TokenStream {
        let (rt, function) = (&self.writer.rt, format_ident!("{}", function));
        let callee = quote!(#rt::#function);
        quote_spanned!(span=> (#callee)(#(#operands),*))
    }

    /// `test`, which compares `*__left` with `*__right`, unless that is free.
    pub(super) fn comparison(
        &self,
        operands: [(&Expr, ExprId); 2],
        test: &TokenStream,
    ) -> Option<TokenStream> {
        let types = operands.map(|(_, id)| &self.body[id].ty);
        if types.iter().any(|ty| ty.peeled().is_scalar()) {
            return None;
        }
        let [left, right] = operands
            .map(|(value, id)| borrow(Mutability::Shared, value.clone(), self.body[id].span));
        let (rt, [a, b]) = (&self.writer.rt, types);
        let compared = (self.writer.has_weight(a) && self.writer.has_weight(b)).then(|| {
            let (a, b) = (self.writer.shape(a), self.writer.shape(b));
            quote!(if __meter.has_steps() { __meter.pay(#rt::common::<#a, #b, _, _>(__left, __right)) })
        });
        Some(quote!((match (#left, #right) {
            (__left, __right) => { __meter.step(); #compared #test }
        })))
    }

    /// `numbers`, checked for overflow, if it is a `start..` or a reference to one.
    pub(super) fn rising(&self, numbers: &Expr, ty: &Ty) -> Option<Expr> {
        let (rt, range) = (&self.writer.rt, ty.peeled());
        let is_rising = self.writer.view.is_standard(range, "RangeFrom")
            && range.arguments()[0].int().is_some()
            && !self.escaping.contains(range);
        is_rising.then(|| Expr::Verbatim(quote!(#rt::rising(#numbers))))
    }
}

/// Division checks in every profile.
fn may_overflow(operator: Arithmetic) -> bool {
    use Arithmetic::{Add, Multiply, ShiftLeft, ShiftRight, Subtract};
    matches!(operator, Add | Subtract | Multiply | ShiftLeft | ShiftRight)
}

/// rustc checks those itself.
fn is_literal(expr: &Expr) -> bool {
    matches!(bare(expr), Expr::Lit(_))
}
