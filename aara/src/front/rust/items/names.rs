//! What a path means in a module.

use super::{Crate, DataId, FunctionId, ModuleId, name_of};
use std::collections::{BTreeMap, BTreeSet};
use syn::UseTree;

#[derive(Default)]
pub(super) struct Module {
    pub name: String,
    pub parent: Option<ModuleId>,
    /// The function whose body this is. Such a module sees its parent's names.
    pub function: Option<FunctionId>,
    pub attributes: Vec<syn::Attribute>,
    pub definitions: BTreeMap<String, Vec<Definition>>,
    pub imports: BTreeMap<String, Vec<String>>,
    /// The names that only items under `#[cfg(false)]` give a meaning.
    dormant: BTreeSet<String>,
    pub globs: Vec<Vec<String>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Definition {
    Module(ModuleId),
    Function(FunctionId),
    Data(DataId),
    Variant(DataId, usize),
    Alias(usize),
    Trait,
}

#[derive(Clone, Debug)]
pub enum Resolved {
    Defined(Definition),
    /// A path into the standard library, less the crate's name.
    Standard(Vec<String>),
    /// A path whose first name is not declared in view. It may be the standard library's all the same.
    Undeclared(Vec<String>),
    Outside,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Namespace {
    Types,
    Values,
}

/// The imports that are being followed, which may form cycles.
type Trail = Vec<(ModuleId, String)>;

impl Module {
    pub fn new(name: String, parent: Option<ModuleId>, attributes: Vec<syn::Attribute>) -> Self {
        Self { name, parent, attributes, ..Self::default() }
    }

    pub fn define(&mut self, name: String, definition: Definition, is_built: bool) {
        if self.admits(&name, is_built) {
            self.definitions.entry(name).or_default().push(definition);
        }
    }

    /// An item that is built takes a name from those that are not.
    fn admits(&mut self, name: &str, is_built: bool) -> bool {
        if is_built && self.dormant.remove(name) {
            self.definitions.remove(name);
            self.imports.remove(name);
        }
        if !is_built && !self.definitions.contains_key(name) && !self.imports.contains_key(name) {
            self.dormant.insert(name.to_owned());
        }
        is_built || self.dormant.contains(name)
    }

    pub fn import(&mut self, mut path: Vec<String>, tree: &UseTree, is_built: bool) {
        let (ident, alias) = match tree {
            UseTree::Path(step) => {
                path.push(name_of(&step.ident));
                return self.import(path, &step.tree, is_built);
            }
            UseTree::Group(group) => {
                return group
                    .items
                    .iter()
                    .for_each(|tree| self.import(path.clone(), tree, is_built));
            }
            UseTree::Glob(_) if is_built => return self.globs.insert(0, path),
            UseTree::Glob(_) => return self.globs.push(path),
            UseTree::Name(name) => (&name.ident, None),
            UseTree::Rename(rename) => (&rename.ident, Some(name_of(&rename.rename))),
        };
        path.extend((ident != "self").then(|| name_of(ident)));
        if let Some(name) = alias.or_else(|| path.last().cloned())
            && self.admits(&name, is_built)
        {
            self.imports.insert(name, path);
        }
    }
}

impl Crate {
    /// A path that names a type, a trait or a module.
    pub fn resolve_type(&self, module: ModuleId, path: &[String]) -> Resolved {
        self.resolve(module, path, Namespace::Types, &mut Trail::new())
    }

    /// A path that names a function, a constant or a constructor.
    pub fn resolve_value(&self, module: ModuleId, path: &[String]) -> Resolved {
        self.resolve(module, path, Namespace::Values, &mut Trail::new())
    }

    /// The attributes of `module` and of those around it, from the inside out.
    pub fn module_attributes(&self, module: ModuleId) -> impl Iterator<Item = &syn::Attribute> {
        self.ancestors(module).flat_map(|module| &module.attributes)
    }

    pub fn module_path(&self, module: ModuleId) -> Vec<String> {
        let inner = self.ancestors(module).filter(|module| module.parent.is_some());
        let mut path: Vec<String> = inner.map(|module| module.name.clone()).collect();
        path.reverse();
        path
    }

    /// The module in which a function, or its `impl`, is written.
    pub fn home(&self, id: FunctionId) -> ModuleId {
        let module = self.function(id).module;
        match self.modules[module.at()] {
            Module { function: Some(own), parent: Some(parent), .. } if own == id => parent,
            _ => module,
        }
    }

    /// Whether it is a function's body, or lies in one.
    pub fn is_in_body(&self, module: ModuleId) -> bool {
        self.ancestors(module).any(|module| module.function.is_some())
    }

    /// The path of the `mod` that `module` is, or that its function is in.
    pub fn declared_path(&self, module: ModuleId) -> Vec<String> {
        self.module_path(self.declared(module))
    }

    /// Whether an item or a `use` in view gives `name` a meaning in `module`.
    pub(super) fn is_declared(&self, module: ModuleId, name: &str) -> bool {
        let own = &self.modules[module.at()];
        own.definitions.contains_key(name)
            || own.imports.contains_key(name)
            || own.function.and(own.parent).is_some_and(|parent| self.is_declared(parent, name))
    }

    /// The outermost module around `module`.
    pub(super) fn root_of(&self, module: ModuleId) -> ModuleId {
        self.modules[module.at()].parent.map_or(module, |parent| self.root_of(parent))
    }

