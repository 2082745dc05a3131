//! Text to tokens.

use super::literals::{quoted_length, unquote};
use crate::base::{Diagnostic, FileId, Span};
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A value's name, with its module if it has one: `xs`, `List.map`.
    Lower,
    Upper,
    TypeVariable,
    Whole,
    Decimal,
    Char,
    Text,
    /// A keyword or punctuation.
    Fixed,
    Operator,
    /// Already reported.
    Invalid,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub span: Span,
    /// Its indentation, if it starts a line. Only recovery from an error reads this.
    pub indent: Option<usize>,
}

pub struct Lexed<'a> {
    /// The last is [`Kind::End`].
    pub tokens: Vec<Token<'a>>,
    /// Doc comments, by the position of the token they precede.
    pub docs: BTreeMap<usize, Vec<String>>,
    pub errors: Vec<Diagnostic>,
}

/// A quote in a comment may be a stray one, as in `(* 5" *)`. So it opens a string, as it does in
/// OCaml, only where the text cannot be read otherwise.
pub fn lex(file: FileId, text: &str) -> Lexed<'_> {
    let plain = Lexer::run(file, text, false);
    if plain.errors.is_empty() {
        return plain;
    }
    let as_ocaml = Lexer::run(file, text, true);
    if as_ocaml.errors.len() < plain.errors.len() { as_ocaml } else { plain }
}

struct Lexer<'a> {
    file: FileId,
    text: &'a str,
    position: usize,
    /// Where the current line starts, until a token has been read on it.
    line_start: Option<usize>,
    /// In an attribute each operator is one character, so that `|a|*|b|` comes apart.
    attribute_depth: usize,
    /// So it is in an `extern`, which may end in formulas.
    in_extern: bool,
    comments_hold_strings: bool,
    /// Where each open `[` is among the tokens.
    brackets: Vec<usize>,
    lexed: Lexed<'a>,
}

