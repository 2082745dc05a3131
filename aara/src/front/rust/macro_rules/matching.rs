//! Matches the arguments of a call against the left side of a rule.

use super::{Piece, Repetition, fragments};
use crate::base::budget::Budget;
use proc_macro2::{Delimiter, Group, Spacing, TokenStream, TokenTree};
use std::collections::BTreeMap;
use syn::ext::IdentExt;
use syn::parse::discouraged::Speculative;
use syn::parse::{ParseStream, Parser};

pub type Bindings = BTreeMap<String, Binding>;

pub enum Binding {
    Tokens(TokenStream),
    /// One for each round of a repetition.
    Rounds(Vec<Binding>),
}

/// Rust's tokens of more than one mark.
const OPERATORS: [&str; 25] = [
    "&&", "||", "<<", ">>", "+=", "-=", "*=", "/=", "%=", "^=", "&=", "|=", "<<=", ">>=", "==",
    "!=", ">=", "<=", "..", "...", "..=", "::", "->", "=>", "<-",
];

pub fn whole(matcher: &[Piece], tokens: &TokenStream, budget: &mut Budget) -> Option<Bindings> {
    let parser = |input: ParseStream<'_>| {
        sequence(matcher, input, budget).ok_or_else(|| input.error("the rule does not match"))
    };
    parser.parse2(tokens.clone()).ok()
}

fn sequence(matcher: &[Piece], input: ParseStream<'_>, budget: &mut Budget) -> Option<Bindings> {
    let mut bindings = Bindings::new();
    for piece in matcher {
        budget.spend(1).ok()?;
        match piece {
            Piece::Token(wanted) => token(wanted, input)?,
            Piece::Group(delimiter, _, inner) => {
                let group = input.parse::<Group>().ok().filter(|own| own.delimiter() == *delimiter);
                bindings.extend(whole(inner, &group?.stream(), budget)?);
            }
            Piece::Fragment(name, kind) => {
                let tokens = fragment(kind.as_deref()?, input)?;
                bindings.insert(name.to_string(), Binding::Tokens(tokens));
            }
            Piece::Repetition(repetition) => bindings.extend(rounds(repetition, input, budget)?),
        }
    }
    Some(bindings)
}

fn token(wanted: &TokenTree, input: ParseStream<'_>) -> Option<()> {
    let found = input.parse::<TokenTree>().ok()?;
    let is_group = matches!(found, TokenTree::Group(_));
    (!is_group && found.to_string() == wanted.to_string()).then_some(())
}

fn rounds(own: &Repetition, input: ParseStream<'_>, budget: &mut Budget) -> Option<Bindings> {
    let mut rounds: Vec<Bindings> = Vec::new();
    while !input.is_empty() && (own.operator != '?' || rounds.is_empty()) {
        let ahead = input.fork();
        let is_separated =
            rounds.is_empty() || own.separator.iter().all(|mark| token(mark, &ahead).is_some());
        let round = is_separated.then(|| sequence(&own.pieces, &ahead, budget)).flatten();
        let Some(round) = round.filter(|_| ahead.cursor() != input.cursor()) else { break };
        input.advance_to(&ahead);
        rounds.push(round);
    }
    if own.operator == '+' && rounds.is_empty() {
        return None;
    }
    let column = |name: String| {
        let each = rounds.iter_mut().filter_map(|round| round.remove(&name)).collect();
        (name, Binding::Rounds(each))
    };
    Some(fragments(&own.pieces).into_iter().map(column).collect())
}

fn fragment(kind: &str, input: ParseStream<'_>) -> Option<TokenStream> {
    let (mut start, mut needs_brackets) = (input.cursor(), false);
    let parsed = match kind {
        "block" => input.parse::<syn::Block>().map(drop),
        "expr" | "expr_2021" => input.parse().map(|expr| needs_brackets = !binds_tightly(&expr)),
        "ident" if !input.peek(syn::Token![_]) => syn::Ident::parse_any(input).map(drop),
        "item" => input.parse::<syn::Item>().map(drop),
        "lifetime" => input.parse::<syn::Lifetime>().map(drop),
        "literal" => input.parse::<syn::Lit>().map(drop),
        "meta" => input.parse::<syn::Meta>().map(drop),
        // Before the edition of 2021, a `|` could follow a pattern.
        "pat" if syn::Pat::parse_multi_with_leading_vert(&input.fork()).is_ok() => {
            syn::Pat::parse_multi_with_leading_vert(input).map(drop)
        }
        "pat" | "pat_param" => syn::Pat::parse_single(input).map(drop),
        "path" => input.parse::<syn::Path>().map(drop),
        "tt" => token_tree(input),
        "ty" => input.parse::<syn::Type>().map(drop),
        "vis" => input.parse::<syn::Visibility>().map(drop),
        // A statement is followed only if it is an expression.
        "stmt" if !input.peek(syn::Token![let]) => input.parse::<syn::Expr>().map(drop),
        _ => return None,
    };
    parsed.ok()?;
    let mut tokens = Vec::new();
    while start < input.cursor() {
        let (token, rest) = start.token_tree()?;
        tokens.push(token);
        start = rest;
    }
    if !needs_brackets {
        return Some(tokens.into_iter().collect());
    }
    let span = tokens.first()?.span();
    let mut group = Group::new(Delimiter::Parenthesis, tokens.into_iter().collect());
    group.set_span(span);
    Some(TokenTree::Group(group).into())
}

fn binds_tightly(expr: &syn::Expr) -> bool {
    matches!(expr, syn::Expr::Lit(_) | syn::Expr::Paren(_) | syn::Expr::Path(_))
}

fn token_tree(input: ParseStream<'_>) -> syn::Result<()> {
    if input.peek(syn::Lifetime) {
        return input.parse::<syn::Lifetime>().map(drop);
    }
    let TokenTree::Punct(mut last) = input.parse()? else { return Ok(()) };
    let mut marks = last.to_string();
    while last.spacing() == Spacing::Joint
        && let Some((next, _)) = input.cursor().punct()
    {
        marks.push(next.as_char());
        if !OPERATORS.contains(&marks.as_str()) {
            break;
        }
        last = input.parse()?;
    }
    Ok(())
}
