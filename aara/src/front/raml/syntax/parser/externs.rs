//! What a program takes from Rust: `extern`s, `import`s, and the paths in them.

use super::{Kind, Parsed, Parser, Token};
use crate::base::Diagnostic;
use crate::front::raml::syntax::ast::{
    Extern, ExternParameter, Header, Item, Name, TypeBody, TypeDeclaration,
};
use crate::front::raml::syntax::formula::{Formula, compacted};

const SHAPE: &str = "write `extern name : int -> int = path::to::function cost 1`";

impl Parser<'_> {
    pub(super) fn extern_item(&mut self, header: Header) -> Parsed<Item> {
        self.bump();
        if self.eat("type") {
            let name = self.name(Kind::Lower, "a type name")?;
            self.expect("=")?;
            let body = TypeBody::Extern(self.rust_path()?);
            return Ok(Item::Types(vec![TypeDeclaration {
                header,
                name,
                parameters: vec![],
                body,
            }]));
        }
        self.eat("fun");
        let shape = |error: Diagnostic| error.help(SHAPE);
        let name = self.name(Kind::Lower, "a name").map_err(shape)?;
        let mut parameters = Vec::new();
        while self.eat("(") {
            self.deepen()?;
            parameters.push(self.extern_parameter()?);
        }
        self.expect(":").map_err(shape)?;
        let ty = self.ty()?;
        self.expect("=").map_err(shape)?;
        let path = self.rust_path().map_err(shape)?;
        self.expect("cost").map_err(shape)?;
        let (cost, cost_text) = self.spelled_formula()?;
        let size = self.eat("size").then(|| self.formula()).transpose()?;
        let visibility = header.visibility;
        let declared = Extern { visibility, name, parameters, ty, path, cost, cost_text, size };
        Ok(Item::Extern(Box::new(declared)))
    }

    /// After the `(` of `(xs : &int list)`.
    fn extern_parameter(&mut self) -> Parsed<ExternParameter> {
        let name = self.name(Kind::Lower, "a parameter, as in `(xs : int list)`")?;
        self.expect(":")?;
        let is_borrowed = self.eat("&");
        let ty = self.ty()?;
        self.expect(")")?;
        Ok(ExternParameter { name, ty, is_borrowed })
    }

    fn spelled_formula(&mut self) -> Parsed<(Formula, String)> {
        let start = self.position;
        let formula = self.formula()?;
        let words = self.tokens[start..self.position].iter().map(|token| match token.text {
            "+" => " + ",
            "-" => " - ",
            "," => ", ",
            other => other,
        });
        Ok((formula, compacted(words)))
    }

    /// `a::b::C`, or any Rust path or type in quotes.
    pub(super) fn rust_path(&mut self) -> Parsed<Name> {
        if self.peek().kind == Kind::Text {
            return self.quoted_name("a Rust path");
        }
        let parenthesised = self.eat("(");
        let start = self.peek().span;
        let mut text = String::from(if self.eat("::") { "::" } else { "" });
        if self.ahead(1).text == "crate" && self.eat("$") {
            text.push('$');
        }
        loop {
            if !is_word(&self.peek()) {
                return Err(self.expected("a Rust path"));
            }
            text += self.bump().text;
            if !self.eat("::") {
                break;
            }
            text += "::";
        }
        let span = self.since(start);
        if parenthesised {
            self.expect(")")?;
        }
        Ok(Name { text, span })
    }
}

fn is_word(token: &Token<'_>) -> bool {
    token.kind != Kind::Text
        && token.text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
}

/// Makes `import` a keyword, unless the text uses it as a name: then it is not always before a path.
pub(super) fn reserve_import(tokens: &mut [Token<'_>]) {
    let is_before_path = |at: usize| {
        let opens_item = at == 0 || matches!(tokens[at - 1].text, "]" | ";;");
        let follows_import = tokens[at.saturating_sub(2)].text == "import";
        match &tokens[at + 1..] {
            [open, rest @ ..] if open.text == "(" => rest.get(1).is_some_and(|t| t.text == "::"),
            [dollar, word, ..] if dollar.text == "$" => word.text == "crate",
            [word, next, ..] if is_word(word) => next.text == "::" || opens_item || follows_import,
            _ => false,
        }
    };
    let places: Vec<_> = (0..tokens.len()).filter(|&at| tokens[at].text == "import").collect();
    let is_bound = |at: usize| {
        at.checked_sub(1)
            .is_some_and(|before| matches!(tokens[before].text, "let" | "rec" | "fun" | "and"))
    };
    if places.iter().all(|&at| is_before_path(at) && !is_bound(at)) {
        places.into_iter().for_each(|at| tokens[at].kind = Kind::Fixed);
    }
}
