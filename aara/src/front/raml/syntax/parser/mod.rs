//! Tokens to syntax tree, by recursive descent. An error costs only the item it is in.

mod attributes;
mod control;
mod expressions;
mod externs;
mod formulas;
mod habits;
mod items;
mod loops;
mod machines;
mod nesting;
mod patterns;
mod recovery;
mod refusals;
mod types;

pub use formulas::parse_formula;

use super::ast::{Expr, File, Literal, Name};
use super::lexer::{Kind, Token, lex};
use super::literals::{unquote, whole_number};
use crate::base::limits::{NESTING, SEQUENCE};
use crate::base::wording::shortened;
use crate::base::{Diagnostic, FileId, Span};
use std::collections::{BTreeMap, BTreeSet};

type Parsed<T> = Result<T, Diagnostic>;

pub fn parse_file(file: FileId, text: &str, diagnostics: &mut Vec<Diagnostic>) -> File {
    let mut parser = Parser::new(file, text);
    let parsed = parser.file();
    parser.errors.extend(parser.warnings());
    parser.errors.sort_by_key(|error| error.span);
    diagnostics.append(&mut parser.errors);
    parsed
}

/// One expression, and the names it mentions.
pub fn parse_expression(
    file: FileId,
    text: &str,
    warnings: &mut Vec<Diagnostic>,
) -> Parsed<(Expr, BTreeSet<String>)> {
    let mut parser = Parser::new(file, text);
    if let Some(error) = parser.errors.first() {
        return Err(error.clone());
    }
    let expr = parser.expr()?;
    parser.eat(";;");
    warnings.extend(parser.warnings());
    match parser.peek().kind {
        Kind::End => Ok((expr, parser.mentions())),
        _ => Err(parser.expected("the end of the expression")),
    }
}

struct Parser<'a> {
    text: &'a str,
    tokens: Vec<Token<'a>>,
    docs: BTreeMap<usize, Vec<String>>,
    /// For each token, whether it starts a local definition.
    is_local: Vec<bool>,
    position: usize,
    depth: usize,
    context: Context,
    errors: Vec<Diagnostic>,
    /// The lists written `[a, b]`. A set, because some text is read twice.
    comma_lists: BTreeSet<Span>,
}

/// What may end the expression being read. Brackets reset it.
#[derive(Clone, Copy, Default)]
struct Context {
    /// In the scrutinee of `case` or `rec`, where `{` opens the arms and not a record.
    in_scrutinee: bool,
    /// In a part of a loop, the words that follow it.
    stop_words: &'static [&'static str],
}

impl<'a> Parser<'a> {
    fn new(file: FileId, text: &'a str) -> Self {
        let lexed = lex(file, text);
        let (mut tokens, docs, errors) = (lexed.tokens, lexed.docs, lexed.errors);
        externs::reserve_import(&mut tokens);
        Self {
            text,
            is_local: nesting::local_definitions(&tokens),
            tokens,
            docs,
            position: 0,
            depth: 0,
            context: Context::default(),
            errors,
            comma_lists: BTreeSet::new(),
        }
    }

    fn mentions(&self) -> BTreeSet<String> {
        let names = self
            .tokens
            .iter()
            .filter(|t| matches!(t.kind, Kind::Lower | Kind::Upper | Kind::Operator));
        let distinct: BTreeSet<&str> = names.map(|token| token.text).collect();
        distinct
            .into_iter()
            .map(|name| {
                name.trim_start_matches("Stdlib.").trim_start_matches("Pervasives.").to_owned()
            })
            .collect()
    }

