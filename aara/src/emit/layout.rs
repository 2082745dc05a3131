//! How each core type is represented in Rust, and how to build and match its values.

use super::declarations::Declarations;
use super::names::{angled, commas, identifier, tuple};
use crate::front::raml::typing::store::Head;
use crate::front::raml::typing::tree::DataKind;
use crate::ir::{DataId, Shape, TypeId, Types};
use std::collections::BTreeSet;

pub struct Layout<'p> {
    pub types: &'p Types,
    pub runtime: String,
    all: Vec<Representation>,
}

#[derive(Clone, Default)]
pub struct Representation {
    pub rust: String,
    /// The path of its constructors.
    path: String,
    pub is_copy: bool,
    pub is_recursive: bool,
    /// Closures, and types that hold them, get an `enum` of their own that users never see.
    pub is_internal: bool,
    pub holds_closure: bool,
    /// The type variables and unknown functions that it mentions.
    pub generics: BTreeSet<TypeId>,
    /// For each field of each constructor, whether it is behind a `Shared`.
    pub boxed: Vec<Vec<bool>>,
}

impl std::ops::Index<TypeId> for Layout<'_> {
    type Output = Representation;

    fn index(&self, ty: TypeId) -> &Representation {
        &self.all[ty.at()]
    }
}

impl<'p> Layout<'p> {
    /// `prefix` keeps the internal types of different programs apart.
    pub fn new(types: &'p Types, declarations: &Declarations<'_>, prefix: &str) -> Self {
        let (containment, groups) = (types.containment(), types.recursion());
        let own = types.ids().map(|ty| {
            let data = if let Shape::Data(id, _) = types[ty].shape {
                Some(declarations.typed.data(id))
            } else {
                None
            };
            let is_generic = matches!(types[ty].shape, Shape::Parameter(_) | Shape::Foreign { .. });
            let is_opaque = types[ty].shape == Shape::Text
                || data.is_some_and(|data| matches!(data.kind, DataKind::Opaque(_)));
            let is_recursive = groups.is_cyclic(ty.at()) && !types[ty].is(DataId::NAT);
            let is_internal = matches!(types[ty].shape, Shape::Closure { .. } | Shape::State(_))
                || data.is_some_and(|data| data.holds_functions);
            let generics = is_generic.then_some(ty).into_iter().collect();
            let is_copy = !(is_generic || is_opaque || is_recursive);
            Representation {
                is_copy,
                holds_closure: is_internal,
                generics,
                is_recursive,
                is_internal,
                ..Representation::default()
            }
        });
        let own: Vec<Representation> = own.collect();
        let mut all = groups.accumulate(&containment, own.clone(), |all, one| {
            all.is_copy &= one.is_copy;
            all.holds_closure |= one.holds_closure;
            all.generics.extend(&one.generics);
        });
        for (ty, own) in types.ids().zip(own) {
            let is_boxed = |constructor: usize, position: usize, field: TypeId| match types[ty]
                .shape
            {
                _ if own.is_internal => {
                    groups.of[field.at()] == groups.of[ty.at()] && !types[field].is(DataId::LIST)
                }
                Shape::Data(id, _) => declarations.is_boxed(
                    id,
                    declarations.typed.data(id).constructors[constructor].fields[position].ty,
                ),
                _ => false,
            };
            let fields = |c: usize| {
                types
                    .fields(ty, c)
                    .iter()
                    .enumerate()
                    .map(|(i, &field)| is_boxed(c, i, field))
                    .collect()
            };
            let boxed = (0..types[ty].constructors.len()).map(fields).collect();
            all[ty.at()] = Representation {
                boxed,
                is_recursive: own.is_recursive,
                is_internal: own.is_internal,
                ..std::mem::take(&mut all[ty.at()])
            };
        }
        let mut layout = Self { types, runtime: declarations.names.runtime.clone(), all };
        // Variables first, since a closure can capture one that is newer than itself. Any other
        // type is newer than its arguments.
        let (variables, others): (Vec<_>, Vec<_>) =
            types.ids().partition(|&ty| layout[ty].generics.contains(&ty));
        for ty in variables.into_iter().chain(others) {
            (layout.all[ty.at()].path, layout.all[ty.at()].rust) =
                layout.spell(ty, declarations, prefix);
        }
        layout
    }

