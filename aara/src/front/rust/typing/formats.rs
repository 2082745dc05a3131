//! Format strings: which values they show, and how much text of their own they have.

use super::Typer;
use crate::front::rust::items::name_of;
use crate::front::rust::tree::{ExprId, ExprKind, Format, PatternKind, Statement};
use crate::front::rust::types::{Head, Mutability, Ty};
use proc_macro2::Span;
use syn::Expr;

#[derive(Debug, Default, PartialEq)]
struct Template {
    fixed: usize,
    /// Each argument that is shown, by name or by number, and whether by a bare `{}`.
    shown: Vec<(String, bool)>,
    widths: Vec<String>,
}

impl Typer<'_> {
    /// Each argument is borrowed once into a variable of its name or number, as it may be shown twice.
    pub(super) fn format(
        &mut self,
        name: &str,
        destination: Option<&Expr>,
        list: &[Expr],
        span: Span,
    ) -> Option<ExprId> {
        let template = match list.first().map(super::expressions::bare) {
            None => Template::default(),
            Some(Expr::Lit(syn::ExprLit { lit: syn::Lit::Str(text), .. })) => {
                template(&text.value())?
            }
            Some(_) => return None,
        };
        let destination = destination.map(|destination| {
            let destination = self.infer(destination);
            self.lend(destination)
        });
        let mut arguments = Vec::new();
        for (number, argument) in list.iter().skip(1).enumerate() {
            let (label, value) = match argument {
                Expr::Assign(named) => (label(&named.left), &*named.right),
                value => (None, value),
            };
            let value = self.infer(value);
            arguments.push((number.to_string(), label, self.borrow(Mutability::Shared, value)));
        }
        Some(self.scoped(|typer| {
            let mut statements = Vec::new();
            for (number, label, value) in arguments {
                statements.push(typer.bind(number.clone(), value));
                if let Some(label) = label {
                    let again = typer.shown(&number, span);
                    statements.push(typer.bind(label, again));
                }
            }
            let shown = template
                .shown
                .iter()
                .map(|(name, is_plain)| (typer.shown(name, span), *is_plain))
                .collect();
            let widths = template.widths.iter().map(|name| typer.shown(name, span)).collect();
            let fixed = template.fixed + usize::from(name.ends_with("ln"));
            let ty = match (name, destination) {
                ("format", _) => typer.view.standard("String", Vec::new()),
                (_, Some(_)) => typer
                    .view
                    .standard("Result", vec![Ty::unit(), Head::Foreign("Error".into()).into()]),
                _ => Ty::unit(),
            };
            let format = Format { name: name.to_owned(), destination, shown, widths, fixed };
            let value = typer.add(ExprKind::Format(format), ty.clone(), span);
            typer.add(ExprKind::Block(None, statements, Some(value)), ty, span)
        }))
    }

    /// `dbg!(value)`
    pub(super) fn debug(&mut self, value: &Expr, span: Span) -> ExprId {
        let value = self.infer(value);
        let ty = self.type_of(value);
        self.scoped(|typer| {
            let binding = typer.bind("0".into(), value);
            let shown = vec![(typer.shown("0", span), false)];
            let format = Format {
                name: "dbg".into(),
                destination: None,
                shown,
                widths: Vec::new(),
                fixed: 0,
            };
            let print = Statement::Expr(typer.add(ExprKind::Format(format), Ty::unit(), span));
            let again =
                typer.local("0").map(|local| typer.add(ExprKind::Local(local), ty.clone(), span));
            typer.add(ExprKind::Block(None, vec![binding, print], again), ty, span)
        })
    }

    fn bind(&mut self, name: String, value: ExprId) -> Statement {
        let ty = self.type_of(value);
        let local = self.declare(name, ty.clone(), false);
        Statement::Let {
            pattern: self.add_pattern(PatternKind::Bind(local, None, None), ty),
            value: Some(value),
            otherwise: None,
        }
    }

    fn shown(&mut self, name: &str, span: Span) -> ExprId {
        let value = match self.local(name) {
            Some(local) => self.add(ExprKind::Local(local), self.body[local].ty.clone(), span),
            None => self.forget(Vec::new(), span),
        };
        self.borrow(Mutability::Shared, value)
    }
}

fn label(name: &Expr) -> Option<String> {
    if let Expr::Path(path) = name { path.path.get_ident().map(name_of) } else { None }
}

fn template(mut text: &str) -> Option<Template> {
    let (mut template, mut numbers) = (Template::default(), 0_usize..);
    while let Some(brace) = text.find(['{', '}']) {
        template.fixed += brace;
        text = &text[brace..];
        if text.starts_with("{{") || text.starts_with("}}") {
            template.fixed += 1;
            text = &text[2..];
            continue;
        }
        let (inside, rest) = text.strip_prefix('{')?.split_once('}')?;
        let (argument, spec) = inside.split_once(':').unwrap_or((inside, ""));
        // What precedes an alignment is the character to fill with, whatever it looks like.
        let counts = spec.rsplit(['<', '^', '>']).next()?;
        let is_wide_fill = !spec.is_ascii();
        for word in counts.split_inclusive(['$', '.', '#', '+', '-']) {
            if let Some(name) = word.strip_suffix('$') {
                let unpadded =
                    name.strip_prefix('0').filter(|rest| !rest.is_empty()).unwrap_or(name);
                template.widths.extend(vec![unpadded.to_owned(); if is_wide_fill { 4 } else { 1 }]);
            } else if word.starts_with('*') {
                template.widths.push(numbers.next()?.to_string());
            } else {
                let digits: String = word.chars().take_while(char::is_ascii_digit).collect();
                template.fixed += usize::from(digits.parse::<u16>().unwrap_or(0))
                    * if is_wide_fill { 4 } else { 1 };
            }
        }
        let argument = if argument.trim().is_empty() {
            numbers.next()?.to_string()
        } else {
            argument.trim().to_owned()
        };
        template.shown.push((argument, spec.is_empty()));
        text = rest;
    }
    template.fixed += text.len();
    Some(template)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_template_names_what_it_shows_and_counts_its_widths() {
        let shown = [("0", true), ("name", false), ("2", false), ("0", false)];
        let expected = Template {
            fixed: "a {}".len() + 12 + 3,
            shown: shown.map(|(name, is_plain)| (name.to_owned(), is_plain)).into(),
            widths: vec!["1".into(), "wide".into()],
        };
        assert_eq!(template("a {{}}{}{name:5>12.3}{:.*}{0:0wide$?}"), Some(expected));
        assert_eq!(template("{unclosed"), None);
    }
}