impl<'a> Lexer<'a> {
    fn run(file: FileId, text: &'a str, comments_hold_strings: bool) -> Lexed<'a> {
        let mut lexer = Lexer {
            file,
            text,
            position: 0,
            line_start: Some(0),
            attribute_depth: 0,
            in_extern: false,
            comments_hold_strings,
            brackets: Vec::new(),
            lexed: Lexed { tokens: Vec::new(), docs: BTreeMap::new(), errors: Vec::new() },
        };
        while lexer.skip_blanks() {
            lexer.token();
        }
        // An error at the end points at the last token, which every renderer can show.
        let span = lexer.lexed.tokens.last().map_or(Span::new(file, 0, 0), |token| token.span);
        lexer.lexed.tokens.push(Token { kind: Kind::End, text: "", span, indent: None });
        lexer.lexed
    }

    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.position..]
    }

    fn span(&self, length: usize) -> Span {
        Span::new(self.file, self.position, self.position + length)
    }

    /// Skips white space and comments; tells whether a token follows.
    fn skip_blanks(&mut self) -> bool {
        loop {
            match self.rest() {
                [] => return false,
                [b'\n', ..] => {
                    self.position += 1;
                    self.line_start = Some(self.position);
                }
                [b' ' | b'\t' | b'\r' | 0x0C, ..] => self.position += 1,
                [b'/', b'/', ..] => self.line_comment(),
                [b'(', b'*', ..] => self.block_comment("(*", "*)"),
                [b'/', b'*', ..] => self.block_comment("/*", "*/"),
                [0..=0x7F, ..] => return true,
                _ => match self.text[self.position..].chars().next() {
                    Some(c) if c.is_whitespace() || c == '\u{FEFF}' => {
                        self.position += c.len_utf8()
                    }
                    _ => return true,
                },
            }
        }
    }

    fn line_comment(&mut self) {
        let line = self.text[self.position..].lines().next().unwrap_or_default();
        if let Some(doc) = line.strip_prefix("///").filter(|doc| !doc.starts_with('/')) {
            self.add_doc(doc.to_owned());
        }
        self.position += line.len();
    }

    fn add_doc(&mut self, doc: String) {
        self.lexed.docs.entry(self.lexed.tokens.len()).or_default().push(doc);
    }

    fn block_comment(&mut self, open: &str, close: &str) {
        let opener = self.span(2);
        let mut depth = 0;
        while !self.rest().is_empty() {
            if self.comments_hold_strings && open == "(*" {
                match self.rest() {
                    [b'\'', b'"', b'\'', ..] => self.position += 2,
                    [b'"', ..] => {
                        let length = quoted_length(&self.text[self.position..]);
                        self.position += length.unwrap_or(1);
                        continue;
                    }
                    _ => {}
                }
            }
            let step = i32::from(self.rest().starts_with(open.as_bytes()))
                - i32::from(self.rest().starts_with(close.as_bytes()));
            self.position += if step == 0 { 1 } else { 2 };
            depth += step;
            if depth == 0 {
                return;
            }
        }
        let error = Diagnostic::error(opener, "this comment is never closed");
        self.lexed.errors.push(error.help(format!("end it with `{close}`")));
        self.lexed.tokens.push(Token { kind: Kind::Invalid, text: "", span: opener, indent: None });
    }

    fn token(&mut self) {
        let (mut kind, length) = self.measure().unwrap_or_else(|(length, error)| {
            self.lexed.errors.push(error);
            (Kind::Invalid, length)
        });
        let mut text = &self.text[self.position..self.position + length];
        match text {
            "=>" => text = "->",
            "[" if self.attribute_depth > 0 || self.follows_hash() => self.attribute_depth += 1,
            "]" => self.attribute_depth = self.attribute_depth.saturating_sub(1),
            "|" => kind = Kind::Fixed,
            "mod" | "land" | "lor" | "lxor" | "lsl" | "lsr" | "asr" => kind = Kind::Operator,
            _ if kind == Kind::Lower && is_keyword(text) => kind = Kind::Fixed,
            // A keyword keeps its `r#` until it is taken as a name.
            _ if kind == Kind::Lower => {
                text = text.strip_prefix("r#").filter(|word| !is_keyword(word)).unwrap_or(text);
            }
            _ => {}
        }
        if kind == Kind::Fixed && matches!(text, "extern" | "let" | "fun" | "type" | ";" | ";;") {
            let previous = self.lexed.tokens.last();
            self.in_extern = text == "extern" || previous.is_some_and(|last| last.text == "extern");
        }
        let indent = self.line_start.take().map(|start| self.position - start);
        self.lexed.tokens.push(Token { kind, text, span: self.span(length), indent });
        self.position += length;
        match text {
            "[" => self.brackets.push(self.lexed.tokens.len() - 1),
            "]" => {
                self.drop_ocaml_attribute();
                self.fold_doc_attribute();
            }
            _ => {}
        }
    }

    /// `[@inline]` and `[@@deriving show]` are for other tools.
    fn drop_ocaml_attribute(&mut self) {
        let Some(open) = self.brackets.pop() else { return };
        if self.lexed.tokens[open + 1].text.starts_with('@') {
            self.lexed.tokens.truncate(open);
        }
    }

    fn follows_hash(&self) -> bool {
        matches!(&self.lexed.tokens[..], [.., Token { text: "#", .. }])
            || matches!(
                &self.lexed.tokens[..],
                [.., Token { text: "#", .. }, Token { text: "!", .. }]
            )
    }

    /// Rust hands a macro its doc comments as `#[doc = "..."]`.
    fn fold_doc_attribute(&mut self) {
        let [.., before, open, name, equals, value, close] = self.lexed.tokens[..] else { return };
        let shape = (open.text, name.text, equals.text, value.kind, close.text);
        if shape != ("[", "doc", "=", Kind::Text, "]") {
            return;
        }
        let count = self.lexed.tokens.len();
        match before.text {
            "#" => {
                self.lexed.tokens.truncate(count - 6);
                self.add_doc(unquote(value.text).unwrap_or_default());
            }
            "!" => self.lexed.tokens.truncate(count.saturating_sub(7)),
            _ => {}
        }
    }

    /// The kind and length of the next token, or the length to skip and why.
    fn measure(&self) -> Result<(Kind, usize), (usize, Diagnostic)> {
        let rest = self.rest();
        let text = &self.text[self.position..];
        Ok(match rest {
            [b'"', ..] | [b'r', b'"', ..] | [b'r', b'#', b'"' | b'#', ..] => {
                self.quoted(Kind::Text)?
            }
            [b'r', b'#', b'a'..=b'z', ..] => (Kind::Lower, 2 + run(&rest[2..], in_word)),
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => path(rest),
            [b'0'..=b'9', ..] => number(rest),
            [b'\'', b'\\', ..] => self.quoted(Kind::Char)?,
            [b'\'', ..] if text.chars().nth(2) == Some('\'') => self.quoted(Kind::Char)?,
            [b'\'', b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
                (Kind::TypeVariable, run(rest, in_word))
            }
            [b':', b'=', ..] => (Kind::Operator, 2),
            [b';', b';', ..] | [b':', b':', ..] | [b'-' | b'=', b'>', ..] => (Kind::Fixed, 2),
            [b'(' | b')' | b'[' | b']' | b'{' | b'}' | b',' | b';' | b':' | b'#' | b'.', ..] => {
                (Kind::Fixed, 1)
            }
            [b'`', ..] => (Kind::Fixed, 1),
            // That of `[|`, whatever follows it.
            [b'|', ..] if self.lexed.tokens.last().is_some_and(|last| last.text == "[") => {
                (Kind::Fixed, 1)
            }
            [first, ..] if in_operator(*first) && (self.attribute_depth > 0 || self.in_extern) => {
                (Kind::Operator, 1)
            }
            [first, ..] if in_operator(*first) => (Kind::Operator, operator(rest)),
            _ => return Err(self.stray(text)),
        })
    }

    fn quoted(&self, kind: Kind) -> Result<(Kind, usize), (usize, Diagnostic)> {
        let text = &self.text[self.position..];
        let Some(length) = quoted_length(text) else {
            let error = Diagnostic::error(self.span(1), "this quotation is never closed");
            return Err((text.len(), error));
        };
        if text[..length].contains(char::REPLACEMENT_CHARACTER) {
            return Err((length, not_unicode(self.span(length))));
        }
        Ok((kind, length))
    }

    fn stray(&self, text: &str) -> (usize, Diagnostic) {
        let found = text.chars().next().unwrap_or_default();
        let span = self.span(found.len_utf8());
        let error = match found {
            '\u{2018}'..='\u{201F}' => {
                let plain = if found >= '\u{201C}' { '"' } else { '\'' };
                Diagnostic::error(span, format!("`{found}` is a typographic quote"))
                    .help(format!("write the plain `{plain}`"))
            }
            '\u{2010}'..='\u{2015}' | '\u{2212}' => {
                Diagnostic::error(span, format!("`{found}` is a typographic dash"))
                    .help("write the plain `-`")
            }
            char::REPLACEMENT_CHARACTER => not_unicode(span),
            _ => Diagnostic::error(span, format!("unexpected character {found:?}")),
        };
        // The rest of the line would only repeat the complaint.
        (text.find('\n').unwrap_or(text.len()), error)
    }
}