    #[inline(always)]
    fn peek(&self) -> Token<'a> {
        self.tokens[self.position]
    }

    fn ahead(&self, distance: usize) -> Token<'a> {
        self.tokens[(self.position + distance).min(self.tokens.len() - 1)]
    }

    fn bump(&mut self) -> Token<'a> {
        let token = self.peek();
        self.position += usize::from(self.position + 1 < self.tokens.len());
        token
    }

    fn at(&self, text: &str) -> bool {
        self.peek().text == text
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.at(text);
        self.position += usize::from(found);
        found
    }

    fn expect(&mut self, text: &str) -> Parsed<Span> {
        match text {
            _ if self.at(text) => Ok(self.bump().span),
            "->" => Err(self.expected("`=>` or `->`")),
            _ => Err(self.expected(&format!("`{text}`"))),
        }
    }

    fn expected(&self, what: &str) -> Diagnostic {
        if let Some(refusal) = self.refusal() {
            return refusal;
        }
        let token = self.peek();
        let found = match token.kind {
            Kind::End => "the end of the input".to_owned(),
            _ if token.text == "->" => "an arrow".to_owned(),
            _ => format!("`{}`", shortened(token.text, 40)),
        };
        Diagnostic::error(token.span, format!("expected {what}, found {found}"))
            .maybe_help(self.habit(what).map(str::to_owned))
    }

    /// From `start` to the last token read.
    fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.position.saturating_sub(1)].span)
    }

    fn take_name(&mut self) -> Name {
        let token = self.bump();
        Name { text: token.text.trim_start_matches("r#").to_owned(), span: token.span }
    }

    fn name(&mut self, kind: Kind, what: &str) -> Parsed<Name> {
        if self.peek().kind == kind { Ok(self.take_name()) } else { Err(self.expected(what)) }
    }

    fn take_docs(&mut self) -> Vec<String> {
        self.docs.remove(&self.position).unwrap_or_default()
    }

    /// Counts one more level of the tree being built, until the enclosing [`Self::nested`] ends.
    fn deepen(&mut self) -> Parsed<()> {
        self.depth += 1;
        NESTING.check(self.depth, self.peek().span)
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let depth = self.depth;
        let parsed = parse(self);
        self.depth = depth;
        parsed
    }

    fn within<T>(&mut self, context: Context, parse: fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let outer = std::mem::replace(&mut self.context, context);
        let parsed = parse(self);
        self.context = outer;
        parsed
    }

    /// One or more of `element`, with `separator` between them.
    fn separated<T>(
        &mut self,
        separator: &str,
        element: fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut elements = vec![element(self)?];
        while !self.closes_array() && self.eat(separator) {
            SEQUENCE.check(elements.len() + 1, self.peek().span)?;
            elements.push(element(self)?);
        }
        Ok(elements)
    }

    fn closes_array(&self) -> bool {
        self.at("|") && self.ahead(1).text == "]"
    }

    /// Any number of `element`, each followed by an optional `;`, and then `close`.
    fn until<T>(&mut self, close: &str, element: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut elements = Vec::new();
        while !self.eat(close) {
            SEQUENCE.check(elements.len() + 1, self.peek().span)?;
            elements.push(element(self)?);
            if !self.eat(";") && !self.at(close) {
                return Err(self.expected(&format!("`;` or `{close}`")));
            }
        }
        Ok(elements)
    }

    fn literal(&mut self) -> Parsed<Literal> {
        let token = self.bump();
        let literal = match token.kind {
            Kind::Whole => whole_number(token.text).map(Literal::Whole),
            Kind::Decimal => {
                let text = token.text.replace('_', "");
                text.parse::<f64>().is_ok().then_some(Literal::Decimal(text))
            }
            Kind::Char => unquote(token.text).and_then(|text| text.parse().ok()).map(Literal::Char),
            _ => unquote(token.text).map(Literal::Text),
        };
        literal.ok_or_else(|| {
            let problem = match token.kind {
                Kind::Whole if token.text.bytes().all(|b| b.is_ascii_digit()) => "is too large",
                Kind::Whole | Kind::Decimal => "is not a number",
                _ => "has an escape or a length that is not valid",
            };
            Diagnostic::error(token.span, format!("`{}` {problem}", shortened(token.text, 40)))
        })
    }
}

fn is_literal(kind: Kind) -> bool {
    matches!(kind, Kind::Whole | Kind::Decimal | Kind::Char | Kind::Text)
}

/// The negation of a numeric literal.
fn negated(literal: &Literal) -> Option<Literal> {
    match literal {
        Literal::Whole(value) => Some(Literal::Whole(-value)),
        Literal::Decimal(text) => Some(Literal::Decimal(match text.strip_prefix('-') {
            Some(positive) => positive.to_owned(),
            None => format!("-{text}"),
        })),
        _ => None,
    }
}

/// A name that the parser supplies when it expands a shorthand.
fn supplied(text: &str, span: Span) -> Name {
    Name { text: text.to_owned(), span }
}
