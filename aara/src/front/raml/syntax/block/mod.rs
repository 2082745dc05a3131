//! A macro's tokens, spelled out for the one lexer that files use too.
//!
//! The compiler runs on a thread of its own, where Rust's tokens cannot go. So it reads the
//! spelling, and a [`Block`] stays behind to turn each [`Span`] back into tokens.

mod operators;
#[cfg(test)]
mod tests;

use super::ast::Name;
use super::lexer::is_keyword;
use crate::base::{FileId, Span};
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

/// A token's line and column, if the host knows them.
pub type Position<'a> = &'a dyn Fn(proc_macro2::Span) -> Option<(usize, usize)>;

/// Finding a position takes time in proportion to its column, so a line longer than this many
/// tokens is only sampled.
const LONG_LINE: usize = 1024;
const DEEPEST_INDENT: usize = 200;

pub struct Block {
    text: String,
    pieces: Vec<Piece>,
    /// Where each piece starts in `text`.
    starts: Vec<usize>,
    /// The line of each piece that starts one, by its place in `text`.
    lines: Vec<(usize, usize)>,
    /// The line and column of each piece, where they were looked up and known.
    positions: Vec<Option<(usize, usize)>>,
}

/// A token, or one delimiter of a group.
struct Piece {
    text: String,
    span: proc_macro2::Span,
    /// The whole group, at an opening delimiter. `None` at a closing one.
    tree: Option<TokenTree>,
}

impl Block {
    /// Positions only help to recover from a syntax error, and to name lines in messages.
    pub fn read(tokens: TokenStream, position: Position<'_>) -> Self {
        let pieces = flatten(tokens);
        let (mut text, mut starts, mut lines) = (String::new(), Vec::new(), Vec::new());
        let (mut on_line, mut positions) = (0_usize, Vec::new());
        for (piece, touches) in pieces.iter().zip(operators::touching(&pieces)) {
            on_line += 1;
            let looks = on_line < LONG_LINE || on_line.is_power_of_two();
            let own = looks.then(|| position(piece.span)).flatten();
            positions.push(own);
            let is_new = |&(line, _): &_| lines.last().is_none_or(|&(_, last)| last != line);
            if let Some((line, column)) = own.filter(|own| !touches && is_new(own)) {
                on_line = 0;
                text.push('\n');
                text.extend(std::iter::repeat_n(' ', column.min(DEEPEST_INDENT)));
                lines.push((text.len(), line));
            } else if !touches {
                text.push(' ');
            }
            starts.push(text.len());
            text += &piece.text;
        }
        Self { text, pieces, starts, lines, positions }
    }

    /// What to compile, as the first source.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The first and the last token of `span`; `None` if it lies in another source.
    pub fn spans(&self, span: Span) -> Option<(proc_macro2::Span, proc_macro2::Span)> {
        let pieces = self.covered(span)?;
        Some((pieces.first()?.span, pieces.last()?.span))
    }

    /// The user's own tokens for a piece of Rust, such as a path. `None` if it was written in
    /// quotes or in another source: then only its text is known.
    pub fn rust(&self, written: &Name) -> Option<TokenStream> {
        let (mut trees, mut depth) = (Vec::new(), 0_usize);
        for piece in self.covered(written.span)? {
            trees.extend(piece.tree.clone().filter(|_| depth == 0));
            match piece.tree {
                Some(TokenTree::Group(_)) => depth += 1,
                None => depth = depth.checked_sub(1)?,
                Some(_) => {}
            }
        }
        (!matches!(trees[..], [TokenTree::Literal(_)])).then(|| trees.into_iter().collect())
    }

    /// The line of the Rust file where `span` starts.
    pub fn line(&self, span: Span) -> Option<usize> {
        let after = self.lines.partition_point(|&(start, _)| start <= span.start as usize);
        self.lines[..after].last().filter(|_| span.file == FileId(0)).map(|&(_, line)| line)
    }

    /// The tokens of `span` on one line, spaced as the user wrote them. `None` without positions.
    pub fn excerpt(&self, span: Span) -> Option<String> {
        let (mut text, mut end) = (String::new(), None);
        for at in self.numbers(span)? {
            let ((line, column), piece) = (self.positions[at]?, &self.pieces[at].text);
            text.extend(end.is_some_and(|end| end != (line, column)).then_some(' '));
            text += piece;
            end = Some((line, column + piece.chars().count()));
        }
        Some(text)
    }

    fn covered(&self, span: Span) -> Option<&[Piece]> {
        self.pieces.get(self.numbers(span)?)
    }

    /// Those of the pieces in `span`.
    fn numbers(&self, span: Span) -> Option<std::ops::RangeInclusive<usize>> {
        let at =
            |offset: usize| self.starts.partition_point(|&start| start <= offset).checked_sub(1);
        let range = (span.file == FileId(0)).then(|| span.range())?;
        Some(at(range.start)?..=at(range.end.saturating_sub(1))?)
    }
}

/// Keeps its own stack, since only the parser limits how deep groups nest.
fn flatten(tokens: TokenStream) -> Vec<Piece> {
    let mut pieces: Vec<Piece> = Vec::new();
    let mut open = vec![(tokens.into_iter(), None)];
    while let Some((tokens, _)) = open.last_mut() {
        let Some(tree) = tokens.next() else {
            pieces.extend(open.pop().and_then(|(_, close)| close));
            continue;
        };
        let (text, span) = match &tree {
            TokenTree::Group(group) => {
                let delimiters = delimiters(group, &pieces);
                let close = |(_, text): (_, &str)| Piece {
                    text: text.to_owned(),
                    span: group.span_close(),
                    tree: None,
                };
                open.push((group.stream().into_iter(), delimiters.map(close)));
                let Some((text, _)) = delimiters else { continue };
                (text.to_owned(), group.span_open())
            }
            TokenTree::Ident(ident) => {
                let text = ident.to_string();
                let plain = text.strip_prefix("r#").filter(|word| !is_keyword(word));
                (plain.map(str::to_owned).unwrap_or(text), ident.span())
            }
            TokenTree::Punct(punct) => (punct.as_char().to_string(), punct.span()),
            TokenTree::Literal(literal) => (literal.to_string(), literal.span()),
        };
        pieces.push(Piece { text, span, tree: Some(tree) });
    }
    pieces
}

/// A fragment from `macro_rules!` has invisible delimiters. They become parentheses, to keep its
/// grouping, unless it is one token, a visibility or the inside of an attribute.
fn delimiters(group: &Group, before: &[Piece]) -> Option<(&'static str, &'static str)> {
    let follows = |texts: &[&str]| {
        before.iter().rev().take(texts.len()).map(|piece| &piece.text).eq(texts.iter().rev())
    };
    match group.delimiter() {
        Delimiter::Parenthesis => Some(("(", ")")),
        Delimiter::Bracket => Some(("[", "]")),
        Delimiter::Brace => Some(("{", "}")),
        Delimiter::None if follows(&["#", "["]) || follows(&["#", "!", "["]) => None,
        Delimiter::None => match &group.stream().into_iter().take(2).collect::<Vec<_>>()[..] {
            [] | [_] => None,
            [TokenTree::Ident(word), _] if word == "pub" => None,
            _ => Some(("(", ")")),
        },
    }
}
