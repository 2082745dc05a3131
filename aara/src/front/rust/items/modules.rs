//! The tree of modules, and the names that each declares.

use super::{Crate, Definition, FunctionId, ModuleId, name_of};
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
    pub globs: Vec<(Vec<String>, Standing)>,
    pub public: BTreeSet<String>,
}

/// What an item's attributes and visibility mean for its name.
#[derive(Clone, Copy)]
pub(super) struct Standing {
    /// False under `#[cfg(false)]`.
    pub is_built: bool,
    /// Whether it has any kind of `pub`.
    pub is_public: bool,
}

impl Module {
    pub fn new(name: String, parent: Option<ModuleId>, attributes: Vec<syn::Attribute>) -> Self {
        Self { name, parent, attributes, ..Self::default() }
    }

    pub fn define(&mut self, name: String, definition: Definition, standing: Standing) {
        if self.admits(&name, standing) {
            self.definitions.entry(name).or_default().push(definition);
        }
    }

    /// An item that is built takes a name from those that are not.
    fn admits(&mut self, name: &str, Standing { is_built, is_public }: Standing) -> bool {
        self.public.extend(is_public.then(|| name.to_owned()));
        if is_built && self.dormant.remove(name) {
            self.definitions.remove(name);
            self.imports.remove(name);
        }
        if !is_built && !self.definitions.contains_key(name) && !self.imports.contains_key(name) {
            self.dormant.insert(name.to_owned());
        }
        is_built || self.dormant.contains(name)
    }

    pub fn import(&mut self, mut path: Vec<String>, tree: &UseTree, standing: Standing) {
        let (ident, alias) = match tree {
            UseTree::Path(step) => {
                path.push(name_of(&step.ident));
                return self.import(path, &step.tree, standing);
            }
            UseTree::Group(group) => {
                return group
                    .items
                    .iter()
                    .for_each(|tree| self.import(path.clone(), tree, standing));
            }
            UseTree::Glob(_) if standing.is_built => return self.globs.insert(0, (path, standing)),
            UseTree::Glob(_) => return self.globs.push((path, standing)),
            UseTree::Name(name) => (&name.ident, None),
            UseTree::Rename(rename) => (&rename.ident, Some(name_of(&rename.rename))),
        };
        path.extend((ident != "self").then(|| name_of(ident)));
        if let Some(name) = alias.or_else(|| path.last().cloned())
            && self.admits(&name, standing)
        {
            self.imports.insert(name, path);
        }
    }
}

impl Crate {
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
    pub(super) fn declared(&self, module: ModuleId) -> ModuleId {
        match &self.modules[module.at()] {
            Module { function: Some(_), parent: Some(parent), .. } => self.declared(*parent),
            _ => module,
        }
    }
}
