//! Expands the programmer's own `macro_rules!`.

mod hygiene;
mod matching;
mod transcription;

pub use hygiene::{Caller, words};

use super::nesting::too_deep;
use crate::base::budget::Budget;
use matching::Bindings;
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use std::collections::BTreeMap;
use syn::parse::Parser;

/// The rules of one macro.
pub struct Rules(Vec<Rule>);

struct Rule {
    matcher: Vec<Piece>,
    template: Vec<Piece>,
}

/// A part of either side of a rule.
enum Piece {
    Token(TokenTree),
    Group(Delimiter, Span, Vec<Piece>),
    /// `$name`, or in a matcher `$name:kind`.
    Fragment(Ident, Option<String>),
    Repetition(Repetition),
}

struct Repetition {
    pieces: Vec<Piece>,
    separator: Vec<TokenTree>,
    /// `*`, `+` or `?`
    operator: char,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Matcher,
    Template,
}

impl Rules {
    /// Reads the body of a `macro_rules!`.
    pub fn read(body: TokenStream) -> Option<Self> {
        let tokens: Vec<TokenTree> = body.into_iter().collect();
        let rule = |tokens: &[TokenTree]| match tokens {
            [TokenTree::Group(matcher), _, _, TokenTree::Group(template), ..] => Some(Rule {
                matcher: pieces(matcher.stream(), Side::Matcher)?,
                template: pieces(template.stream(), Side::Template)?,
            }),
            _ => None,
        };
        // A rule is two groups, the two marks of `=>`, and a semicolon.
        tokens.chunks(5).map(rule).collect::<Option<_>>().map(Self)
    }

    /// What a call that stands for items expands to.
    pub fn items(&self, arguments: &TokenStream, budget: &mut Budget) -> Option<Vec<syn::Item>> {
        let (rule, bindings) = self.choose(arguments, budget)?;
        let tokens = rule.transcribe(&bindings, &BTreeMap::new(), budget)?;
        Some(syn::parse2::<syn::File>(tokens).ok()?.items)
    }

    /// What a call in a body expands to, if that means the same as a block written in its place.
    pub fn block(
        &self,
        call: &syn::Macro,
        caller: &Caller<'_>,
        budget: &mut Budget,
    ) -> Option<syn::Block> {
        let (rule, bindings) = self.choose(&call.tokens, budget)?;
        let stmts = hygiene::expand(&rule.template, &call.tokens, caller, &mut |renamed| {
            syn::Block::parse_within.parse2(rule.transcribe(&bindings, renamed, budget)?).ok()
        })?;
        Some(syn::Block { brace_token: syn::token::Brace(*call.delimiter.span()), stmts })
    }

    fn choose(&self, arguments: &TokenStream, budget: &mut Budget) -> Option<(&Rule, Bindings)> {
        (self.0.iter())
            .find_map(|rule| Some((rule, matching::whole(&rule.matcher, arguments, budget)?)))
    }
}

impl Rule {
    fn transcribe(
        &self,
        bindings: &Bindings,
        renamed: &BTreeMap<String, String>,
        budget: &mut Budget,
    ) -> Option<TokenStream> {
        let tokens = transcription::transcribe(&self.template, bindings, renamed, budget)?;
        too_deep(&tokens).is_none().then_some(tokens)
    }
}

fn pieces(tokens: TokenStream, side: Side) -> Option<Vec<Piece>> {
    let (mut tokens, mut all) = (tokens.into_iter(), Vec::new());
    while let Some(token) = tokens.next() {
        all.push(match token {
            TokenTree::Group(group) => {
                Piece::Group(group.delimiter(), group.span(), pieces(group.stream(), side)?)
            }
            TokenTree::Punct(dollar) if dollar.as_char() == '$' => match tokens.next()? {
                TokenTree::Ident(root) if root == "crate" => Piece::Token(root.into()),
                TokenTree::Ident(name) if side == Side::Template => Piece::Fragment(name, None),
                TokenTree::Ident(name) => Piece::Fragment(name, Some(tokens.nth(1)?.to_string())),
                TokenTree::Group(group) => {
                    Piece::Repetition(repetition(pieces(group.stream(), side)?, &mut tokens)?)
                }
                _ => return None,
            },
            other => Piece::Token(other),
        });
    }
    Some(all)
}

fn repetition(
    pieces: Vec<Piece>,
    rest: &mut proc_macro2::token_stream::IntoIter,
) -> Option<Repetition> {
    let operator = |token: TokenTree| match token {
        TokenTree::Punct(mark) => Some(mark.as_char()).filter(|mark| "*+?".contains(*mark)),
        _ => None,
    };
    let mut separator = Vec::new();
    loop {
        let token = rest.next()?;
        // In `$(...)+*`, the first mark is the separator.
        let is_last = !separator.is_empty() || rest.clone().next().and_then(operator).is_none();
        match operator(token.clone()).filter(|_| is_last) {
            Some(operator) => return Some(Repetition { pieces, separator, operator }),
            None => separator.push(token),
        }
    }
}

/// The names of the fragments among `pieces`, at any depth.
fn fragments(pieces: &[Piece]) -> Vec<String> {
    let inside = |piece: &Piece| match piece {
        Piece::Token(_) => Vec::new(),
        Piece::Fragment(name, _) => vec![name.to_string()],
        Piece::Group(_, _, pieces) | Piece::Repetition(Repetition { pieces, .. }) => {
            fragments(pieces)
        }
    };
    pieces.iter().flat_map(inside).collect()
}
