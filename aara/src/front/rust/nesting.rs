//! Refuses tokens that would take syn, which recurses, too deep.

use crate::base::limits::RUST_SYNTAX_DEPTH;
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};

/// What a bracket counts for, against one for an operator or a keyword.
const BRACKET: usize = 8;

/// One level of brackets.
struct Level {
    rest: proc_macro2::token_stream::IntoIter,
    outer: usize,
    /// The tokens so far that may each have begun something that has not ended.
    open: usize,
    /// A comma ends nothing inside `<...>` or `|...|`.
    angles: usize,
    is_in_bars: bool,
    follows_braces: bool,
}

/// The first token at which the syntax may be nested beyond the limit.
pub fn too_deep(tokens: &TokenStream) -> Option<Span> {
    let mut levels = vec![Level::new(tokens.clone(), 0)];
    while let Some(level) = levels.last_mut() {
        let Some(token) = level.rest.next() else {
            levels.pop();
            continue;
        };
        level.pass(&token);
        let depth = level.outer + level.open;
        if depth > RUST_SYNTAX_DEPTH.most {
            return Some(token.span());
        }
        if let TokenTree::Group(group) = token {
            levels.push(Level::new(group.stream(), depth + BRACKET));
        }
    }
    None
}

impl Level {
    fn new(tokens: TokenStream, outer: usize) -> Self {
        Self {
            rest: tokens.into_iter(),
            outer,
            open: 0,
            angles: 0,
            is_in_bars: false,
            follows_braces: false,
        }
    }

    fn pass(&mut self, token: &TokenTree) {
        let follows_braces = std::mem::take(&mut self.follows_braces);
        match token {
            TokenTree::Punct(punct) => match punct.as_char() {
                ';' => self.end(),
                '#' if follows_braces => self.end(),
                ',' if self.angles == 0 && !self.is_in_bars => self.end(),
                ',' | ':' | '#' | '\'' => {}
                mark => {
                    self.angles = (self.angles + usize::from(mark == '<'))
                        .saturating_sub(usize::from(mark == '>'));
                    self.is_in_bars ^= mark == '|';
                    self.open += 1;
                }
            },
            TokenTree::Ident(word) if word == "else" || word == "as" => self.open += 1,
            TokenTree::Ident(_) | TokenTree::Literal(_) if follows_braces => self.end(),
            TokenTree::Ident(word) => {
                self.open += usize::from(
                    [
                        "break", "return", "yield", "if", "match", "while", "for", "fn", "dyn",
                        "impl",
                    ]
                    .iter()
                    .any(|keyword| word == keyword),
                );
            }
            TokenTree::Group(group) => {
                self.follows_braces = group.delimiter() == Delimiter::Brace;
                self.open += usize::from(group.delimiter() == Delimiter::Parenthesis);
            }
            TokenTree::Literal(_) => {}
        }
    }

    fn end(&mut self) {
        (self.open, self.angles, self.is_in_bars) = (0, 0, false);
    }
}
