//! The dispatch on an expression's form, and the forms that build values.

use super::Typer;
use super::paths::Meaning;
use crate::base::limits::RUST_NESTING;
use crate::front::rust::tree::{Arithmetic, Callee, ExprId, ExprKind, Literal, Node};
use crate::front::rust::types::{Head, Int, Mutability, Ty};
use proc_macro2::Span;
use syn::spanned::Spanned;
use syn::{Expr, Lit};

/// `expr`, less any parentheses.
pub fn bare(mut expr: &Expr) -> &Expr {
    while let Expr::Paren(syn::ExprParen { expr: inner, .. })
    | Expr::Group(syn::ExprGroup { expr: inner, .. }) = expr
    {
        expr = inner;
    }
    expr
}

impl Typer<'_> {
    pub(super) fn infer(&mut self, expr: &Expr) -> ExprId {
        self.expr(expr, None)
    }

    pub(super) fn check(&mut self, expr: &Expr, expected: &Ty) -> ExprId {
        let value = self.expr(expr, Some(expected));
        self.coerce(value, expected)
    }

    /// `expected` is what the caller will coerce the value to.
    pub(super) fn expr(&mut self, expr: &Expr, expected: Option<&Ty>) -> ExprId {
        let expr = bare(expr);
        if self.depth >= RUST_NESTING.most {
            return self.refuse(
                self.view.function(self.function).span(),
                RUST_NESTING.to_string(),
                RUST_NESTING.advice(),
            );
        }
        self.depth += 1;
        let value = self.form(expr, expected);
        self.depth -= 1;
        self.body.exprs[value.at()].node.get_or_insert(Node::of(expr));
        value
    }

    fn form(&mut self, expr: &Expr, expected: Option<&Ty>) -> ExprId {
        match expr {
            Expr::Lit(literal) => self.literal(&literal.lit),
            Expr::Path(path) => self.path(expr, path, expected),
            Expr::Field(field) => self.field(field),
            Expr::Index(index) => self.index(index),
            Expr::Reference(reference) => {
                let place = self.infer(&reference.expr);
                self.borrow(Mutability::of(reference.mutability), place)
            }
            Expr::Call(call) => self.call(call, expected),
            Expr::MethodCall(call) => self.method_call(call),
            Expr::Closure(closure) => self.closure(closure, expected),
            Expr::Macro(call) => self.macro_call(&call.mac, expected),

            Expr::Tuple(tuple) => self.tuple(tuple, expected),
            Expr::Struct(literal) => self.struct_literal(literal, expected),
            Expr::Range(range) => self.range(range),
            Expr::Array(array) => {
                let ty = Ty::new(Head::Array(Some(array.elems.len() as u64)), vec![self.fresh()]);
                self.sequence(array.elems.iter(), ty, expected, array.bracket_token.span.join())
            }
            Expr::Repeat(repeat) => self.repeat(repeat),

            Expr::Unary(unary) => self.unary(unary),
            Expr::Binary(binary) => self.binary(binary),
            Expr::Cast(cast) => self.cast(cast),
            Expr::Assign(assign) => self.assign(assign),

            Expr::Block(block) => self.block(&block.block, block.label.as_ref(), expected),
            Expr::Unsafe(syn::ExprUnsafe { block, .. }) => self.block(block, None, expected),
            Expr::If(conditional) => self.conditional(conditional, expected),
            Expr::Let(test) => self.test(test),
            Expr::Match(matching) => self.matching(matching, expected),
            Expr::Loop(repeated) => self.plain_loop(repeated, expected),
            Expr::While(repeated) => self.while_loop(repeated),
            Expr::ForLoop(repeated) => self.for_loop(repeated),
            Expr::Break(jump) => self.leave(jump),
            Expr::Continue(jump) => self.resume(jump),
            Expr::Return(jump) => self.give_back(jump),
            Expr::Try(attempt) => self.attempt(attempt),

            Expr::Const(constant) => self.forget(Vec::new(), constant.const_token.span),
            Expr::Async(block) => self.refuse_async(block.async_token.span),
            Expr::Await(wait) => self.refuse_async(wait.await_token.span),
            Expr::RawAddr(address) => self.refuse_pointer(address.raw.span),
            other => self.refuse(
                other.span(),
                "this form of expression cannot be followed",
                "move it into a function, and call that inside `charge!`",
            ),
        }
    }

    pub(super) fn refuse_async(&mut self, span: Span) -> ExprId {
        self.refuse(
            span,
            "`async` code cannot be followed",
            "move the work into a plain function, and bound that",
        )
    }

    pub(super) fn refuse_pointer(&mut self, span: Span) -> ExprId {
        let help = "use a reference or an index, or move this into a function and call that inside `charge!`";
        self.refuse(span, "what is done through a raw pointer cannot be followed", help)
    }

    pub(super) fn literal(&mut self, literal: &Lit) -> ExprId {
        let (value, ty) = match literal {
            Lit::Int(int) if int.suffix().starts_with('f') => (Literal::Other, Head::Float.into()),
            Lit::Int(int) => {
                let ty = Int::named(int.suffix())
                    .map_or_else(|| self.solver.variables.integer(), |int| Head::Int(int).into());
                (int.base10_parse().map_or(Literal::Other, Literal::Int), ty)
            }
            Lit::Byte(byte) => (Literal::Int(byte.value().into()), Head::Int(Int::U8).into()),
            Lit::Bool(truth) => (Literal::Bool(truth.value), Head::Bool.into()),
            Lit::Char(letter) => (Literal::Char(letter.value()), Head::Char.into()),
            Lit::Float(_) => (Literal::Other, Head::Float.into()),
            Lit::Str(text) => (
                Literal::Text(text.value().len()),
                self.view.standard("str", Vec::new()).reference(Mutability::Shared),
            ),
            Lit::ByteStr(bytes) => {
                let length = bytes.value().len();
                let array =
                    Ty::new(Head::Array(Some(length as u64)), vec![Head::Int(Int::U8).into()]);
                (Literal::Text(length), array.reference(Mutability::Shared))
            }
            _ => (Literal::Other, self.fresh()),
        };
        self.add(ExprKind::Literal(value), ty, literal.span())
    }

    pub(super) fn unit(&mut self, span: Span) -> ExprId {
        self.add(
            ExprKind::Construct { variant: 0, fields: Vec::new(), base: None },
            Ty::unit(),
            span,
        )
    }

    fn tuple(&mut self, tuple: &syn::ExprTuple, expected: Option<&Ty>) -> ExprId {
        let ty = Ty::tuple(tuple.elems.iter().map(|_| self.fresh()).collect());
        expected.map(|expected| self.unify(&ty, expected));
        let parts = tuple.elems.iter().zip(ty.arguments());
        let fields = parts.map(|(part, ty)| self.check(part, ty)).enumerate().collect();
        self.add(
            ExprKind::Construct { variant: 0, fields, base: None },
            ty,
            tuple.paren_token.span.join(),
        )
    }

    fn struct_literal(&mut self, literal: &syn::ExprStruct, expected: Option<&Ty>) -> ExprId {
        let named = self.named(literal.qself.as_ref(), &literal.path);
        let positions = |ty, variant: usize| {
            let data = self.view.data_of(ty)?;
            literal
                .fields
                .iter()
                .map(|field| data.variants[variant].position(&field.member))
                .collect::<Option<Vec<_>>>()
        };
        if let Meaning::Constructor(ty, variant) = &named.meaning
            && let Some(positions) = positions(ty, *variant)
        {
            expected.map(|expected| self.unify(ty, expected));
            let types = self.view.fields(ty, *variant);
            let written = positions.into_iter().zip(&literal.fields);
            let fields =
                written.map(|(at, field)| (at, self.check(&field.expr, &types[at]))).collect();
            let base = literal.rest.as_ref().map(|rest| self.check(rest, ty));
            return self.add(
                ExprKind::Construct { variant: *variant, fields, base },
                ty.clone(),
                named.span,
            );
        }
        let written = literal.fields.iter().map(|field| &field.expr).chain(literal.rest.as_deref());
        let operands = written.map(|operand| self.infer(operand)).collect();
        self.forget(operands, named.span)
    }

    fn range(&mut self, range: &syn::ExprRange) -> ExprId {
        let (is_closed, span) = match range.limits {
            syn::RangeLimits::HalfOpen(dots) => (false, dots.spans[0]),
            syn::RangeLimits::Closed(dots) => (true, dots.spans[0]),
        };
        let name = match (&range.start, &range.end, is_closed) {
            (Some(_), Some(_), false) => "Range",
            (Some(_), Some(_), true) => "RangeInclusive",
            (Some(_), None, _) => "RangeFrom",
            (None, Some(_), false) => "RangeTo",
            (None, Some(_), true) => "RangeToInclusive",
            (None, None, _) => "RangeFull",
        };
        let end = self.fresh();
        let mut fields: Vec<ExprId> =
            range.start.iter().chain(&range.end).map(|own| self.check(own, &end)).collect();
        if let [first, last] = fields[..]
            && let [ExprKind::Literal(Literal::Char(first)), ExprKind::Literal(Literal::Char(last))] =
                [first, last].map(|end| &self.body[end].kind)
            && is_closed
        {
            let count = Literal::Int((*first..=*last).count() as i128);
            let fields = vec![(0, self.add(ExprKind::Literal(count), Ty::usize(), span))];
            return self.add(
                ExprKind::Construct { variant: 0, fields, base: None },
                self.view.standard("Letters", Vec::new()),
                span,
            );
        }
        if name == "RangeInclusive" {
            // The table keeps the first value past the end, so that one test tells if it is spent.
            let one = self.add(ExprKind::Literal(Literal::Int(1)), end.clone(), span);
            let past = ExprKind::Arithmetic(Arithmetic::Add, fields[1], one);
            fields[1] = self.add(past, end.clone(), span);
        }
        let fields = fields.into_iter().enumerate().collect();
        self.add(
            ExprKind::Construct { variant: 0, fields, base: None },
            self.view.standard(name, vec![end]),
            span,
        )
    }

    pub(super) fn sequence<'s>(
        &mut self,
        elements: impl Iterator<Item = &'s Expr>,
        ty: Ty,
        expected: Option<&Ty>,
        span: Span,
    ) -> ExprId {
        expected.map(|expected| self.unify(&ty, expected));
        let elements = elements.map(|element| self.check(element, &ty.arguments()[0])).collect();
        self.add(ExprKind::Sequence(elements), ty, span)
    }

    fn repeat(&mut self, repeat: &syn::ExprRepeat) -> ExprId {
        let span = repeat.bracket_token.span.join();
        let element = self.infer(&repeat.expr);
        let length = self
            .view
            .evaluate(self.scope.module, &repeat.len)
            .and_then(|length| u64::try_from(length).ok());
        let literal = length.map_or(Literal::Other, |length| Literal::Int(length.into()));
        let count = self.add(ExprKind::Literal(literal), Ty::usize(), span);
        let ty = Ty::new(Head::Array(length), vec![self.type_of(element)]);
        self.library_call(
            "repeated",
            vec![self.type_of(element), ty.clone()],
            vec![element, count],
            ty,
            span,
        )
    }

    /// A call of the table's free function `name`.
    pub(super) fn library_call(
        &mut self,
        name: &str,
        generics: Vec<Ty>,
        arguments: Vec<ExprId>,
        ty: Ty,
        span: Span,
    ) -> ExprId {
        let function = self.view.library_function(None, name, true).expect("the table has it");
        self.add(ExprKind::Call(Callee::Function(function, generics), arguments), ty, span)
    }
}
