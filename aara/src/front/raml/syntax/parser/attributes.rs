//! Attributes, visibility and doc comments.

use super::{Kind, Parsed, Parser};
use crate::base::limits::DEGREE;
use crate::base::wording::{did_you_mean, quoted_list};
use crate::base::{Diagnostic, Span};
use crate::front::raml::syntax::ast::{File, Header, Name};
use crate::ir::Metric;

const ATTRIBUTES: [&str; 7] =
    ["metric", "degree", "univariate", "bound", "inhpoly", "unbounded", "derive"];

impl Parser<'_> {
    pub(super) fn header(&mut self) -> Parsed<Header> {
        let mut header = Header::default();
        self.extend_header(&mut header)?;
        Ok(header)
    }

    pub(super) fn extend_header(&mut self, header: &mut Header) -> Parsed<()> {
        loop {
            header.docs.extend(self.take_docs());
            if self.eat("#") {
                self.attribute(header)?;
            } else if self.at("pub") {
                header.visibility = Some(self.visibility()?);
            } else {
                return Ok(());
            }
        }
    }

    /// Moves past a header without reading it.
    pub(super) fn skip_header(&mut self) {
        while self.eat("#") || self.eat("pub") {
            self.eat("!");
            let mut depth = 0_usize;
            while matches!(self.peek().text, "[" | "(") || depth > 0 && !self.at("") {
                match self.bump().text {
                    "[" | "(" => depth += 1,
                    "]" | ")" => depth -= 1,
                    _ => {}
                }
            }
        }
    }

    fn visibility(&mut self) -> Parsed<Name> {
        let keyword = self.take_name();
        if !self.at("(") || !matches!(self.ahead(1).text, "crate" | "super" | "self" | "in") {
            return Ok(keyword);
        }
        self.bump();
        let prefix = if self.eat("in") { "in " } else { "" };
        let path = self.rust_path()?;
        self.expect(")")?;
        Ok(Name { text: format!("pub({prefix}{})", path.text), span: self.since(keyword.span) })
    }

    pub(super) fn inner_attribute(&mut self, file: &mut File) -> Parsed<()> {
        self.position += 2;
        if self.ahead(1).text == "export" {
            return self.export(file);
        }
        let name = self.ahead(1);
        if matches!(name.text, "bound" | "derive") {
            let message = format!("`{}` belongs on one definition, not on the program", name.text);
            return Err(Diagnostic::error(name.span, message).help("remove the `!`"));
        }
        let mut header = Header { settings: file.settings.clone(), ..Header::default() };
        self.attribute(&mut header)?;
        refuse_type_attributes(&header)?;
        file.settings = header.settings;
        Ok(())
    }

    fn export(&mut self, file: &mut File) -> Parsed<()> {
        self.expect("[")?;
        self.bump();
        let name = self.argument(|parser| parser.name(Kind::Lower, "the name to export it by"))?;
        if !name.text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
            let error = Diagnostic::error(name.span, format!("`{}` is not a Rust name", name.text));
            return Err(error.help("use letters, digits and `_`"));
        }
        if let Some(first) = &file.export {
            let error = Diagnostic::error(name.span, "`export` is given twice");
            return Err(error.related(first.span, "the first is here").help("keep one"));
        }
        file.export = Some(name);
        self.expect("]").map(drop)
    }

    /// The doc comments and attributes of a constructor or a field.
    pub(super) fn member_header(
        &mut self,
        docs: &mut Vec<String>,
        attributes: &mut Vec<Name>,
    ) -> Parsed<()> {
        docs.extend(self.take_docs());
        while self.eat("#") {
            self.expect("[")?;
            if ATTRIBUTES.contains(&self.peek().text) || self.at("source_order") {
                let message = format!("`{}` belongs on a whole definition", self.peek().text);
                return Err(
                    Diagnostic::error(self.peek().span, message).help("move it before that")
                );
            }
            attributes.push(self.rust_attribute()?);
            self.expect("]")?;
            docs.extend(self.take_docs());
        }
        Ok(())
    }

    /// The inside of an attribute that is Rust's to read.
    fn rust_attribute(&mut self) -> Parsed<Name> {
        let first = self.peek();
        if first.text == "cfg" {
            let error =
                Diagnostic::error(first.span, "`cfg` cannot remove a part of a RaML program");
            return Err(error.help("put it on the whole macro call; `cfg_attr` works here"));
        }
        self.name(Kind::Lower, "an attribute's name")?;
        let mut open = Vec::new();
        while !open.is_empty() || !self.at("]") {
            match self.peek().text {
                "(" => open.push(")"),
                "[" => open.push("]"),
                "{" => open.push("}"),
                close @ (")" | "]" | "}" | "") => {
                    let wanted = open.pop().unwrap_or("]");
                    if close != wanted {
                        return Err(self.expected(&format!("`{wanted}`")));
                    }
                }
                _ => {}
            }
            self.bump();
        }
        let span = self.since(first.span);
        Ok(Name { text: self.text[span.range()].to_owned(), span })
    }

    /// From `[` to `]`.
    fn attribute(&mut self, header: &mut Header) -> Parsed<()> {
        self.expect("[")?;
        let name = self.name(Kind::Lower, "an attribute's name")?;
        let settings = &mut header.settings;
        let repeated = match name.text.as_str() {
            "metric" => settings.metric.replace(self.argument(Self::metric)?).is_some(),
            "degree" => settings.degree.replace(self.argument(Self::degree)?).is_some(),
            "bound" => settings.bound.replace(self.argument(Self::formula)?).is_some(),
            "univariate" => std::mem::replace(&mut settings.univariate, true),
            "inhpoly" => settings.inhpoly.replace(name.span).is_some(),
            "unbounded" => settings.unbounded.replace(name.span).is_some(),
            "derive" => {
                let paths = self.argument(|parser| parser.separated(",", Self::rust_path))?;
                header.derives.extend(paths);
                false
            }
            "source_order" => header.source_order.replace(name.span).is_some(),
            "export" => {
                let error = Diagnostic::error(name.span, "a whole block is exported, not one item");
                return Err(
                    error.help("write `#![export(name)]`, and `pub` before what others may use")
                );
            }
            _ => {
                self.position -= 1;
                header.attributes.push(self.rust_attribute()?);
                false
            }
        };
        if repeated {
            let message = format!("`{}` is given twice", name.text);
            return Err(Diagnostic::error(name.span, message).help("keep one"));
        }
        if settings.bound.is_some() && settings.unbounded.is_some() {
            let message = "a function cannot be both `#[bound]` and `#[unbounded]`";
            return Err(Diagnostic::error(name.span, message).help("keep one"));
        }
        self.expect("]").map(drop)
    }

    fn argument<T>(&mut self, parse: fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.expect("(")?;
        let value = parse(self)?;
        self.expect(")")?;
        Ok(value)
    }

    fn metric(&mut self) -> Parsed<Metric> {
        let metric = Metric::ALL.into_iter().find(|metric| self.eat(metric.name()));
        metric.ok_or_else(|| self.expected("`ticks`, `steps`, `heap` or `stack`"))
    }

    pub(super) fn degree(&mut self) -> Parsed<usize> {
        let token = self.peek();
        if token.kind != Kind::Whole || !token.text.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(self.expected("a whole number"));
        }
        let degree = self.bump().text.parse().unwrap_or(usize::MAX);
        DEGREE.check(degree, token.span)?;
        Ok(degree)
    }
}

/// Only a type passes attributes on to Rust.
pub(super) fn refuse_type_attributes(header: &Header) -> Parsed<()> {
    if let Some(span) = header.source_order {
        let error = Diagnostic::error(span, "`source_order` belongs on a type");
        return Err(error.help("move it before `type`"));
    }
    let Some(Name { text, span }) = header.attributes.first() else { return Ok(()) };
    let name = text.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or(text);
    let help = did_you_mean(name, ATTRIBUTES).unwrap_or_else(|| {
        format!("the attributes are {}; a type can also have Rust's", quoted_list(&ATTRIBUTES))
    });
    let span = Span { end: span.start + name.len() as u32, ..*span };
    Err(Diagnostic::error(span, format!("unknown attribute `{name}`")).help(help))
}
