//! What a path means in a module.

use super::modules::Standing;
use super::{Crate, DataId, FunctionId, ModuleId};
use std::collections::BTreeMap;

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

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Namespace {
    Types,
    Values,
}

/// The names that one search has looked for among imports, which may form cycles, and what it found.
type Trail = BTreeMap<(ModuleId, String, Namespace, Viewer), Option<Resolved>>;

/// A glob gives a module's private names only to the modules inside it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Viewer {
    Insider,
    Outsider,
}

impl Crate {
    /// A path that names a type, a trait or a module.
    pub fn resolve_type(&self, module: ModuleId, path: &[String]) -> Resolved {
        self.resolve_once(module, path, Namespace::Types)
    }

    /// A path that names a function, a constant or a constructor.
    pub fn resolve_value(&self, module: ModuleId, path: &[String]) -> Resolved {
        self.resolve_once(module, path, Namespace::Values)
    }

    fn resolve_once(&self, module: ModuleId, path: &[String], namespace: Namespace) -> Resolved {
        let mut known = self.resolved.borrow_mut();
        let search = || self.resolve(module, path, namespace, &mut Trail::new());
        known.entry((module, path.to_vec(), namespace)).or_insert_with(search).clone()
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
                _ => self.lookup(module, name, namespace, Viewer::Insider, trail).unwrap_or_else(
                    || {
                        if is_standard_crate(name) {
                            Resolved::Standard(Vec::new())
                        } else {
                            Resolved::Undeclared(path.to_vec())
                        }
                    },
                ),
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
                self.lookup(module, name, namespace, Viewer::Insider, trail)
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
        viewer: Viewer,
        trail: &mut Trail,
    ) -> Option<Resolved> {
        let module = &self.modules[id.at()];
        if viewer == Viewer::Outsider && self.is_declared(id, name) && !module.public.contains(name)
        {
            return None;
        }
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
        const MOST_IMPORTS_FOLLOWED: usize = 2_000;
        let step = (id, name.to_owned(), namespace, viewer);
        if trail.contains_key(&step) || trail.len() > MOST_IMPORTS_FOLLOWED {
            return trail.get(&step)?.clone();
        }
        trail.insert(step.clone(), None);
        let found = self.imported(id, name, namespace, viewer, trail).or_else(|| {
            self.lookup(module.function.and(module.parent)?, name, namespace, viewer, trail)
        });
        trail.insert(step, found.clone());
        found
    }

    fn imported(
        &self,
        id: ModuleId,
        name: &str,
        namespace: Namespace,
        viewer: Viewer,
        trail: &mut Trail,
    ) -> Option<Resolved> {
        let module = &self.modules[id.at()];
        if let Some(path) = module.imports.get(name) {
            return Some(match self.resolve(id, path, namespace, trail) {
                Resolved::Undeclared(_) => Resolved::Outside,
                resolved => resolved,
            });
        }
        let is_open = |(glob, standing): &&(Vec<String>, Standing)| {
            let is_own_start =
                namespace == Namespace::Types && glob.first().is_none_or(|first| first == name);
            !is_own_start && (standing.is_public || viewer == Viewer::Insider)
        };
        module.globs.iter().filter(is_open).find_map(|(glob, _)| {
            match self.resolve(id, glob, Namespace::Types, trail) {
                Resolved::Defined(Definition::Module(source)) => {
                    let is_inside = self.lineage(id).any(|outer| outer == source);
                    let viewer = if is_inside { Viewer::Insider } else { Viewer::Outsider };
                    self.lookup(source, name, namespace, viewer, trail)
                }
                container @ Resolved::Defined(_) => self.member(container, name, namespace, trail),
                Resolved::Standard(path) => {
                    self.variant(self.library_type(path.last()?)?, name).map(Resolved::Defined)
                }
                _ => None,
            }
        })
    }
}

pub(super) fn is_standard_crate(name: &str) -> bool {
    matches!(name, "std" | "core" | "alloc")
}
