//! The standard macros, `tick!` and `charge!`, and the programmer's own.

use super::Typer;
use super::expressions::bare;
use crate::base::limits::RUST_EXPANSION;
use crate::front::rust::items::name_of;
use crate::front::rust::macro_rules::{Caller, words};
use crate::front::rust::tree::{
    Amount, Comparison, ExprId, ExprKind, Literal, MacroArguments, Node, Statement,
};
use crate::front::rust::types::{Head, Mutability, Ty};
use proc_macro2::Span;
use std::rc::Rc;
use syn::parse::ParseStream;
use syn::punctuated::Punctuated;
use syn::{Expr, Token};

/// The macros that rustc replaces by a constant.
const CONSTANT: [&str; 11] = [
    "cfg",
    "column",
    "concat",
    "env",
    "file",
    "include_bytes",
    "include_str",
    "line",
    "module_path",
    "option_env",
    "stringify",
];

impl Typer<'_> {
    pub(super) fn macro_call(&mut self, call: &syn::Macro, expected: Option<&Ty>) -> ExprId {
        let segments = &call.path.segments;
        let last = &segments.last().expect("a path has a segment").ident;
        let (name, span) = (name_of(last), last.span());
        let is_standard = match name.as_str() {
            "tick" | "charge" | "addr_of" => true,
            _ if segments.len() == 1 => !self.view.shadows_macro(self.scope.module, &name),
            _ => ["std", "core", "alloc"].iter().any(|standard| segments[0].ident == standard),
        };
        if is_standard && CONSTANT.contains(&name.as_str()) {
            return self.forget(Vec::new(), span);
        }
        if is_standard
            && let Ok(arguments) =
                call.parse_body_with(|input: ParseStream<'_>| parse(&name, input))
        {
            let arguments = Rc::new(arguments);
            if let Some(value) = self.understood(&name, &arguments, expected, span) {
                self.body.macros.insert(Node::of_macro(call), arguments);
                return value;
            }
        }
        if let Some(value) = self.expanded(call, expected, span) {
            return value;
        }
        let words = words(call.tokens.clone());
        let mut operands = Vec::new();
        for local in words.iter().filter_map(|word| self.local(word)).collect::<Vec<_>>() {
            let variable = self.add(ExprKind::Local(local), self.body[local].ty.clone(), span);
            operands.push(self.lend(variable));
        }
        let ty = self.fresh();
        self.add(ExprKind::Macro(name, operands), ty, span)
    }

    fn expanded(&mut self, call: &syn::Macro, expected: Option<&Ty>, span: Span) -> Option<ExprId> {
        let declared = self.view.macro_named(self.scope.module, &call.path)?;
        let caller = Caller {
            variables: self.visible.iter().map(|&local| self.body[local].name.as_str()).collect(),
            declares_macro: self.view.declares_macro(self.scope.module, declared),
        };
        let Some(block) = declared.rules()?.block(call, &caller, &mut self.tokens) else {
            return (self.tokens.left == 0)
                .then(|| self.refuse(span, RUST_EXPANSION.to_string(), RUST_EXPANSION.advice()));
        };
        let block = Expr::Block(syn::ExprBlock { attrs: Vec::new(), label: None, block });
        let arguments = Rc::new(MacroArguments::Expansion(Box::new(block)));
        self.body.macros.insert(Node::of_macro(call), arguments.clone());
        self.understood("", &arguments, expected, span)
    }

    fn understood(
        &mut self,
        name: &str,
        arguments: &MacroArguments,
        expected: Option<&Ty>,
        span: Span,
    ) -> Option<ExprId> {
        let list = match arguments {
            MacroArguments::List(list) => list,
            MacroArguments::Expansion(block) => {
                let value = self.expr(block, expected);
                return Some(self.add(
                    ExprKind::Block(None, Vec::new(), Some(value)),
                    self.type_of(value),
                    span,
                ));
            }
            MacroArguments::Repeat(parts) => {
                let ty = self.vector(expected);
                let element = ty.arguments()[0].clone();
                let operands =
                    vec![self.check(&parts[0], &element), self.check(&parts[1], &Ty::usize())];
                return Some(self.library_call("from_elem", vec![element], operands, ty, span));
            }
            MacroArguments::Matches { scrutinee, pattern, guard } => {
                return Some(
                    self.scoped(|typer| typer.matches(scrutinee, pattern, guard.as_deref(), span)),
                );
            }
        };
        if let Some(assertion) =
            name.strip_prefix("debug_").filter(|rest| rest.starts_with("assert"))
        {
            let assertion = self.understood(assertion, arguments, None, span)?;
            return Some(self.perhaps(assertion));
        }
        Some(match (name, &list[..]) {
            ("vec", elements) => {
                let ty = self.vector(expected);
                self.sequence(elements.iter(), ty, None, span)
            }
            ("format" | "print" | "println" | "eprint" | "eprintln", list) => {
                self.format(name, None, list, span)?
            }
            ("write" | "writeln", [destination, list @ ..]) => {
                self.format(name, Some(destination), list, span)?
            }
            ("panic" | "unreachable" | "todo" | "unimplemented", message) => {
                self.panic(message, span)
            }
            ("assert", [condition, message @ ..]) => {
                let condition = self.check(condition, &Head::Bool.into());
                self.assert(condition, message, span)
            }
            ("assert_eq" | "assert_ne", [left, right, message @ ..]) => {
                let comparison =
                    if name == "assert_eq" { Comparison::Equal } else { Comparison::NotEqual };
                let (left, right) = (self.infer(left), self.infer(right));
                let condition = self.compare(comparison, left, right, span);
                self.assert(condition, message, span)
            }
            ("addr_of", [place]) => {
                let place = self.infer(place);
                let reference = self.borrow(Mutability::Shared, place);
                self.forget(vec![reference], span)
            }
            ("dbg", [value]) => self.debug(value, span),
            ("dbg", values) => {
                let fields: Vec<_> =
                    values.iter().map(|value| self.debug(value, span)).enumerate().collect();
                let ty = Ty::tuple(fields.iter().map(|&(_, value)| self.type_of(value)).collect());
                self.add(ExprKind::Construct { variant: 0, fields, base: None }, ty, span)
            }
            ("tick", [amount]) => {
                let amount = constant_amount(amount)
                    .map_or_else(|| Amount::Computed(self.infer(amount)), Amount::Constant);
                self.add(ExprKind::Tick(amount), Ty::unit(), span)
            }
            ("charge", [amount, call]) => {
                let (amount, call) = (self.infer(amount), self.expr(call, expected));
                self.add(ExprKind::Charge(amount, call), self.type_of(call), span)
            }
            _ => return None,
        })
    }

    fn vector(&mut self, expected: Option<&Ty>) -> Ty {
        let element = self.fresh();
        let ty = self.view.standard("Vec", vec![element]);
        expected.map(|expected| self.unify(&ty, expected));
        ty
    }

    fn matches(
        &mut self,
        scrutinee: &Expr,
        pattern: &syn::Pat,
        guard: Option<&Expr>,
        span: Span,
    ) -> ExprId {
        let (scrutinee, bool) = (self.infer(scrutinee), Ty::from(Head::Bool));
        let pattern = self.pattern(pattern, &self.type_of(scrutinee));
        let test = self.add(ExprKind::Let(pattern, scrutinee), bool.clone(), span);
        let guard = match guard {
            Some(guard) => self.check(guard, &bool),
            None => self.add(ExprKind::Literal(Literal::Bool(true)), bool.clone(), span),
        };
        self.add(ExprKind::And(test, guard), bool, span)
    }

    /// The message's arguments are run. Writing it out is part of the panic, and is not counted.
    fn panic(&mut self, message: &[Expr], span: Span) -> ExprId {
        let run = |argument: &Expr| match argument {
            Expr::Assign(named) => Statement::Expr(self.infer(&named.right)),
            argument => Statement::Expr(self.infer(argument)),
        };
        let statements = message.iter().skip(1).map(run).collect();
        let panic = self.add(ExprKind::Panic, Head::Never.into(), span);
        self.add(ExprKind::Block(None, statements, Some(panic)), Head::Never.into(), span)
    }

    fn assert(&mut self, condition: ExprId, message: &[Expr], span: Span) -> ExprId {
        let (nothing, panic) = (self.unit(span), self.panic(message, span));
        self.add(ExprKind::If(condition, nothing, Some(panic)), Ty::unit(), span)
    }
}