    /// `module` and those around it, from the inside out.
    pub(super) fn lineage(&self, module: ModuleId) -> impl Iterator<Item = ModuleId> {
        std::iter::successors(Some(module), |module| self.modules[module.at()].parent)
    }

    fn ancestors(&self, module: ModuleId) -> impl Iterator<Item = &Module> {
        self.lineage(module).map(|module| &self.modules[module.at()])
    }

    /// The nearest module that is not a function's body.
    fn declared(&self, module: ModuleId) -> ModuleId {
        match &self.modules[module.at()] {
            Module { function: Some(_), parent: Some(parent), .. } => self.declared(*parent),
            _ => module,
        }
    }

    fn resolve(
        &self,
        module: ModuleId,
        path: &[String],
        namespace: Namespace,
        trail: &mut Trail,
    ) -> Resolved {
        let resolved = self.resolve_in_view(module, path, namespace, trail);
        if matches!(resolved, Resolved::Defined(_) | Resolved::Standard(_)) || path.is_empty() {
            return resolved;
        }
        let inside = |root, path: &[String]| self.resolve(root, path, namespace, &mut Trail::new());
        self.through_import(module, path, &inside).map_or(resolved, Resolved::Defined)
    }

    fn resolve_in_view(
        &self,
        module: ModuleId,
        path: &[String],
        namespace: Namespace,
        trail: &mut Trail,
    ) -> Resolved {
        let Some((name, way)) = path.split_last() else { return Resolved::Outside };
        let up = |from: ModuleId| match self.modules[self.declared(from).at()].parent {
            Some(parent) => Resolved::Defined(Definition::Module(self.declared(parent))),
            None => Resolved::Outside,
        };
        if way.is_empty() {
            return match name.as_str() {
                "self" => Resolved::Defined(Definition::Module(self.declared(module))),
                "super" => up(module),
                "crate" if self.is_whole => {
                    Resolved::Defined(Definition::Module(self.root_of(module)))
                }
                "crate" => Resolved::Outside,
                _ => self.lookup(module, name, namespace, trail).unwrap_or_else(|| {
                    if is_standard_crate(name) {
                        Resolved::Standard(Vec::new())
                    } else {
                        Resolved::Undeclared(path.to_vec())
                    }
                }),
            };
        }
        match self.resolve(module, way, Namespace::Types, trail) {
            Resolved::Defined(Definition::Module(inner)) if name == "super" => up(inner),
            container => {
                self.member(container, name, namespace, trail).unwrap_or(Resolved::Outside)
            }
        }
    }

    fn member(
        &self,
        container: Resolved,
        name: &str,
        namespace: Namespace,
        trail: &mut Trail,
    ) -> Option<Resolved> {
        let extended = |path: Vec<String>| [path, vec![name.to_owned()]].concat();
        match container {
            Resolved::Defined(Definition::Module(module)) => {
                self.lookup(module, name, namespace, trail)
            }
            Resolved::Defined(Definition::Data(id)) => {
                self.variant(id, name).map(Resolved::Defined)
            }
            Resolved::Standard(path) => Some(Resolved::Standard(extended(path))),
            Resolved::Undeclared(path) => Some(Resolved::Undeclared(extended(path))),
            _ => None,
        }
    }

    pub fn variant(&self, id: DataId, name: &str) -> Option<Definition> {
        let data = self.data(id);
        let position =
            data.variants.iter().position(|variant| data.is_enum && variant.name == name)?;
        Some(Definition::Variant(id, position))
    }

    fn lookup(
        &self,
        id: ModuleId,
        name: &str,
        namespace: Namespace,
        trail: &mut Trail,
    ) -> Option<Resolved> {
        let module = &self.modules[id.at()];
        let fits = |definition: &&Definition| match definition {
            Definition::Function(_) => namespace == Namespace::Values,
            Definition::Data(_) => true,
            _ => namespace == Namespace::Types,
        };
        let mut own = module.definitions.get(name).into_iter().flatten().filter(fits);
        if let Some(definition) = own.next() {
            // Two of one name exist under different `cfg`s, and there is no telling which is built.
            return Some(if own.next().is_none() {
                Resolved::Defined(*definition)
            } else {
                Resolved::Outside
            });
        }
        const MOST_IMPORTS_FOLLOWED: usize = 200;
        let step = (id, name.to_owned());
        if trail.contains(&step) || trail.len() > MOST_IMPORTS_FOLLOWED {
            return None;
        }
        trail.push(step);
        let found = self.imported(id, name, namespace, trail);
        found.or_else(|| self.lookup(module.function.and(module.parent)?, name, namespace, trail))
    }

    fn imported(
        &self,
        id: ModuleId,
        name: &str,
        namespace: Namespace,
        trail: &mut Trail,
    ) -> Option<Resolved> {
        let module = &self.modules[id.at()];
        if let Some(path) = module.imports.get(name) {
            return Some(match self.resolve(id, path, namespace, trail) {
                Resolved::Undeclared(_) => Resolved::Outside,
                resolved => resolved,
            });
        }
        module.globs.iter().filter(|glob| glob.first().is_some_and(|first| first != name)).find_map(
            |glob| match self.resolve(id, glob, Namespace::Types, trail) {
                container @ Resolved::Defined(_) => self.member(container, name, namespace, trail),
                Resolved::Standard(path) => {
                    self.variant(self.library_type(path.last()?)?, name).map(Resolved::Defined)
                }
                _ => None,
            },
        )
    }
}

pub(super) fn is_standard_crate(name: &str) -> bool {
    matches!(name, "std" | "core" | "alloc")
}