    fn spell(&self, ty: TypeId, declarations: &Declarations<'_>, prefix: &str) -> (String, String) {
        // Nothing that is emitted has a type this long: it is over the limit on type size.
        let all = |parts: &mut dyn Iterator<Item = TypeId>| {
            parts
                .map(|part| {
                    self[part]
                        .rust
                        .get(..)
                        .filter(|text| text.len() < 200_000)
                        .unwrap_or("_")
                        .to_owned()
                })
                .collect()
        };
        let rust = match &self.types[ty].shape {
            _ if self[ty].is_internal => {
                format!("__{prefix}{}{}", ty.0, self.generics(&self[ty].generics))
            }
            Shape::Int => declarations.applied(Head::Int, Vec::new()),
            Shape::Float => declarations.applied(Head::Float, Vec::new()),
            Shape::Char => declarations.applied(Head::Char, Vec::new()),
            Shape::Text => declarations.applied(Head::Text, Vec::new()),
            Shape::Parameter(position) => declarations.names.generic(*position),
            Shape::Tuple(parts) => {
                declarations.applied(Head::Tuple, all(&mut parts.iter().copied()))
            }
            Shape::Data(id, parts) => {
                declarations.applied(Head::Data(*id), all(&mut declarations.used(*id, parts)))
            }
            _ => format!("__F{}", ty.0),
        };
        (rust.split('<').next().unwrap_or_default().to_owned(), rust)
    }

    pub fn generics(&self, generics: &BTreeSet<TypeId>) -> String {
        angled(generics.iter().map(|&generic| self[generic].rust.clone()))
    }

    /// `Fn(A, B) -> C`.
    pub fn function_trait(&self, parameters: &[TypeId], result: TypeId) -> String {
        format!(
            "{}::Fn({}) -> {}",
            self.runtime,
            commas(parameters.iter().map(|&ty| self[ty].rust.clone())),
            self[result].rust
        )
    }

    /// A constructor with `fields`, as a pattern or an expression. Lists and `nat`s are matched
    /// through a view that gives an `Option`.
    pub fn form(&self, ty: TypeId, constructor: usize, fields: Vec<String>) -> String {
        let (info, path, runtime) = (&self.types[ty], &self[ty].path, &self.runtime);
        let name = &info.constructors[constructor].name;
        let head = match info.shape {
            _ if self[ty].is_internal => format!("{path}::V{constructor}"),
            Shape::Tuple(_) => return tuple(fields),
            Shape::Data(DataId::BOOL, _) => return name.clone(),
            Shape::Data(DataId::LIST | DataId::NAT, _) if constructor == 0 => {
                return format!("{runtime}::None");
            }
            Shape::Data(DataId::LIST, _) => return format!("{runtime}::Some({})", tuple(fields)),
            Shape::Data(DataId::NAT, _) => format!("{runtime}::Some"),
            _ if info.labels.is_empty() => format!("{path}::{}", identifier(name)),
            _ => {
                let labelled = info
                    .labels
                    .iter()
                    .zip(fields)
                    .map(|(label, field)| format!("{}: {field}", identifier(label)));
                return format!("{path} {{ {} }}", commas(labelled));
            }
        };
        if fields.is_empty() { head } else { format!("{head}({})", commas(fields)) }
    }

    /// The type variables that must be `Clone` for `ty` to be. A list is cloned by its pointer.
    pub fn cloned_inline(&self, ty: TypeId, found: &mut BTreeSet<TypeId>) {
        match &self.types[ty].shape {
            Shape::Data(DataId::LIST, _) => {}
            Shape::Tuple(parts) | Shape::Data(DataId::OPTION | DataId::SUM, parts) => {
                parts.iter().for_each(|&part| self.cloned_inline(part, found));
            }
            _ => found.extend(&self[ty].generics),
        }
    }

    pub fn internal_enum(&self, ty: TypeId) -> String {
        let (runtime, own) = (&self.runtime, &self[ty]);
        let variant = |(constructor, boxed): (usize, &Vec<bool>)| {
            let field = |(&field, &boxed): (&TypeId, &bool)| {
                if boxed {
                    format!("{runtime}::Shared<{}>", self[field].rust)
                } else {
                    self[field].rust.clone()
                }
            };
            let fields = commas(self.types.fields(ty, constructor).iter().zip(boxed).map(field));
            if fields.is_empty() {
                format!("V{constructor}")
            } else {
                format!("V{constructor}({fields})")
            }
        };
        let copy = if own.is_copy { format!(", {runtime}::Copy") } else { String::new() };
        format!(
            "#[derive({runtime}::Clone{copy})] enum {} {{ {} }}\n",
            own.rust,
            commas(own.boxed.iter().enumerate().map(variant))
        )
    }
}
