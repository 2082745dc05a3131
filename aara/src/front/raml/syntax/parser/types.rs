//! Type expressions and type declarations.

use super::expressions::mutable_fields;
use super::{Kind, Parsed, Parser};
use crate::base::Diagnostic;
use crate::front::raml::syntax::ast::{
    Header, Member, Name, Type, TypeBody, TypeDeclaration, TypeKind,
};

impl Parser<'_> {
    pub(super) fn ty(&mut self) -> Parsed<Type> {
        self.right_associative("->", Self::sum_type, TypeKind::Arrow)
    }

    /// A type after any quantifier, as in `'a. 'a -> 'a`. A function is polymorphic without one.
    pub(super) fn type_scheme(&mut self) -> Parsed<Type> {
        let count = (0..).take_while(|&at| self.ahead(at).kind == Kind::TypeVariable).count();
        if count > 0 && self.ahead(count).text == "." {
            self.position += count + 1;
        }
        self.ty()
    }

    fn sum_type(&mut self) -> Parsed<Type> {
        self.right_associative("+", Self::tuple_type, TypeKind::Sum)
    }

    fn right_associative(
        &mut self,
        operator: &str,
        operand: fn(&mut Self) -> Parsed<Type>,
        join: fn(Box<[Type; 2]>) -> TypeKind,
    ) -> Parsed<Type> {
        let left = operand(self)?;
        if !self.eat(operator) {
            return Ok(left);
        }
        let right = self.nested(|parser| {
            parser.deepen()?;
            parser.right_associative(operator, operand, join)
        })?;
        Ok(Type { span: left.span.to(right.span), kind: join(Box::new([left, right])) })
    }

    fn tuple_type(&mut self) -> Parsed<Type> {
        let mut parts = self.separated("*", Self::applied_type)?;
        if parts.len() == 1 {
            return Ok(parts.remove(0));
        }
        Ok(Type { span: self.since(parts[0].span), kind: TypeKind::Tuple(parts) })
    }

    fn applied_type(&mut self) -> Parsed<Type> {
        self.nested(|parser| {
            parser.deepen()?;
            let start = parser.peek().span;
            let mut arguments = parser.type_arguments()?;
            while arguments.len() != 1 || parser.peek().kind == Kind::Lower && !parser.at_machine()
            {
                parser.deepen()?;
                let name = parser.name(Kind::Lower, "a type")?;
                let kind = TypeKind::Named(name, arguments);
                arguments = vec![Type { kind, span: parser.since(start) }];
            }
            Ok(arguments.remove(0))
        })
    }

    /// What precedes a type's name: nothing, one type, or several in parentheses.
    fn type_arguments(&mut self) -> Parsed<Vec<Type>> {
        let token = self.peek();
        let kind = match token.kind {
            Kind::TypeVariable => TypeKind::Variable(token.text.to_owned()),
            _ if token.text == "_" => TypeKind::Inferred,
            _ if self.eat("(") => {
                let types = self.separated(",", Self::ty)?;
                self.expect(")")?;
                return Ok(types);
            }
            Kind::Lower if self.ahead(1).text == ":" => return Err(self.refuse_label()),
            Kind::Upper => {
                let help = "types are written as in OCaml: `int list`, `'a option`, `int * bool`";
                return Err(self.expected("a type").help(help));
            }
            _ => return Ok(Vec::new()),
        };
        Ok(vec![Type { kind, span: self.bump().span }])
    }

    pub(super) fn type_declarations(&mut self, header: Header) -> Parsed<Vec<TypeDeclaration>> {
        self.bump();
        if self.at("nonrec") && self.ahead(1).text != "=" {
            let instead = "give the new type a name of its own";
            return Err(Diagnostic::unsupported(self.peek().span, "`nonrec` types", instead));
        }
        let mut declarations = self.type_declaration(header)?;
        while let Some(header) = self.and(true)? {
            declarations.extend(self.type_declaration(header)?);
        }
        Ok(declarations)
    }

    /// A type, and after it the records that its constructors have inline.
    fn type_declaration(&mut self, header: Header) -> Parsed<Vec<TypeDeclaration>> {
        let parameters = self.type_parameters()?;
        let name = self.name(Kind::Lower, "a type name that starts with a lower-case letter")?;
        let body = TypeBody::Variant(Vec::new());
        let mut all = vec![TypeDeclaration { header, name, parameters, body }];
        if self.eat("=") {
            all[0].body = self.type_body(&mut all)?;
        }
        // An alias may repeat the definition of its type, which adds nothing.
        if matches!(all[0].body, TypeBody::Alias(_)) && self.eat("=") {
            self.type_body(&mut all)?;
            all.truncate(1);
        }
        Ok(all)
    }

    /// Their variance is read and dropped, since there is no subtyping.
    fn type_parameters(&mut self) -> Parsed<Vec<Name>> {
        let variable: fn(&mut Self) -> Parsed<Name> = |parser| {
            let _ = parser.eat("+") || parser.eat("-");
            parser.name(Kind::TypeVariable, "a type variable such as `'a`")
        };
        if self.eat("(") {
            let parameters = self.separated(",", variable)?;
            self.expect(")")?;
            return Ok(parameters);
        }
        let has_one = self.peek().kind == Kind::TypeVariable || self.at("+") || self.at("-");
        has_one.then(|| variable(self)).into_iter().collect()
    }

    /// `declared` holds the type itself, and gains its inline records.
    fn type_body(&mut self, declared: &mut Vec<TypeDeclaration>) -> Parsed<TypeBody> {
        if self.at("private") && (self.ahead(1).kind == Kind::Upper || self.ahead(1).text == "{") {
            let instead = "remove the word `private`";
            return Err(Diagnostic::unsupported(self.peek().span, "private types", instead));
        }
        if self.at("{") {
            return self.record_body();
        }
        if !self.at("|") && !self.at("#") && self.peek().kind != Kind::Upper {
            return Ok(TypeBody::Alias(self.ty()?));
        }
        let mut constructors = vec![self.constructor_declaration(declared)?];
        while self.at_constructor() {
            constructors.push(self.constructor_declaration(declared)?);
        }
        Ok(TypeBody::Variant(constructors))
    }

    /// Attributes may come before the `|`, or belong to the next item.
    fn at_constructor(&mut self) -> bool {
        let start = self.position;
        self.skip_header();
        let found = self.at("|");
        self.position = start;
        found
    }

    fn record_body(&mut self) -> Parsed<TypeBody> {
        self.bump();
        if self.at("}") {
            return Err(self.expected("a field"));
        }
        Ok(TypeBody::Record(self.until("}", Self::field_declaration)?))
    }

    fn constructor_declaration(&mut self, declared: &mut Vec<TypeDeclaration>) -> Parsed<Member> {
        let (mut docs, mut attributes) = (Vec::new(), Vec::new());
        self.member_header(&mut docs, &mut attributes)?;
        self.eat("|");
        self.member_header(&mut docs, &mut attributes)?;
        let name = self.name(Kind::Upper, "a constructor that starts with a capital letter")?;
        if self.at(":") {
            let instead = "write `C of int`, and let every constructor build the same type";
            return Err(Diagnostic::unsupported(self.peek().span, "GADTs", instead));
        }
        let types = if !self.eat("of") {
            Vec::new()
        } else if self.at("{") || self.at("#") {
            vec![self.inline_record(&name, declared)?]
        } else {
            self.constructor_fields()?
        };
        Ok(Member { docs, attributes, name, types })
    }

    fn constructor_fields(&mut self) -> Parsed<Vec<Type>> {
        let start = self.position;
        let types = self.separated("*", Self::applied_type)?;
        if !self.at("->") && !self.at("+") {
            return Ok(types);
        }
        self.position = start;
        Ok(vec![self.ty()?])
    }

    /// Declares the record as a type of its own, over the parameters that it mentions.
    fn inline_record(
        &mut self,
        constructor: &Name,
        declared: &mut Vec<TypeDeclaration>,
    ) -> Parsed<Type> {
        let (mut docs, mut attributes) = (Vec::new(), Vec::new());
        self.member_header(&mut docs, &mut attributes)?;
        if !self.at("{") {
            return Err(self.expected("`{`").help("only a field with a name can have attributes"));
        }
        let (start, span) = (self.position, constructor.span);
        let body = self.record_body()?;
        let TypeDeclaration { header, name: owner, parameters, .. } = &declared[0];
        let tokens = &self.tokens[start..self.position];
        let is_used = |name: &&Name| tokens.iter().any(|token| token.text == name.text);
        let parameters: Vec<Name> = parameters.iter().filter(is_used).cloned().collect();
        let variable = |name: &Name| Type { kind: TypeKind::Variable(name.text.clone()), span };
        let name = Name { text: format!("{}.{}", owner.text, constructor.text), span };
        let kind = TypeKind::Named(name.clone(), parameters.iter().map(variable).collect());
        let (visibility, derives) = (header.visibility.clone(), header.derives.clone());
        let header = Header { docs, visibility, derives, attributes, ..Header::default() };
        declared.push(TypeDeclaration { header, name, parameters, body });
        Ok(Type { kind, span })
    }

    fn field_declaration(&mut self) -> Parsed<Member> {
        let (mut docs, mut attributes) = (Vec::new(), Vec::new());
        self.member_header(&mut docs, &mut attributes)?;
        if self.at("mutable") && self.ahead(1).kind == Kind::Lower {
            return Err(mutable_fields(self.peek().span));
        }
        let name = self.name(Kind::Lower, "a field's name")?;
        self.expect(":")?;
        Ok(Member { docs, attributes, name, types: vec![self.ty()?] })
    }
}
