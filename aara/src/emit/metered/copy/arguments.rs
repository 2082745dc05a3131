//! Arguments, with the borrows and dereferences that rustc would insert written out.

use super::Copier;
use crate::emit::tokens::quote;
use crate::front::rust::tree::{ExprId, ExprKind, LocalId};
use crate::front::rust::types::{Head, Mutability, Ty};
use proc_macro2::{Span, TokenStream};
use quote::ToTokens;
use syn::{Expr, Token};

/// The operands of a call in any syntax, the receiver first.
pub fn operands(call: &Expr) -> Vec<&Expr> {
    match call {
        Expr::Call(call) => call.args.iter().collect(),
        Expr::MethodCall(call) => [&*call.receiver].into_iter().chain(&call.args).collect(),
        Expr::Binary(binary) => vec![&binary.left, &binary.right],
        Expr::Unary(unary) => vec![&unary.expr],
        Expr::Index(index) => vec![&index.expr, &index.index],
        _ => Vec::new(),
    }
}

impl Copier<'_> {
    /// What an inserted borrow, dereference or coercion applies to.
    fn operand_of(&self, id: ExprId) -> Option<ExprId> {
        match self.body[id].kind {
            _ if self.body[id].node.is_some() => None,
            ExprKind::Deref(inner) => match &self.body[inner].kind {
                // The call that stands for a `Deref` in view, which `*` makes anew.
                ExprKind::Call(_, lent) if self.body[inner].node.is_none() => {
                    self.operand_of(lent[0])
                }
                _ => Some(inner),
            },
            ExprKind::Unsize(inner) | ExprKind::Borrow(_, inner) => Some(inner),
            ExprKind::Forget(ref operands) if operands.len() == 1 => Some(operands[0]),
            _ => None,
        }
    }

    /// The expression that the programmer wrote, under what was inserted.
    pub(super) fn written(&self, id: ExprId) -> ExprId {
        self.operand_of(id).map_or(id, |inner| self.written(inner))
    }

    /// Whether `id` has the type that the tree gives it only by a coercion that was not understood.
    pub(super) fn is_forced(&self, id: ExprId) -> bool {
        self.body[id].node.is_none() && matches!(self.body[id].kind, ExprKind::Forget(_))
    }

    /// `written`, as the value `id`. A reference is borrowed anew: a `&mut` is then not moved, and
    /// a guard that the table takes for a reference becomes one.
    pub(super) fn adjusted(&self, id: ExprId, written: &Expr) -> Expr {
        // With the programmer's span, rustc words a borrow's error as it does for the original.
        let span = first_span(written);
        let value = self.with_insertions(id, written, span);
        match (self.body[id].ty.head(), &value) {
            (_, Expr::Reference(_) | Expr::Lit(_)) => value,
            (Head::Ref(mutability), _) if !self.is_forced(id) => {
                borrow(*mutability, dereference(value, span), span)
            }
            _ => value,
        }
    }

    fn with_insertions(&self, id: ExprId, written: &Expr, span: Span) -> Expr {
        let Some(inner) = self.operand_of(id) else { return written.clone() };
        let inner = self.with_insertions(inner, written, span);
        match self.body[id].kind {
            ExprKind::Deref(_) => dereference(inner, span),
            ExprKind::Borrow(mutability, _) => borrow(mutability, inner, span),
            ExprKind::Unsize(_) => Expr::Verbatim(quote!((#inner)[..])),
            _ => inner,
        }
    }

    /// Whether a call lends its receiver mutably while its other arguments use the same variable.
    /// Rust allows that in method syntax alone, as in `v.push(v.len())`.
    pub(super) fn has_two_phases(&self, call: ExprId, receiver: ExprId) -> bool {
        let is_lent = *self.body[receiver].ty.head() == Head::Ref(Mutability::Mutable);
        let written = self.written(receiver);
        let others = &self.body.exprs[written.at() + 1..call.at()];
        let is_used =
            |root| others.iter().any(|own| matches!(own.kind, ExprKind::Local(l) if l == root));
        is_lent && self.root(written).is_some_and(is_used)
    }

    /// The variable of which `place` is a part.
    pub(super) fn root(&self, place: ExprId) -> Option<LocalId> {
        match self.body[place].kind {
            ExprKind::Local(local) => Some(local),
            _ => self.root(self.body.enclosing(place)?),
        }
    }
}

/// `call`, a path and its arguments, in the place of the method call `written`. rustc then drops
/// an error in it that repeats one in the original.
pub fn spanning(written: &Expr, call: TokenStream) -> TokenStream {
    let Expr::MethodCall(written) = written else { return call };
    let (mut tokens, start) = (Vec::from_iter(call), first_span(&written.receiver));
    if let [callee @ .., last] = &mut tokens[..] {
        callee.iter_mut().for_each(|token| token.set_span(start));
        last.set_span(written.paren_token.span.join());
    }
    tokens.into_iter().collect()
}

fn first_span(expr: &Expr) -> Span {
    expr.to_token_stream().into_iter().next().map_or_else(Span::call_site, |token| token.span())
}

/// `value`, of type `ty`, behind all its references.
pub fn peeled(value: Expr, ty: &Ty) -> Expr {
    match ty.head() {
        Head::Ref(_) => peeled(dereference(value, Span::mixed_site()), &ty.arguments()[0]),
        _ => value,
    }
}

pub fn dereference(value: Expr, span: Span) -> Expr {
    let op = syn::UnOp::Deref(Token![*](span));
    Expr::Unary(syn::ExprUnary { attrs: Vec::new(), op, expr: Box::new(value) })
}

pub fn borrow(mutability: Mutability, place: Expr, span: Span) -> Expr {
    Expr::Reference(syn::ExprReference {
        attrs: Vec::new(),
        and_token: Token![&](span),
        mutability: (mutability == Mutability::Mutable).then_some(Token![mut](span)),
        expr: Box::new(place),
    })
}
