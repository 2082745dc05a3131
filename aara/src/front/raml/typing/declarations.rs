//! Type declarations.

use super::annotations::Declaring;
use super::imports::Declared;
use super::store::{Head, Type, View};
use super::tree::{Alias, Constructor, Data, DataKind, Field};
use super::{Checked, Checker, TypeName, distinct};
use crate::base::Diagnostic;
use crate::base::graph::Components;
use crate::base::limits::TYPE_SIZE;
use crate::front::raml::syntax::ast::{self, Member, TypeBody, TypeDeclaration, TypeKind};
use crate::ir::DataId;

impl Checker {
    pub(super) fn declare_types(&mut self, group: &[TypeDeclaration], own: bool) -> Checked<()> {
        distinct(group.iter().map(|declaration| &declaration.name))?;
        let mentions: Vec<Mentions> = group.iter().map(|one| self.mentions(one, group)).collect();
        let edges: Vec<Vec<usize>> = mentions.iter().map(|found| found.siblings.clone()).collect();
        let direct = mentions.iter().map(|found| found.function).collect();
        let holds_functions =
            Components::new(&edges).accumulate(&edges, direct, |all, one| *all |= one);
        let mut declared = Vec::new();
        for (declaration, holds_functions) in group.iter().zip(holds_functions) {
            distinct(&declaration.parameters)?;
            if !matches!(declaration.body, TypeBody::Alias(_)) {
                declared.push((self.announce(declaration, holds_functions, own), declaration));
            }
        }
        self.declare_aliases(group, edges, own)?;
        for &(id, declaration) in &declared {
            self.fill(id, declaration)?;
        }
        let first = self.typed.data.len() - declared.len();
        for &(id, declaration) in &declared {
            self.check_regular(id, first, declaration)?;
            let widths = self.typed.data(id).constructors.iter().map(|constructor| {
                constructor
                    .fields
                    .iter()
                    .fold(1, |sum, field| self.width(field.ty).saturating_add(sum))
            });
            self.widths[id.at()] = widths.max().unwrap_or(1);
            TYPE_SIZE.check(self.widths[id.at()], declaration.name.span)?;
        }
        Ok(())
    }

    /// Makes a data type's name known, so that its group can mention it.
    fn announce(
        &mut self,
        declaration: &TypeDeclaration,
        holds_functions: bool,
        own: bool,
    ) -> DataId {
        let id = DataId::new(self.typed.data.len());
        let mut parameters = self.store().fresh_many(declaration.parameters.len());
        parameters.extend(holds_functions.then(|| self.store().fresh_region()));
        let home = Some(self.next_home(|counts| &mut counts.types));
        self.record_visibility(Declared::Data(id), &declaration.header.visibility);
        self.typed.data.push(Data {
            home,
            name: declaration.spelling(),
            span: Some(declaration.name.span),
            header: declaration.header.clone(),
            own,
            kind: match &declaration.body {
                TypeBody::Record(_) => DataKind::Record,
                TypeBody::Extern(path) => DataKind::Opaque(path.clone()),
                _ => DataKind::Variant,
            },
            is_inline: declaration.is_inline(),
            parameters,
            holds_functions,
            constructors: Vec::new(),
        });
        self.widths.push(1);
        self.names.types.bind(&declaration.name.text, TypeName::Data(id));
        id
    }

    /// Each alias comes after those it mentions.
    fn declare_aliases(
        &mut self,
        group: &[TypeDeclaration],
        mut edges: Vec<Vec<usize>>,
        own: bool,
    ) -> Checked<()> {
        for targets in &mut edges {
            targets.retain(|&target| matches!(group[target].body, TypeBody::Alias(_)));
        }
        let order = Components::new(&edges);
        for &position in order.members.iter().flatten() {
            let TypeDeclaration { header, name, parameters: names, body } = &group[position];
            let TypeBody::Alias(written) = body else { continue };
            if order.is_cyclic(position) {
                let error = Diagnostic::error(
                    name.span,
                    format!("the alias `{}` contains itself", name.text),
                );
                return Err(error.help("a recursive type needs a constructor").into());
            }
            let mut parameters = self.store().fresh_many(names.len());
            parameters.push(self.store().fresh_region());
            let body =
                self.resolve(written, Some(&Declaring { names, parameters: &parameters }))?;
            self.names.types.bind(&name.text, TypeName::Alias(self.typed.aliases.len()));
            self.record_visibility(Declared::Alias(self.typed.aliases.len()), &header.visibility);
            self.typed.aliases.push(Alias {
                name: name.clone(),
                header: header.clone(),
                own,
                parameters,
                body,
            });
        }
        Ok(())
    }

