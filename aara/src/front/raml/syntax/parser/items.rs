//! Top-level items.

use super::attributes::refuse_type_attributes;
use super::{Context, Kind, Parsed, Parser, nesting};
use crate::base::limits::ERRORS;
use crate::base::{Diagnostic, Span};
use crate::front::raml::syntax::ast::{
    ADAPTERS, Binding, Expr, ExprKind, File, Functions, Header, Item, Literal, Name, PatternKind,
    Settings,
};

impl Parser<'_> {
    pub(super) fn file(&mut self) -> File {
        let mut file = File { mentions: self.mentions(), ..File::default() };
        while self.peek().kind != Kind::End {
            if self.errors.len() > ERRORS.most {
                self.errors.truncate(ERRORS.most);
                self.errors.push(ERRORS.exceeded(self.errors[ERRORS.most - 1].span));
                break;
            }
            let start = self.position;
            (self.depth, self.context) = (0, Context::default());
            let parsed = if self.eat(";;") || self.eat(";") {
                Ok(None)
            } else if self.at("#") && self.ahead(1).text == "!" {
                self.inner_attribute(&mut file).map(|()| None)
            } else {
                self.item()
            };
            match parsed {
                Ok(item) => file.items.extend(item),
                Err(error) => {
                    if self.peek().kind != Kind::Invalid {
                        self.errors.push(error);
                    }
                    file.items.push(self.recover(start));
                }
            }
        }
        let has_sizes = |item: &Item| matches!(item, Item::Extern(one) if one.size.is_some() || !one.cost.variables.is_empty());
        file.mentions.extend(file.items.iter().any(has_sizes).then(|| ADAPTERS.to_owned()));
        file
    }

    fn item(&mut self) -> Parsed<Option<Item>> {
        let start = self.position;
        let header = self.header()?;
        if let Some(refusal) = self.item_refusal() {
            return Err(refusal);
        }
        let contract = contract_in(&header.settings);
        if !self.at("type") {
            refuse_type_attributes(&header)?;
        }
        let item = match self.peek().text {
            "type" => Item::Types(self.type_declarations(header)?),
            "extern" => self.extern_item(header)?,
            "fun" if self.defines_function() || self.position > start => {
                Item::Functions(self.functions(header, true)?)
            }
            "let" => self.let_item(header)?,
            _ if self.at_machine() => Item::Machine(Box::new(self.machine(header)?)),
            _ if self.position > start => return Err(self.expected("`fun`, `let` or `type`")),
            "open" => {
                self.bump();
                self.eat("!");
                Item::Open(self.name(Kind::Upper, "a module name")?)
            }
            "include" => {
                self.bump();
                Item::Include(self.quoted_name("a path in quotes")?)
            }
            "import" if self.at_import() => {
                self.bump();
                Item::Import(self.rust_path()?)
            }
            "exception" => return self.exception().map(|()| None),
            "module" => return Ok(self.module()),
            "fn" => {
                return Err(self.expected("`fun` or `let`").help("write `fun name x y = body`"));
            }
            "enum" | "struct" if self.ahead(1).kind == Kind::Upper => {
                let help = "write `type shape = Dot | Line of int`, or `type point = { x : int; y : int }`";
                return Err(self.expected("`type`").help(help));
            }
            _ if start == 0 || self.tokens[start - 1].text == ";;" => Item::Main(self.expr()?),
            _ => return Err(self.expected("a definition")),
        };
        let unchecked = match &item {
            Item::Types(types) => types.iter().find_map(|ty| contract_in(&ty.header.settings)),
            Item::Functions(_) | Item::Machine(_) => None,
            _ => contract,
        };
        self.errors.extend(unchecked.map(|span| {
            Diagnostic::error(span, "only a function or a named constant can have a contract")
                .help("move it to a function that uses this, or remove it")
        }));
        // What cannot start the next item is a mistake in this one.
        if !self.starts_item() && !matches!(self.peek().text, "" | ";" | ";;") {
            return Err(self.expected("an operator, or the next definition"));
        }
        Ok(Some(item))
    }

    pub(super) fn starts_item(&self) -> bool {
        let keywords =
            ["let", "fun", "type", "exception", "open", "include", "extern", "module", "pub", "#"];
        let is_method = self.at("#") && self.ahead(1).kind == Kind::Lower;
        keywords.contains(&self.peek().text) && !is_method || self.at_machine() || self.at_import()
    }

    fn at_import(&self) -> bool {
        self.at("import") && self.peek().kind == Kind::Fixed
    }

    fn let_item(&mut self, header: Header) -> Parsed<Item> {
        let start = self.position;
        let item = if self.ahead(1).text == "open" {
            Item::Main(self.expr()?)
        } else if self.binds_pattern(true) {
            let discards = self.ahead(1).text == "_" || self.ahead(2).text == ")";
            self.bump();
            let (pattern, mut value) = self.value_binding()?;
            if let PatternKind::Annotated(_, ty) = pattern.kind {
                value = Expr { span: value.span, kind: ExprKind::Annotated(Box::new(value), ty) };
            }
            if !discards && !self.at("in") {
                return Err(Diagnostic::error(
                    pattern.span,
                    "a top-level `let` must bind one name",
                )
                .help("name the whole value, and take it apart where it is used"));
            }
            Item::Main(value)
        } else {
            Item::Functions(self.functions(header, true)?)
        };
        if self.at("in") {
            self.position = start;
            return Ok(Item::Main(self.expr()?));
        }
        Ok(item)
    }

    /// At `let`: whether a pattern follows, and not the head of a function.
    pub(super) fn binds_pattern(&self, top_level: bool) -> bool {
        let (first, second) = (self.ahead(1), self.ahead(2));
        match first.text {
            "rec" | "fun" => false,
            "(" => second.kind != Kind::Operator || self.ahead(3).text != ")",
            _ if first.kind != Kind::Lower => true,
            _ if top_level && matches!(second.text, "=" | ":") => false,
            _ if second.text == "=" => !matches!(self.ahead(3).text, "fun" | "function"),
            _ => matches!(second.text, "," | "::" | "as" | ":" | "+"),
        }
    }

    /// At `fun`: whether this is `fun f x = ...`, and not `fun x => ...`.
    pub(super) fn defines_function(&self) -> bool {
        nesting::defines_function(&self.tokens[self.position + 1..])
    }

    /// `fun ...` or `let [rec] ...`, with every `and`.
    pub(super) fn functions(&mut self, header: Header, top_level: bool) -> Parsed<Functions> {
        let is_ocamls = self.ahead(1).text == "rec";
        let mut recursive = self.bump().text == "fun" || self.eat("rec") || self.eat("fun");
        let start = self.position;
        let mut bindings = vec![self.binding(header, recursive)?];
        while let Some(header) = self.and(top_level)? {
            bindings.push(self.binding(header, recursive)?);
        }
        // OCaml lets a value be `rec` if it does not use that.
        if let [only] = &bindings[..]
            && only.parameters.is_empty()
            && is_ocamls
        {
            recursive = self.tokens[start + 1..self.position]
                .iter()
                .any(|token| token.text == only.name.text);
        }
        Ok(Functions { recursive, bindings })
    }

    /// Reads an `and`, if one is next, with the header on either side of it.
    pub(super) fn and(&mut self, top_level: bool) -> Parsed<Option<Header>> {
        if !top_level {
            return Ok(self.eat("and").then(Header::default));
        }
        let start = self.position;
        self.skip_header();
        let found = self.at("and");
        self.position = start;
        if !found {
            return Ok(None);
        }
        let mut header = self.header()?;
        self.bump();
        self.extend_header(&mut header)?;
        Ok(Some(header))
    }

    fn binding(&mut self, header: Header, recursive: bool) -> Parsed<Binding> {
        refuse_type_attributes(&header)?;
        let name = match self.operator_name() {
            Some(operator) => operator,
            None => self.name(Kind::Lower, "a name that starts with a lower-case letter")?,
        };
        let mut parameters = self.parameters()?;
        let mut annotation = if self.eat(":") { Some(self.type_scheme()?) } else { None };
        self.expect("=")?;
        let mut body = if self.at("fun") && self.defines_function() && parameters.is_empty() {
            self.named_function(false)?
        } else {
            self.expr()?
        };
        let is_function = matches!(body.kind, ExprKind::Lambda(..));
        let signature = annotation.take_if(|_| recursive && parameters.is_empty() && is_function);
        if let Some(ty) = annotation {
            body = Expr { span: body.span, kind: ExprKind::Annotated(Box::new(body), ty) };
        }
        while let ExprKind::Lambda(more, inner) = body.kind {
            parameters.extend(more);
            body = *inner;
        }
        Ok(Binding { header, name, parameters, body, signature })
    }

    /// Exceptions are only ever raised, so a declaration has nothing to record.
    fn exception(&mut self) -> Parsed<()> {
        self.bump();
        self.name(Kind::Upper, "an exception's name")?;
        if self.eat("of") {
            self.ty()?;
        }
        Ok(())
    }

    pub(super) fn quoted_name(&mut self, what: &str) -> Parsed<Name> {
        let span = self.peek().span;
        if self.peek().kind == Kind::Text
            && let Literal::Text(text) = self.literal()?
        {
            return Ok(Name { text, span });
        }
        Err(self.expected(what))
    }
}

/// Where these settings promise something that is to be checked.
fn contract_in(settings: &Settings) -> Option<Span> {
    settings.bound.as_ref().map(|formula| formula.span).or(settings.inhpoly)
}
