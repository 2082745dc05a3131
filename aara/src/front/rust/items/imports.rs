//! Items that other `#[bounded]` attributes have exported, and the paths that lead to them.
//!
//! A `use` is often out of view, so which item a path means is often a guess. It is made only for
//! types and functions, since the metered copy has rustc confirm their [`Identity`].

use super::{Crate, Definition, FunctionId, ModuleId, Resolved, name_of};
use crate::front::load::packet::Identity;
use syn::{Item, UseTree, Visibility};

/// An exported item. It is alone in a module that has no parent.
pub(super) struct Export {
    identity: Identity,
    root: ModuleId,
    name: String,
    /// The path from `root` to the item, and to each inside it that is not private.
    offered: Vec<Vec<String>>,
    functions: Vec<FunctionId>,
}

/// One path in an `import(...)`.
pub(super) struct Import {
    importer: ModuleId,
    path: Vec<String>,
    export: usize,
}

impl Crate {
    /// Puts `item` in view of those that import it, and gives the module around it.
    pub fn add_export(&mut self, identity: Identity, name: String, item: Item) -> ModuleId {
        let mut offered = vec![vec![name.clone()]];
        offer_members(&item, &[], &mut offered);
        let own = self.in_view.len();
        let root = self.add_root(Vec::new(), vec![item]);
        let functions = self.in_view.split_off(own);
        self.exports.push(Export { identity, root, name, offered, functions });
        root
    }

    /// Puts the whole of another crate in view of paths that start with its name.
    #[cfg(feature = "cli")]
    pub fn add_dependency(&mut self, name: String, items: Vec<Item>) {
        let own = self.in_view.len();
        let root = self.add_root(Vec::new(), items);
        self.in_view.truncate(own);
        self.dependencies.insert(name, root);
    }

    /// Makes `path` lead from the root module `importer` to an export, if that has been added.
    pub fn add_import(&mut self, importer: ModuleId, path: Vec<String>, export: Identity) {
        let export = self.exports.iter().position(|own| own.identity == export);
        self.imports.extend(export.map(|export| Import { importer, path, export }));
    }

    /// That of the export in which `module` lies, unless it is the programmer's own.
    pub fn imported_from(&self, module: ModuleId) -> Option<Identity> {
        let root = self.root_of(module);
        self.exports.iter().find(|export| export.root == root).map(|export| export.identity)
    }

    /// The imported functions that have a body.
    pub fn imported_functions(&self) -> impl Iterator<Item = FunctionId> {
        self.exports.iter().flat_map(|export| export.functions.iter().copied())
    }

    /// Whether some export has a type of this name, be it one that only an import has imported.
    pub fn has_imported_type(&self, name: &str) -> bool {
        let all = self.data.borrow();
        all.iter().any(|data| data.name == name && self.imported_from(data.module).is_some())
    }

    /// What a path that leaves the view from `module` means, if it leads into an import.
    pub(super) fn through_import(
        &self,
        module: ModuleId,
        path: &[String],
        resolve: &dyn Fn(ModuleId, &[String]) -> Resolved,
    ) -> Option<Definition> {
        if let [name] = path
            && let Some(&root) =
                self.dependencies.get(name).filter(|_| !self.is_declared(module, name))
        {
            return Some(Definition::Module(root));
        }
        let root = self.root_of(module);
        let imports = || self.imports.iter().filter(|import| import.importer == root);
        let depth = imports().next().map(|_| self.declared_path(module).len())?;
        let meaning = |import: &Import, inner: &[String]| match resolve(
            self.exports[import.export].root,
            inner,
        ) {
            Resolved::Defined(definition) => Some(definition),
            _ => None,
        };
        let climbed = path.iter().take(depth).take_while(|name| *name == "super").count();
        let from_root = if climbed == depth { &path[depth..] } else { path };
        let is_anchored = climbed == depth || !["self", "super"].contains(&path[0].as_str());
        if let Some(import) = imports().find(|own| is_anchored && own.path == from_root) {
            return meaning(import, &[self.exports[import.export].name.clone()]);
        }

        // What a `use` in view brings has been looked for already, by its whole path.
        if matches!(path, [name] if self.is_declared(module, name)) {
            return None;
        }
        let mut guesses = imports().flat_map(|import| {
            let fits = |inner: &&Vec<String>| {
                let whole = import.path.iter().chain(&inner[1..]);
                abbreviates(path, whole)
            };
            let offered = self.exports[import.export].offered.iter().filter(fits);
            offered.filter_map(|inner| meaning(import, inner))
        });
        let guess = guesses.next()?;
        let is_confirmed = match guess {
            Definition::Function(id) => !self.function(id).is_constant(),
            Definition::Data(_) | Definition::Trait => true,
            Definition::Module(_) | Definition::Variant(..) | Definition::Alias(_) => false,
        };
        (is_confirmed && guesses.all(|other| other == guess)).then_some(guess)
    }
}

/// Whether `path` is `whole`, less some of the modules on the way, as `use` lets it be.
fn abbreviates<'a>(path: &[String], whole: impl DoubleEndedIterator<Item = &'a String>) -> bool {
    let is_name = |name: &&String| !["crate", "self", "super"].contains(&name.as_str());
    let (mut written, mut whole) = (path.iter().rev().filter(is_name), whole.rev());
    written.next() == whole.next() && written.all(|name| whole.any(|own| own == name))
}

/// Adds the path of each item in `item` that is not private, if that is a module.
fn offer_members(item: &Item, way: &[String], offered: &mut Vec<Vec<String>>) {
    let Item::Mod(syn::ItemMod { ident, content: Some((_, items)), .. }) = item else { return };
    let way = [way, &[name_of(ident)]].concat();
    for member in items {
        let (visibility, names) = match member {
            Item::Fn(own) => (&own.vis, vec![&own.sig.ident]),
            Item::Struct(own) => (&own.vis, vec![&own.ident]),
            Item::Enum(own) => (&own.vis, vec![&own.ident]),
            Item::Trait(own) => (&own.vis, vec![&own.ident]),
            Item::Use(own) => (&own.vis, renamed(&own.tree)),
            _ => (&Visibility::Inherited, Vec::new()),
        };
        if !matches!(visibility, Visibility::Inherited) {
            offered.extend(names.into_iter().map(|name| [&way[..], &[name_of(name)]].concat()));
        }
        offer_members(member, &way, offered);
    }
}

/// The names that follow an `as`.
fn renamed(tree: &UseTree) -> Vec<&syn::Ident> {
    match tree {
        UseTree::Path(step) => renamed(&step.tree),
        UseTree::Group(group) => group.items.iter().flat_map(renamed).collect(),
        UseTree::Rename(rename) => vec![&rename.rename],
        UseTree::Name(_) | UseTree::Glob(_) => Vec::new(),
    }
}
