//! Generated text to Rust tokens.

use crate::input::Text;
use aara::__private::{Code, Located};
use proc_macro::{Delimiter, Group, Literal, Span, TokenStream, TokenTree};

pub struct Output<'a> {
    pub runtime: TokenTree,
    /// The block's own text; `None` for `raml_file!`.
    pub block: Option<&'a Text>,
    /// Where messages about a file go.
    pub elsewhere: Span,
}

impl Output<'_> {
    pub fn tokens(&self, code: Vec<Code>) -> TokenStream {
        let piece = |code| match code {
            Code::Text(text) => self.parse(&text),
            Code::Runtime => self.runtime.clone().into(),
            Code::Braces(inner) => {
                TokenTree::from(Group::new(Delimiter::Brace, self.tokens(inner))).into()
            }
            Code::Brackets(inner) => {
                TokenTree::from(Group::new(Delimiter::Bracket, self.tokens(inner))).into()
            }
            Code::At(place, text) => {
                let span = self.spans(Some(place)).1;
                // Only the position changes, so that names resolve as in the rest of the output.
                respan(self.parse(&text), Span::call_site().located_at(span))
            }
            Code::Warning(place, text) => respan(self.parse(&text), self.spans(Some(place)).0),
            Code::Error(place, message) => error(&message, self.spans(place)),
        };
        code.into_iter().map(piece).collect()
    }

    fn spans(&self, place: Option<impl Located>) -> (Span, Span) {
        let in_block = || self.block?.spans(place?.in_first_source()?);
        in_block().unwrap_or((self.elsewhere, self.elsewhere))
    }

    fn parse(&self, text: &str) -> TokenStream {
        text.parse().unwrap_or_else(|cause| {
            error(&format!("this is not valid Rust: {cause}"), (self.elsewhere, self.elsewhere))
        })
    }
}

/// Rust underlines a macro call from its first token to its last.
fn error(message: &str, (first, last): (Span, Span)) -> TokenStream {
    let mut arguments =
        Group::new(Delimiter::Parenthesis, TokenTree::from(Literal::string(message)).into());
    arguments.set_span(last);
    let mut call = respan("::core::compile_error!".parse().unwrap_or_default(), first);
    call.extend([TokenTree::from(arguments)]);
    call
}

fn respan(tokens: TokenStream, span: Span) -> TokenStream {
    let moved = |mut token: TokenTree| {
        if let TokenTree::Group(group) = &token {
            token = Group::new(group.delimiter(), respan(group.stream(), span)).into();
        }
        token.set_span(span);
        token
    };
    tokens.into_iter().map(moved).collect()
}
