//! Recognises what a Rust programmer writes out of habit, to say how RaML spells it.

use super::{Kind, Parsed, Parser};
use crate::base::limits::ERRORS;
use crate::base::{Diagnostic, Span};
use crate::front::raml::syntax::ast::{Expr, ExprKind};

impl Parser<'_> {
    /// Help for the current token, where `expected` should have been.
    pub(super) fn habit(&self, expected: &str) -> Option<&'static str> {
        let previous = self.tokens[self.position.checked_sub(1)?];
        Some(match (expected, self.peek().text) {
            ("`in`", _) => "write `let x = a in b`; a `;` does not end a `let`",
            ("`=>` or `->`", "if") => "a guard is written with `when`",
            ("`=`", "->") => "a result type follows a colon, as in `fun f (a : int) : int = ...`",
            ("a field's name", "type") => "a keyword can be a name after `r#`, as in `r#type`",
            ("a type", "&") => {
                "an `extern` borrows a named parameter: `extern f (s : &string) : int`"
            }
            ("`)`", ",") => {
                "an annotation needs parentheses of its own, as in `fun f (a : int) (b : int) : int = ...`"
            }
            ("an expression", "|" | "||") if previous.text == "(" => {
                "a lambda is written `fun x => e`"
            }
            ("an expression", "*") if previous.text == "(" => {
                "in a macro, a comment is written `// ...` or `/* ... */`"
            }
            (_, "(" | "{") if previous.kind == Kind::Upper => {
                "a constructor's fields follow `of`, as in `Box of int * int`"
            }
            _ => return None,
        })
    }

    /// At the arrow of `p => a, q => b`, which has been read as far as the tuple `a, q`.
    pub(super) fn comma_between_arms(&self) -> Option<Diagnostic> {
        if !self.at("->") {
            return None;
        }
        let mut depth = 0_usize;
        for token in self.tokens[..self.position].iter().rev() {
            match token.text {
                ")" | "]" | "}" => depth += 1,
                "(" | "[" | "{" => depth = depth.checked_sub(1)?,
                "->" if depth == 0 => break,
                "," if depth == 0 => {
                    let error = Diagnostic::error(token.span, "a comma does not end an arm");
                    return Some(error.help("put `|` between arms: `case e { p => a | q => b }`"));
                }
                _ => {}
            }
        }
        None
    }

    /// For a list whose only element is a tuple, with the place of that tuple's first part.
    pub(super) fn note_sole_tuple(&mut self, tuple: Span, first: Option<Span>) {
        if first.is_some_and(|first| first.start == tuple.start)
            && self.comma_lists.len() < ERRORS.most
        {
            self.comma_lists.insert(tuple);
        }
    }

    pub(super) fn warnings(&self) -> Vec<Diagnostic> {
        let warning = |&span: &Span| {
            Diagnostic::error(span, "this list has one element, which is a tuple")
                .help("separate elements with `;`, as in `[a; b]`, or write `[(a, b)]`")
                .into_warning()
        };
        self.comma_lists.iter().map(warning).collect()
    }
}

/// In `{ x = a, y = b }`, the value of `x` reads as the tuple `a, (y = b)`.
pub(super) fn refuse_swallowed_field(value: &Expr) -> Parsed<()> {
    if let ExprKind::Tuple(parts) = &value.kind
        && let [first, second, ..] = &parts[..]
        && first.span.start == value.span.start
        && let ExprKind::Apply(operator, operands) = &second.kind
        && matches!(&operator.kind, ExprKind::Name(name) if name == "=")
        && operands[0].span.start == second.span.start
    {
        let error = Diagnostic::error(operands[0].span, "a comma does not end a field");
        return Err(error.help("put `;` between fields, or parentheses around a tuple"));
    }
    Ok(())
}
