//! Written types to types.

use super::store::{Head, Type};
use super::{Checked, Checker, Stop, TypeName};
use crate::base::Diagnostic;
use crate::base::wording::{counted, did_you_mean};
use crate::front::raml::syntax::ast::{self, Name, TypeKind};
use crate::ir::DataId;

/// The declaration that a written type is a part of.
pub(super) struct Declaring<'a> {
    pub names: &'a [Name],
    /// One for each name, and then the region of all its functions.
    pub parameters: &'a [Type],
}

impl Checker {
    pub(super) fn annotation(&mut self, written: &ast::Type) -> Checked<Type> {
        self.resolve(written, None)
    }

    pub(super) fn resolve(
        &mut self,
        written: &ast::Type,
        within: Option<&Declaring<'_>>,
    ) -> Checked<Type> {
        let (head, parts) = match &written.kind {
            TypeKind::Inferred => return self.type_variable("_", written, within),
            TypeKind::Variable(name) => return self.type_variable(name, written, within),
            TypeKind::Named(name, arguments) => return self.named_type(name, arguments, within),
            TypeKind::Tuple(parts) => (Head::Tuple, &parts[..]),
            TypeKind::Sum(sides) => (Head::Data(DataId::SUM), &sides[..]),
            TypeKind::Arrow(sides) => (Head::Arrow, &sides[..]),
        };
        let mut parts = self.resolve_all(parts, within)?;
        if head == Head::Arrow {
            parts.push(self.region(within));
        }
        Ok(self.store().apply(head, &parts))
    }

    fn resolve_all(
        &mut self,
        written: &[ast::Type],
        within: Option<&Declaring<'_>>,
    ) -> Checked<Vec<Type>> {
        written.iter().map(|ty| self.resolve(ty, within)).collect()
    }

    fn region(&mut self, within: Option<&Declaring<'_>>) -> Type {
        let declared = within.and_then(|within| within.parameters.get(within.names.len()));
        declared.copied().unwrap_or_else(|| self.store().fresh_region())
    }

    fn type_variable(
        &mut self,
        name: &str,
        written: &ast::Type,
        within: Option<&Declaring<'_>>,
    ) -> Checked<Type> {
        if let Some(within) = within {
            let position = within.names.iter().position(|declared| declared.text == name);
            return position.map(|position| within.parameters[position]).ok_or_else(|| {
                Diagnostic::error(written.span, format!("`{name}` is not a parameter of this type"))
                    .help("declare parameters before the type's name: `type 'a tree = ...`")
                    .into()
            });
        }
        if name == "_" {
            return Ok(self.store().fresh());
        }
        if let Some(&(_, known)) = self.item.type_variables.iter().find(|(other, _)| other == name)
        {
            return Ok(known);
        }
        // It means one type throughout the item, so no local function may generalise it.
        let level = std::mem::replace(&mut self.store().level, 1);
        let variable = self.store().fresh();
        self.store().level = level;
        self.item.type_variables.push((name.to_owned(), variable));
        Ok(variable)
    }

    fn named_type(
        &mut self,
        name: &Name,
        written: &[ast::Type],
        within: Option<&Declaring<'_>>,
    ) -> Checked<Type> {
        let Some(meaning) = self.lookup_type(&name.text) else {
            let help = match name.text.as_str() {
                "i64" | "i32" => Some("write `int`".to_owned()),
                "u64" | "u32" | "usize" => Some("write `nat`".to_owned()),
                "f64" => Some("write `float`".to_owned()),
                other => did_you_mean(other, self.names.types.names()),
            };
            return Err(self.unknown("type", name, help));
        };
        let arity = match meaning {
            TypeName::Broken => return Err(Stop::Uses(name.text.clone())),
            TypeName::Scalar(_) => 0,
            TypeName::Container(_) => 1,
            TypeName::Data(id) => self.typed.data(id).arity(),
            TypeName::Alias(alias) => self.typed.aliases[alias].parameters.len() - 1,
        };
        if written.len() != arity {
            let (takes, given) = (counted(arity, "type argument"), written.len());
            let error =
                Diagnostic::error(name.span, format!("`{}` takes {takes}, not {given}", name.text));
            return Err(error.help("arguments come first, as in `int list`").into());
        }
        let mut arguments = self.resolve_all(written, within)?;
        arguments.push(self.region(within));
        match meaning {
            TypeName::Data(id) => {
                let count = self.typed.data(id).parameters.len();
                Ok(self.store().apply(Head::Data(id), &arguments[..count]))
            }
            TypeName::Alias(alias) => {
                let alias = &self.typed.aliases[alias];
                self.substitute(alias.body, &alias.parameters.clone(), &arguments, name.span)
            }
            TypeName::Container(head) => Ok(self.store().apply(head, &arguments[..1])),
            TypeName::Scalar(ty) => Ok(ty),
            TypeName::Broken => Ok(Type::UNIT),
        }
    }
}