    fn fill(&mut self, id: DataId, declaration: &TypeDeclaration) -> Checked<()> {
        let (TypeBody::Variant(members) | TypeBody::Record(members)) = &declaration.body else {
            return Ok(());
        };
        distinct(members.iter().map(|member| &member.name))?;
        let parameters = self.typed.data(id).parameters.clone();
        let within = Declaring { names: &declaration.parameters, parameters: &parameters };
        let mut constructors = Vec::new();
        for Member { docs, attributes, name, types } in members {
            let mut fields = Vec::new();
            for written in types {
                let ty = self.resolve(written, Some(&within))?;
                fields.push(Field {
                    name: String::new(),
                    span: None,
                    docs: Vec::new(),
                    attributes: Vec::new(),
                    ty,
                });
            }
            constructors.push(Constructor {
                name: name.text.clone(),
                span: Some(name.span),
                docs: docs.clone(),
                attributes: attributes.clone(),
                fields,
            });
        }
        if let TypeBody::Record(_) = declaration.body {
            let field = |member: Constructor| Field {
                ty: member.fields[0].ty,
                name: member.name,
                span: member.span,
                docs: member.docs,
                attributes: member.attributes,
            };
            let fields: Vec<Field> = constructors.drain(..).map(field).collect();
            // Those of an inline record are found through its constructor.
            for (position, field) in fields.iter().enumerate().filter(|_| !declaration.is_inline())
            {
                self.names.fields.bind(&field.name, Some((id, position)));
            }
            constructors.push(Constructor {
                name: declaration.spelling(),
                span: Some(declaration.name.span),
                docs: Vec::new(),
                attributes: Vec::new(),
                fields,
            });
        } else {
            constructors.sort_by_key(|constructor| !constructor.fields.is_empty());
            for (position, constructor) in constructors.iter().enumerate() {
                self.names.constructors.bind(&constructor.name, Some((id, position)));
            }
        }
        self.typed.data[id.at()].constructors = constructors;
        Ok(())
    }

    /// A type that recurs at ever larger arguments would have infinitely many specialisations.
    fn check_regular(
        &self,
        id: DataId,
        first_of_group: usize,
        declaration: &TypeDeclaration,
    ) -> Checked<()> {
        let store = &self.typed.store;
        let fields =
            self.typed.data(id).constructors.iter().flat_map(|constructor| &constructor.fields);
        let mut pending: Vec<(Type, bool)> = fields.map(|field| (field.ty, false)).collect();
        while let Some((ty, nested_in_argument)) = pending.pop() {
            match store.view(ty) {
                View::Applied(head, arguments) => {
                    let recurs = matches!(head, Head::Data(other) if other.at() >= first_of_group);
                    let nests =
                        |part: Type| nested_in_argument || recurs && store.head(part).is_some();
                    pending.extend(arguments.iter().map(|&part| (part, nests(part))));
                }
                _ if nested_in_argument => {
                    let name = &declaration.name;
                    let message = format!(
                        "`{}` recurs at a larger type than its own: polymorphic recursion is not supported",
                        name.text
                    );
                    return Err(Diagnostic::error(name.span, message)
                        .help("pass the type's parameters on unchanged")
                        .into());
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn width(&self, ty: Type) -> usize {
        let parts = self.typed.store.arguments(ty).iter().map(|&part| self.width(part));
        match self.typed.store.head(ty) {
            Some(Head::Tuple) => parts.fold(0, usize::saturating_add),
            Some(Head::Data(id)) if id != DataId::LIST => {
                self.widths[id.at()].saturating_mul(parts.max().unwrap_or(1))
            }
            _ => 1,
        }
    }

    fn mentions(&self, declaration: &TypeDeclaration, group: &[TypeDeclaration]) -> Mentions {
        let mut pending: Vec<&ast::Type> = match &declaration.body {
            TypeBody::Alias(written) => vec![written],
            TypeBody::Variant(members) | TypeBody::Record(members) => {
                members.iter().flat_map(|m| &m.types).collect()
            }
            TypeBody::Extern(_) => Vec::new(),
        };
        let mut found = Mentions { siblings: Vec::new(), function: false };
        while let Some(written) = pending.pop() {
            found.function |= matches!(written.kind, TypeKind::Arrow(_));
            match &written.kind {
                TypeKind::Inferred | TypeKind::Variable(_) => {}
                TypeKind::Tuple(parts) => pending.extend(parts),
                TypeKind::Sum(sides) | TypeKind::Arrow(sides) => pending.extend(&sides[..]),
                TypeKind::Named(name, arguments) => {
                    pending.extend(arguments);
                    match group.iter().position(|sibling| sibling.name.text == name.text) {
                        Some(sibling) => found.siblings.push(sibling),
                        None => found.function |= self.names_functions(&name.text),
                    }
                }
            }
        }
        found
    }

    fn names_functions(&self, name: &str) -> bool {
        match self.lookup_type(name) {
            Some(TypeName::Data(id)) => self.typed.data(id).holds_functions,
            Some(TypeName::Alias(alias)) => {
                self.typed.holds_functions(self.typed.aliases[alias].body)
            }
            _ => false,
        }
    }
}

/// What a declaration's text refers to.
struct Mentions {
    siblings: Vec<usize>,
    function: bool,
}