fn not_unicode(span: Span) -> Diagnostic {
    Diagnostic::error(span, "this text is neither UTF-8 nor UTF-16").help("save the file as UTF-8")
}

#[rustfmt::skip]
pub fn is_keyword(word: &str) -> bool {
    matches!(word,
        "_" | "and" | "as" | "begin" | "else" | "end" | "exception" | "extern" | "false" | "fun"
        | "function" | "if" | "in" | "include" | "let" | "match" | "module" | "of" | "open" | "pub"
        | "rec" | "then" | "true" | "try" | "type" | "when" | "while" | "for" | "with")
}

fn in_word(byte: u8) -> bool {
    matches!(byte, b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' | b'\'')
}

#[rustfmt::skip]
fn in_operator(byte: u8) -> bool {
    matches!(byte,
        b'+' | b'-' | b'*' | b'/' | b'=' | b'<' | b'>' | b'@' | b'^' | b'|' | b'&' | b'!' | b'%'
        | b'$' | b'~' | b'?' | b'.')
}

/// The length of the longest prefix whose bytes all pass `test`.
fn run(bytes: &[u8], test: fn(u8) -> bool) -> usize {
    bytes.iter().position(|&byte| !test(byte)).unwrap_or(bytes.len())
}

/// A comment ends an operator, and so does the sign in `x=-1`.
fn operator(bytes: &[u8]) -> usize {
    let whole = run(bytes, in_operator);
    let ends_at = |at: usize| {
        matches!(bytes[at..], [b'/', b'/' | b'*', ..])
            || at + 1 == whole && bytes[at] == b'-' && bytes[0] != b'-' && !bytes.starts_with(b"<-")
    };
    (1..whole).find(|&at| ends_at(at)).unwrap_or(whole)
}

fn path(bytes: &[u8]) -> (Kind, usize) {
    let mut start = 0;
    loop {
        let end = start + run(&bytes[start..], in_word);
        if !bytes[start].is_ascii_uppercase() {
            return (Kind::Lower, end);
        }
        match bytes[end..] {
            [b'.', next, ..] if next.is_ascii_alphabetic() => start = end + 1,
            _ => return (Kind::Upper, end),
        }
    }
}

/// Letters that trail a number belong to it, so that `1u8` is one bad token.
fn number(bytes: &[u8]) -> (Kind, usize) {
    let digits = |from: usize| from + run(&bytes[from..], |b| b.is_ascii_digit() || b == b'_');
    let whole = digits(0);
    let mut end = if bytes.get(whole) == Some(&b'.') { digits(whole + 1) } else { whole };
    match bytes[end..] {
        [b'e' | b'E', b'0'..=b'9', ..] => end = digits(end + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => end = digits(end + 2),
        _ => {}
    }
    (if end == whole { Kind::Whole } else { Kind::Decimal }, end + run(&bytes[end..], in_word))
}
