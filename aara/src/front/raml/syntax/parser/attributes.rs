//! Attributes, visibility and doc comments.

use super::{Kind, Parsed, Parser};
use crate::base::Diagnostic;
use crate::base::limits::DEGREE;
use crate::base::wording::{did_you_mean, quoted_list};
use crate::front::raml::syntax::ast::{Header, Name, Settings};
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

    pub(super) fn inner_attribute(&mut self, settings: &mut Settings) -> Parsed<()> {
        self.position += 2;
        let name = self.ahead(1);
        if matches!(name.text, "bound" | "derive") {
            let message = format!("`{}` belongs on one definition, not on the program", name.text);
            return Err(Diagnostic::error(name.span, message).help("remove the `!`"));
        }
        let mut header = Header { settings: settings.clone(), ..Header::default() };
        self.attribute(&mut header)?;
        *settings = header.settings;
        Ok(())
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
            other => {
                let help = did_you_mean(other, ATTRIBUTES)
                    .unwrap_or_else(|| format!("the attributes are {}", quoted_list(&ATTRIBUTES)));
                return Err(
                    Diagnostic::error(name.span, format!("unknown attribute `{other}`")).help(help)
                );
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
