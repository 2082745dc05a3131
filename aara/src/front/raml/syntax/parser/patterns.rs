//! Patterns.

use super::{Kind, Parsed, Parser, is_literal, negated, supplied};
use crate::base::limits::NESTING;
use crate::base::{Diagnostic, Span};
use crate::front::raml::syntax::ast::{Literal, Name, Pattern, PatternKind};

impl Parser<'_> {
    pub(super) fn pattern(&mut self) -> Parsed<Pattern> {
        self.nested(|parser| {
            let mut pattern = parser.tuple_pattern()?;
            loop {
                let start = pattern.span;
                let kind = if parser.eat("|") {
                    PatternKind::Or(Box::new([pattern, parser.tuple_pattern()?]))
                } else if parser.eat("as") {
                    PatternKind::Bind(parser.name(Kind::Lower, "a name")?, Box::new(pattern))
                } else if parser.eat("::") {
                    // This and a comma can only be met after `as x`.
                    cons(pattern, parser.cons_pattern()?).kind
                } else if parser.eat(",") {
                    let rest = parser.separated(",", Self::cons_pattern)?;
                    PatternKind::Tuple([pattern].into_iter().chain(rest).collect())
                } else {
                    return Ok(pattern);
                };
                parser.deepen()?;
                pattern = Pattern { kind, span: parser.since(start) };
            }
        })
    }

    fn tuple_pattern(&mut self) -> Parsed<Pattern> {
        let mut parts = self.separated(",", Self::cons_pattern)?;
        if parts.len() == 1 {
            return Ok(parts.remove(0));
        }
        Ok(Pattern { span: self.since(parts[0].span), kind: PatternKind::Tuple(parts) })
    }

    fn cons_pattern(&mut self) -> Parsed<Pattern> {
        self.nested(|parser| {
            parser.deepen()?;
            let mut head = parser.applied_pattern()?;
            if parser.eat("+") {
                let start = head.span;
                let offset = (parser.peek().kind == Kind::Whole).then(|| parser.literal());
                let Some(Literal::Whole(offset)) = offset.transpose()? else {
                    return Err(parser.expected("a whole number"));
                };
                let kind = PatternKind::Plus(Box::new(head), offset);
                head = Pattern { kind, span: parser.since(start) };
            }
            Ok(if parser.eat("::") { cons(head, parser.cons_pattern()?) } else { head })
        })
    }

    fn applied_pattern(&mut self) -> Parsed<Pattern> {
        if self.peek().kind != Kind::Upper {
            return self.atomic_pattern();
        }
        let name = self.take_name();
        let has_argument = self.starts_pattern() || self.at("-");
        let argument = if has_argument { Some(Box::new(self.atomic_pattern()?)) } else { None };
        Ok(Pattern { span: self.since(name.span), kind: PatternKind::Constructor(name, argument) })
    }

    fn starts_pattern(&self) -> bool {
        let token = self.peek();
        matches!(token.kind, Kind::Lower | Kind::Upper)
            || is_literal(token.kind)
            || matches!(token.text, "_" | "(" | "[" | "{" | "true" | "false")
    }

    pub(super) fn parameters(&mut self) -> Parsed<Vec<Pattern>> {
        let mut parameters = Vec::new();
        while self.starts_pattern() {
            NESTING.check(self.depth + parameters.len(), self.peek().span)?;
            parameters.push(self.atomic_pattern()?);
        }
        Ok(parameters)
    }

    fn atomic_pattern(&mut self) -> Parsed<Pattern> {
        let token = self.peek();
        let kind = match token.kind {
            Kind::Lower => return Ok(Pattern::variable(self.take_name())),
            Kind::Upper => PatternKind::Constructor(self.take_name(), None),
            Kind::Char if self.ahead(1).text == "." => self.range()?,
            kind if is_literal(kind) => PatternKind::Literal(self.literal()?),
            _ if self.at("true") || self.at("false") => {
                PatternKind::Constructor(self.take_name(), None)
            }
            _ if self.eat("_") => PatternKind::Any,
            _ if self.eat("-") => {
                let literal = is_literal(self.peek().kind).then(|| self.literal()).transpose()?;
                let number = literal.as_ref().and_then(negated);
                PatternKind::Literal(number.ok_or_else(|| self.expected("a number"))?)
            }
            _ if self.eat("(") => self.parenthesised_pattern()?,
            _ if self.at("[") && self.ahead(1).text == "|" => {
                let instead = "test `Array.length a`, and read `a.(i)`";
                return Err(Diagnostic::unsupported(token.span, "array patterns", instead));
            }
            _ if self.eat("[") => {
                let elements = self.until("]", Self::pattern)?;
                NESTING.check(self.depth + elements.len(), token.span)?;
                if let [only] = &elements[..]
                    && let PatternKind::Tuple(parts) = &only.kind
                {
                    self.note_sole_tuple(only.span, parts.first().map(|part| part.span));
                }
                let nil = constant("[]", self.since(token.span));
                elements.into_iter().rfold(nil, |tail, head| cons(head, tail)).kind
            }
            _ if self.eat("{") => {
                let fields = self.until("}", Self::field_pattern)?;
                PatternKind::Record(fields.into_iter().flatten().collect())
            }
            _ => return Err(self.expected("a pattern")),
        };
        Ok(Pattern { kind, span: self.since(token.span) })
    }

    /// As in OCaml, the ends may come in either order.
    fn range(&mut self) -> Parsed<PatternKind> {
        let first = self.character()?;
        self.expect(".")?;
        self.expect(".")?;
        let last = self.character()?;
        Ok(PatternKind::Range(first.min(last), first.max(last)))
    }

    fn character(&mut self) -> Parsed<char> {
        match (self.peek().kind == Kind::Char).then(|| self.literal()).transpose()? {
            Some(Literal::Char(character)) => Ok(character),
            _ => Err(self.expected("a character")),
        }
    }

    fn parenthesised_pattern(&mut self) -> Parsed<PatternKind> {
        if self.eat(")") {
            return Ok(PatternKind::Tuple(Vec::new()));
        }
        let inner = self.pattern()?;
        let kind = if self.eat(":") {
            PatternKind::Annotated(Box::new(inner), self.ty()?)
        } else {
            inner.kind
        };
        self.expect(")")?;
        Ok(kind)
    }

    fn field_pattern(&mut self) -> Parsed<Option<(Name, Pattern)>> {
        if self.eat("_") {
            return Ok(None);
        }
        let name = self.name(Kind::Lower, "a field's name")?;
        let pattern = if self.eat("=") { self.pattern()? } else { Pattern::variable(name.clone()) };
        Ok(Some((name, pattern)))
    }
}

/// A constructor without fields.
pub(super) fn constant(name: &str, span: Span) -> Pattern {
    Pattern { kind: PatternKind::Constructor(supplied(name, span), None), span }
}

fn cons(head: Pattern, tail: Pattern) -> Pattern {
    let span = head.span.to(tail.span);
    let fields = Pattern { kind: PatternKind::Tuple(vec![head, tail]), span };
    Pattern { kind: PatternKind::Constructor(supplied("::", span), Some(Box::new(fields))), span }
}
