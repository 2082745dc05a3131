//! Rust tokens to RaML text, so that blocks and files go through the same lexer.

use proc_macro::token_stream::IntoIter;
use proc_macro::{Delimiter, Group, Spacing, Span, TokenTree};
use std::ops::Range;

#[derive(Default)]
pub struct Text {
    pub source: String,
    /// Where each token starts in `source`, and in the Rust file.
    starts: Vec<usize>,
    spans: Vec<Span>,
    /// The line of each token that starts one, by its place in `source`.
    lines: Vec<(usize, usize)>,
    tokens_on_line: usize,
}

impl Text {
    pub fn new(tokens: IntoIter) -> Self {
        let mut text = Self::default();
        // An explicit stack, since only the parser limits how deep groups nest.
        let mut open = vec![(tokens, "", Span::call_site())];
        let mut glued = false;
        while let Some((tokens, close, close_span)) = open.last_mut() {
            let (piece, span, glues) = match tokens.next() {
                None => {
                    let end = ((*close).to_owned(), *close_span, false);
                    open.pop();
                    end
                }
                Some(TokenTree::Group(group)) => {
                    let (start, end) = delimiters(&group, text.source.ends_with(['[', '(']));
                    open.push((group.stream().into_iter(), end, group.span_close()));
                    (start.to_owned(), group.span_open(), glued && start.is_empty())
                }
                Some(TokenTree::Ident(ident)) => {
                    // `List.map` is one token to RaML.
                    glued |= text.source.ends_with('.')
                        && text.source[..text.source.len() - 1].ends_with(is_in_name);
                    (ident.to_string().trim_start_matches("r#").to_owned(), ident.span(), false)
                }
                Some(TokenTree::Punct(punct)) => {
                    glued |= punct.as_char() == '.' && text.source.ends_with(is_in_name);
                    (punct.as_char().to_string(), punct.span(), punct.spacing() == Spacing::Joint)
                }
                Some(TokenTree::Literal(literal)) => (literal.to_string(), literal.span(), false),
            };
            if !piece.is_empty() {
                text.push(&piece, span, glued);
                glued = glues;
            }
        }
        text
    }

    /// Lines and their indentation are kept: the parser uses them to recover from an error.
    fn push(&mut self, piece: &str, span: Span, glued: bool) {
        // Rust finds a token's line in time proportional to its column, so an enormous line is
        // only sampled.
        self.tokens_on_line += 1;
        let looks = self.tokens_on_line < 1024 || self.tokens_on_line.is_power_of_two();
        let is_new = |&line: &usize| self.lines.last().is_none_or(|&(_, last)| last != line);
        if let Some(line) = (looks && !glued).then(|| span.line()).filter(is_new) {
            self.tokens_on_line = 0;
            self.source.push('\n');
            self.source += &" ".repeat(span.column().saturating_sub(1).min(200));
            self.lines.push((self.source.len(), line));
        } else if !glued {
            self.source.push(' ');
        }
        self.starts.push(self.source.len());
        self.spans.push(span);
        self.source += piece;
    }

    pub fn first_span(&self) -> Span {
        self.spans.first().copied().unwrap_or_else(Span::call_site)
    }

    /// The spans of the first and the last token in a range of `source`.
    pub fn spans(&self, range: Range<usize>) -> Option<(Span, Span)> {
        let at = |offset: usize| {
            self.spans
                .get(self.starts.partition_point(|&start| start <= offset).checked_sub(1)?)
                .copied()
        };
        Some((at(range.start)?, at(range.end.saturating_sub(1))?))
    }

    /// From a place in `source` to its line in the Rust file. Unlike spans, it can cross threads.
    pub fn line_finder(&self) -> impl Fn(usize) -> usize + Sync + '_ {
        let lines = &self.lines;
        move |offset| {
            lines[..lines.partition_point(|&(start, _)| start <= offset)]
                .last()
                .map_or(0, |&(_, line)| line)
        }
    }
}

fn is_in_name(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

/// A fragment from `macro_rules!` has invisible delimiters. An expression must keep its grouping,
/// but a visibility or an attribute must not get parentheses.
fn delimiters(group: &Group, starts_group: bool) -> (&'static str, &'static str) {
    match group.delimiter() {
        Delimiter::Parenthesis => ("(", ")"),
        Delimiter::Bracket => ("[", "]"),
        Delimiter::Brace => ("{", "}"),
        Delimiter::None => match &group.stream().into_iter().take(2).collect::<Vec<_>>()[..] {
            [] | [_] => ("", ""),
            [TokenTree::Ident(name), _] if name.to_string() == "pub" => ("", ""),
            [TokenTree::Ident(name), TokenTree::Punct(_)]
                if starts_group && name.to_string() == "doc" =>
            {
                ("", "")
            }
            [TokenTree::Ident(_), TokenTree::Group(_)] if starts_group => ("", ""),
            _ => ("(", ")"),
        },
    }
}
