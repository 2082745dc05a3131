//! Type expressions and type declarations.

use super::{Kind, Parsed, Parser};
use crate::base::Diagnostic;
use crate::front::raml::syntax::ast::{
    Header, Member, Name, Type, TypeBody, TypeDeclaration, TypeKind,
};

impl Parser<'_> {
    pub(super) fn ty(&mut self) -> Parsed<Type> {
        self.right_associative("->", Self::sum_type, TypeKind::Arrow)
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
        let mut declarations = vec![self.type_declaration(header)?];
        while let Some(header) = self.and(true)? {
            declarations.push(self.type_declaration(header)?);
        }
        Ok(declarations)
    }

    fn type_declaration(&mut self, header: Header) -> Parsed<TypeDeclaration> {
        let variable: fn(&mut Self) -> Parsed<Name> =
            |parser| parser.name(Kind::TypeVariable, "a type variable such as `'a`");
        let mut parameters = Vec::new();
        if self.peek().kind == Kind::TypeVariable {
            parameters.push(self.take_name());
        } else if self.eat("(") {
            parameters = self.separated(",", variable)?;
            self.expect(")")?;
        }
        let name = self.name(Kind::Lower, "a type name that starts with a lower-case letter")?;
        let body = if !self.eat("=") {
            TypeBody::Variant(Vec::new())
        } else if self.eat("{") {
            if self.at("}") {
                return Err(self.expected("a field"));
            }
            TypeBody::Record(self.until("}", Self::field_declaration)?)
        } else if self.at("|") || self.peek().kind == Kind::Upper {
            let mut constructors = vec![self.constructor_declaration()?];
            while self.at("|") {
                constructors.push(self.constructor_declaration()?);
            }
            TypeBody::Variant(constructors)
        } else {
            TypeBody::Alias(self.ty()?)
        };
        Ok(TypeDeclaration { header, name, parameters, body })
    }

    fn constructor_declaration(&mut self) -> Parsed<Member> {
        let mut docs = self.take_docs();
        self.eat("|");
        docs.extend(self.take_docs());
        let name = self.name(Kind::Upper, "a constructor that starts with a capital letter")?;
        let mut types = Vec::new();
        if self.eat("of") {
            let start = self.position;
            types = self.separated("*", Self::applied_type)?;
            if self.at("->") || self.at("+") {
                self.position = start;
                types = vec![self.ty()?];
            }
        }
        Ok(Member { docs, name, types })
    }

    fn field_declaration(&mut self) -> Parsed<Member> {
        if self.at("mutable") && self.ahead(1).kind == Kind::Lower {
            let instead = "build a changed copy with `{ r with field = value }`";
            return Err(Diagnostic::unsupported(self.peek().span, "mutable fields", instead));
        }
        let docs = self.take_docs();
        let name = self.name(Kind::Lower, "a field's name")?;
        self.expect(":")?;
        Ok(Member { docs, name, types: vec![self.ty()?] })
    }
}
