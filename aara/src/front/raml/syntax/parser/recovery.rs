//! Carries on after an item that does not parse.

use super::{Kind, Parser, Token, supplied};
use crate::front::raml::syntax::ast::{Header, Item, Name, Outline};

impl Parser<'_> {
    /// Skips to the next item: after `;;`, or on a line indented no deeper than the broken one.
    /// An editor keeps no lines, and there it is the next definition that nothing closes.
    pub(super) fn recover(&mut self, start: usize) -> Item {
        let failed_at = self.position;
        self.position = start;
        self.skip_header();
        let keyword = self.position;
        let indent = self.tokens[start].indent.unwrap_or(0);
        self.position = failed_at.max(keyword + 1).min(self.tokens.len() - 1);
        let has_lines = self.tokens.iter().skip(1).any(|token| token.indent.is_some());
        while self.peek().kind != Kind::End && !self.at(";;") {
            let is_outermost = if has_lines {
                self.peek().indent.is_some_and(|own| own <= indent)
            } else {
                match self.peek().text {
                    "fun" if !self.defines_function() => false,
                    "type" => !matches!(self.ahead(1).text, ":" | "=" | ";" | "}"),
                    // These occur inside expressions too.
                    "exception" | "module" | "open" => false,
                    _ => !self.is_local[self.position],
                }
            };
            if is_outermost && self.starts_item() {
                break;
            }
            self.bump();
        }
        self.declared_between(start, keyword)
    }

    /// The names that the tokens from `keyword` to here seem to declare.
    fn declared_between(&self, start: usize, keyword: usize) -> Item {
        let (mut functions, mut types, mut constructors) = (Vec::new(), Vec::new(), Vec::new());
        let tokens = &self.tokens[keyword..self.position.max(keyword)];
        let is_type = tokens.iter().take(2).any(|token| token.text == "type");
        let public = self.tokens[start..keyword].iter().find(|token| token.text == "pub");
        let visibility = public.map(|token| supplied("pub", token.span));
        let header = Header { visibility, ..Header::default() };
        let mut awaits_name = tokens.first().is_some_and(|token| {
            matches!(token.text, "let" | "fun" | "fn" | "type" | "extern" | "machine")
        });
        for (position, token) in tokens.iter().enumerate().skip(1) {
            let name = Name { text: token.text.to_owned(), span: token.span };
            match token.kind {
                Kind::Lower if awaits_name && is_type => types.push(name),
                Kind::Lower if awaits_name => {
                    let arity = if tokens[0].text == "machine" {
                        1
                    } else {
                        count_parameters(&tokens[position + 1..])
                    };
                    functions.push(Outline { header: header.clone(), name, arity });
                }
                Kind::Upper | Kind::Lower if is_type => constructors.push(name),
                _ => {}
            }
            awaits_name &= token.kind != Kind::Lower && token.text != "=";
            awaits_name |= token.text == "and";
        }
        Item::Broken { functions, types, constructors }
    }
}

/// How many patterns other than `()` seem to come before the `=`.
fn count_parameters(tokens: &[Token<'_>]) -> usize {
    let (mut count, mut depth, mut previous) = (0, 0, "");
    for token in tokens.iter().take(1_000) {
        match token.text {
            "=" | ":" if depth == 0 => break,
            "(" | "[" | "{" => (count, depth) = (count + usize::from(depth == 0), depth + 1),
            ")" | "]" | "}" if depth > 0 => {
                (count, depth) = (count - usize::from(depth == 1 && previous == "("), depth - 1)
            }
            _ => count += usize::from(depth == 0),
        }
        previous = token.text;
    }
    count
}
