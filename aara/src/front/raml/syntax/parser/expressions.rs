//! Operators, application and atoms, with OCaml's precedence.

use super::habits::refuse_swallowed_field;
use super::{Context, Kind, Parsed, Parser, Token, is_literal, negated, supplied};
use crate::base::{Diagnostic, Span};
use crate::front::raml::syntax::ast::{Expr, ExprKind, Name};

/// How tightly an infix operator binds, and whether it groups to the right.
fn precedence(token: Token<'_>) -> Option<(u8, bool)> {
    if token.kind != Kind::Operator {
        return (token.text == "::").then_some((5, true));
    }
    Some(match token.text.as_bytes() {
        b"||" => (1, true),
        b"&&" => (2, true),
        b"lsl" | b"lsr" | b"asr" | [b'*', b'*', ..] => (8, true),
        b"!=" | [b'=' | b'<' | b'>' | b'|' | b'&' | b'$', ..] => (3, false),
        [b'@' | b'^', ..] => (4, true),
        [b'+' | b'-', ..] => (6, false),
        [b'!' | b'?' | b'~' | b':', ..] => return None,
        _ => (7, false),
    })
}

/// Binds tighter than any infix operator.
const PREFIX: u8 = 9;

impl Parser<'_> {
    /// A whole expression, `;` included.
    pub(super) fn expr(&mut self) -> Parsed<Expr> {
        let first = self.tuple()?;
        if !self.eat(";") || !self.continues_sequence() {
            return Ok(first);
        }
        let second = self.nested(|parser| parser.deepen().and_then(|()| parser.expr()))?;
        Ok(first.then(second))
    }

    /// After `;`: whether an expression follows, and not the next definition.
    fn continues_sequence(&self) -> bool {
        match self.peek().text {
            "fun" => !self.defines_function() || self.is_local[self.position],
            "let" => self.is_local[self.position],
            "-" | "-." | "if" | "match" | "function" | "rec" | "try" | "while" | "for" => true,
            _ => self.starts_atom(),
        }
    }

    /// A tuple, or an assignment, which binds more weakly still.
    pub(super) fn tuple(&mut self) -> Parsed<Expr> {
        let mut parts = self.separated(",", |parser| parser.operators(0))?;
        let left = match parts.len() {
            1 => parts.remove(0),
            _ => Expr { span: self.since(parts[0].span), kind: ExprKind::Tuple(parts) },
        };
        if !self.at(":=") && !self.at("<-") {
            return Ok(left);
        }
        let operator = self.take_name();
        let value = self.nested(|parser| parser.deepen().and_then(|()| parser.tuple()))?;
        let span = left.span.to(value.span);
        if operator.text == ":=" {
            return Ok(Expr { kind: infix(operator, left, value, span), span });
        }
        store(left, operator.span, value)
    }

    pub(super) fn operators(&mut self, weakest: u8) -> Parsed<Expr> {
        self.nested(|parser| {
            parser.deepen()?;
            let mut left = parser.prefixed()?;
            while let Some((strength, to_right)) = precedence(parser.peek())
                && strength >= weakest
                && !parser.at("<-")
            {
                let operator = parser.take_name();
                let right = parser.operators(strength + u8::from(!to_right))?;
                parser.deepen()?;
                let span = left.span.to(right.span);
                left = Expr { kind: infix(operator, left, right, span), span };
            }
            Ok(left)
        })
    }

    fn prefixed(&mut self) -> Parsed<Expr> {
        if let Some(expr) = self.control()? {
            return Ok(expr);
        }
        if !self.at("-") && !self.at("-.") {
            return self.application();
        }
        let sign = self.bump();
        let operand = self.operators(PREFIX)?;
        let span = self.since(sign.span);
        if let ExprKind::Literal(literal) = &operand.kind
            && let Some(negative) = negated(literal)
        {
            return Ok(Expr { kind: ExprKind::Literal(negative), span });
        }
        let negate = variable(supplied(&format!("~{}", sign.text), sign.span));
        Ok(Expr { kind: ExprKind::Apply(Box::new(negate), vec![operand]), span })
    }

    fn application(&mut self) -> Parsed<Expr> {
        let is_constructor = self.peek().kind == Kind::Upper;
        let head = self.projection()?;
        let mut arguments = Vec::new();
        while self.starts_atom() {
            self.deepen()?;
            arguments.push(self.projection()?);
        }
        let span = self.since(head.span);
        let kind = match head.kind {
            _ if arguments.is_empty() => return Ok(head),
            ExprKind::Constructor(name, None) if is_constructor => {
                if let Some(extra) = arguments.get(1) {
                    let message = format!("`{}` takes its fields as one argument", name.text);
                    let help = format!("write `{0} (a, b)`, or `{0} (f x)`", name.text);
                    return Err(Diagnostic::error(extra.span, message).help(help));
                }
                ExprKind::Constructor(name, arguments.pop().map(Box::new))
            }
            _ => ExprKind::Apply(Box::new(head), arguments),
        };
        Ok(Expr { kind, span })
    }

    pub(super) fn starts_atom(&self) -> bool {
        let token = self.peek();
        match token.kind {
            Kind::Lower => !self.at_machine() && !self.context.stop_words.contains(&token.text),
            Kind::Upper => true,
            Kind::Fixed if token.text == "{" => !self.context.in_scrutinee,
            Kind::Fixed => matches!(token.text, "(" | "[" | "begin" | "true" | "false"),
            kind => is_literal(kind) || is_dereference(token.text),
        }
    }

    fn projection(&mut self) -> Parsed<Expr> {
        self.nested(|parser| {
            let mut expr = parser.atom()?;
            while parser.at(".") {
                parser.deepen()?;
                expr = parser.projected(expr)?;
            }
            Ok(expr)
        })
    }

    /// At the `.` of `r.field`, `a.(i)` or `s.[i]`.
    fn projected(&mut self, whole: Expr) -> Parsed<Expr> {
        let (start, dot) = (whole.span, self.bump().span);
        let (close, function) = match self.peek().text {
            "(" => (")", "Array.get"),
            "[" => ("]", "String.get"),
            _ => {
                let field = self.name(Kind::Lower, "a field's name")?;
                let kind = ExprKind::Field(Box::new(whole), field);
                return Ok(Expr { kind, span: self.since(start) });
            }
        };
        self.bump();
        let index = self.delimited(Self::expr)?;
        self.expect(close)?;
        Ok(standard(function, dot, vec![whole, index], self.since(start)))
    }

    /// At `!`, or at `!!`, which is two of them.
    fn dereference(&mut self) -> Parsed<Expr> {
        let operator = self.bump();
        let reference = self.nested(|parser| {
            parser.depth += operator.text.len() - 1;
            parser.deepen().and_then(|()| parser.atom())
        })?;
        let span = self.since(operator.span);
        Ok(operator.text.chars().fold(reference, |inner, _| {
            let read = variable(supplied("!", operator.span));
            Expr { kind: ExprKind::Apply(Box::new(read), vec![inner]), span }
        }))
    }

    fn atom(&mut self) -> Parsed<Expr> {
        let token = self.peek();
        let kind = match token.kind {
            Kind::Lower => return Ok(variable(self.take_name())),
            Kind::Upper if self.opens_module() => {
                let module = self.take_name();
                self.bump();
                ExprKind::Open(module, Box::new(self.atom()?))
            }
            Kind::Upper => ExprKind::Constructor(self.take_name(), None),
            kind if is_literal(kind) => ExprKind::Literal(self.literal()?),
            _ => match token.text {
                "true" | "false" => ExprKind::Constructor(self.take_name(), None),
                text if is_dereference(text) => return self.dereference(),
                "(" | "[" | "{" | "begin" => match self.operator_name() {
                    Some(operator) => ExprKind::Name(operator.text),
                    None => self.delimited(Self::bracketed)?,
                },
                _ => return Err(self.expected("an expression")),
            },
        };
        Ok(Expr { kind, span: self.since(token.span) })
    }

    fn opens_module(&self) -> bool {
        self.ahead(1).text == "." && matches!(self.ahead(2).text, "(" | "[" | "{")
    }

    /// Parses between brackets, where a record literal and every name are allowed again.
    pub(super) fn delimited<T>(&mut self, parse: fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.within(Context::default(), parse)
    }

    /// After `[`.
    fn array(&mut self) -> Parsed<ExprKind> {
        let open = self.bump().span;
        let elements = self.until("|", Self::tuple)?;
        self.expect("]")?;
        let span = self.since(open);
        let list = Expr { kind: ExprKind::List(elements), span };
        Ok(standard("Array.of_list", span, vec![list], span).kind)
    }

    fn bracketed(&mut self) -> Parsed<ExprKind> {
        let close = match self.bump().text {
            "[" if self.at("|") => return self.array(),
            "[" => {
                let elements = self.until("]", Self::tuple)?;
                if let [only] = &elements[..]
                    && let ExprKind::Tuple(parts) = &only.kind
                {
                    self.note_sole_tuple(only.span, parts.first().map(|part| part.span));
                }
                return Ok(ExprKind::List(elements));
            }
            "{" => return self.record(),
            "(" => ")",
            _ => "end",
        };
        if self.eat(close) {
            return Ok(ExprKind::Tuple(Vec::new()));
        }
        let inner = self.expr()?;
        let kind = if self.eat(":") {
            ExprKind::Annotated(Box::new(inner), self.ty()?)
        } else {
            inner.kind
        };
        self.expect(close)?;
        Ok(kind)
    }

    fn record(&mut self) -> Parsed<ExprKind> {
        let mut base = None;
        if !matches!(self.ahead(1).text, "=" | ";" | "}" | ":" | ",") {
            base = Some(Box::new(self.application()?));
            self.expect("with").map_err(|error| {
                error.help("braces hold a record or the arms of `case`; group with parentheses")
            })?;
        }
        if self.at("}") {
            return Err(self.expected("a field"));
        }
        let fields = self.until("}", |parser| {
            let name = parser.name(Kind::Lower, "a field's name")?;
            let value = if parser.eat("=") { parser.tuple()? } else { variable(name.clone()) };
            refuse_swallowed_field(&value)?;
            Ok((name, value))
        })?;
        Ok(ExprKind::Record { base, fields })
    }

    /// `(+)`, if that is next.
    pub(super) fn operator_name(&mut self) -> Option<Name> {
        let operator = self.ahead(1);
        if !self.at("(") || operator.kind != Kind::Operator || self.ahead(2).text != ")" {
            return None;
        }
        self.position += 3;
        Some(supplied(operator.text, operator.span))
    }
}