fn parse(name: &str, input: ParseStream<'_>) -> syn::Result<MacroArguments> {
    if input.is_empty() {
        return Ok(MacroArguments::List(Vec::new()));
    }
    let first: Expr = input.parse()?;
    if name == "vec" && input.parse::<Option<Token![;]>>()?.is_some() {
        return Ok(MacroArguments::Repeat(Box::new([first, input.parse()?])));
    }
    if !input.is_empty() {
        input.parse::<Token![,]>()?;
    }
    if name == "matches" {
        let pattern = Box::new(syn::Pat::parse_multi_with_leading_vert(input)?);
        let guard = input.parse::<Option<Token![if]>>()?.map(|_| input.parse()).transpose()?;
        input.parse::<Option<Token![,]>>()?;
        return Ok(MacroArguments::Matches { scrutinee: Box::new(first), pattern, guard });
    }
    let others = Punctuated::<Expr, Token![,]>::parse_terminated(input)?;
    Ok(MacroArguments::List([first].into_iter().chain(others).collect()))
}

/// A literal such as `3`, `0.5` or `-1`.
fn constant_amount(amount: &Expr) -> Option<String> {
    match bare(amount) {
        Expr::Lit(syn::ExprLit { lit: syn::Lit::Int(int), .. }) => {
            Some(int.base10_digits().to_owned())
        }
        Expr::Lit(syn::ExprLit { lit: syn::Lit::Float(float), .. }) => {
            Some(float.base10_digits().to_owned())
        }
        Expr::Unary(syn::ExprUnary { op: syn::UnOp::Neg(_), expr, .. }) => constant_amount(expr)
            .filter(|digits| !digits.starts_with('-'))
            .map(|digits| format!("-{digits}")),
        _ => None,
    }
}