pub(super) fn is_dereference(text: &str) -> bool {
    text.starts_with('!') && text.bytes().all(|byte| byte == b'!')
}

pub(super) fn variable(name: Name) -> Expr {
    Expr { kind: ExprKind::Name(name.text), span: name.span }
}

fn infix(operator: Name, left: Expr, right: Expr, span: Span) -> ExprKind {
    if operator.text == "::" {
        let fields = Expr { kind: ExprKind::Tuple(vec![left, right]), span };
        return ExprKind::Constructor(operator, Some(Box::new(fields)));
    }
    ExprKind::Apply(Box::new(variable(operator)), vec![left, right])
}

/// The standard `function`, whatever the program calls so, applied to `arguments`.
pub(super) fn standard(function: &str, at: Span, arguments: Vec<Expr>, span: Span) -> Expr {
    let function = variable(supplied(&format!("Stdlib.{function}"), at));
    Expr { kind: ExprKind::Apply(Box::new(function), arguments), span }
}

/// `target <- value`
fn store(target: Expr, arrow: Span, value: Expr) -> Parsed<Expr> {
    let span = target.span.to(value.span);
    let misplaced = || {
        Diagnostic::error(arrow, "`<-` needs an element of an array on its left")
            .help("write `a.(i) <- x`, or for a reference `r := x`")
    };
    match target.kind {
        ExprKind::Apply(function, mut operands) => match &function.kind {
            ExprKind::Name(name) if name == "Stdlib.Array.get" => {
                operands.push(value);
                Ok(standard("Array.set", function.span, operands, span))
            }
            ExprKind::Name(name) if name == "Stdlib.String.get" => {
                Err(Diagnostic::error(arrow, "a string cannot be changed")
                    .help("build a new one, with `String.mapi` for instance"))
            }
            _ => Err(misplaced()),
        },
        ExprKind::Field(..) => Err(mutable_fields(arrow)),
        _ => Err(misplaced()),
    }
}

pub(super) fn mutable_fields(span: Span) -> Diagnostic {
    let instead = "keep a `ref` in the field, or build a copy with `{ r with field = value }`";
    Diagnostic::unsupported(span, "mutable fields", instead)
}
