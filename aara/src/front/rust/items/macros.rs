//! The programmer's own macros, and which of them a call means.

use super::{Crate, ModuleId, name_of};
use crate::base::budget::Budget;
use crate::base::limits::RUST_EXPANSION;
use crate::front::rust::macro_rules::Rules;
use std::cell::OnceCell;

/// A `macro_rules!`.
pub struct Macro {
    module: ModuleId,
    is_built: bool,
    body: proc_macro2::TokenStream,
    rules: OnceCell<Option<Rules>>,
}

impl Macro {
    pub fn rules(&self) -> Option<&Rules> {
        self.rules.get_or_init(|| Rules::read(self.body.clone())).as_ref()
    }
}

impl Crate {
    pub(super) fn add_macro(&mut self, module: ModuleId, item: syn::ItemMacro, is_built: bool) {
        let Some(name) = item.ident.as_ref().map(name_of) else {
            return self.add_expansion(module, &item.mac);
        };
        let declared = Macro { module, is_built, body: item.mac.tokens, rules: OnceCell::new() };
        self.macros.entry(name).or_default().push(declared);
    }

    /// What a macro declares can be called, but is not reported on: it has no place of its own. Only
    /// a whole crate has such items, since nothing can be put beside them for a metered copy.
    fn add_expansion(&mut self, module: ModuleId, call: &syn::Macro) {
        let is_outermost = self.expanding.is_none();
        let mut budget = self.expanding.take().unwrap_or(Budget { left: RUST_EXPANSION.most });
        let declared = self.macro_named(module, &call.path).filter(|_| self.is_whole);
        let items = declared.and_then(|own| own.rules()?.items(&call.tokens, &mut budget));
        let reported = self.in_view.len();
        self.expanding = Some(budget);
        self.add_items(module, items.unwrap_or_default());
        self.in_view.truncate(reported);
        self.expanding.take_if(|_| is_outermost);
    }

    /// The macro in view that a path names, unless there is a doubt which that is.
    pub fn macro_named(&self, module: ModuleId, path: &syn::Path) -> Option<&Macro> {
        let (first, name) =
            (name_of(&path.segments[0].ident), name_of(&path.segments.last()?.ident));
        let mut all: Vec<&Macro> = self.macros.get(&name)?.iter().collect();
        if all.iter().any(|own| own.is_built) {
            all.retain(|own| own.is_built);
        }
        let is_bare = path.segments.len() == 1;
        let nearest = self.lineage(module).find(|&id| all.iter().any(|own| own.module == id));
        match nearest.filter(|_| is_bare) {
            Some(home) => all.retain(|own| own.module == home),
            None => {
                let import =
                    self.lineage(module).find_map(|id| self.modules[id.at()].imports.get(&first));
                let is_local = match import.map(|path| &path[0]).or((!is_bare).then_some(&first)) {
                    Some(start) => ["crate", "self", "super"].contains(&start.as_str()),
                    None => true,
                };
                all.retain(|own| self.is_whole && is_local && !self.is_in_body(own.module));
            }
        }
        if let [only] = all[..] { Some(only) } else { None }
    }

    /// Whether `declared` stands in the body whose names are those of `module`.
    pub fn declares_macro(&self, module: ModuleId, declared: &Macro) -> bool {
        declared.module == module && self.is_in_body(module)
    }

    /// Whether a macro of this name is the programmer's own, or imported from another crate.
    pub fn shadows_macro(&self, module: ModuleId, name: &str) -> bool {
        let declared = self.macros.get(name).map_or(&[][..], Vec::as_slice);
        let is_foreign = |path: &Vec<String>| !super::names::is_standard_crate(&path[0]);
        self.lineage(module).any(|id| {
            declared.iter().any(|own| own.module == id)
                || self.modules[id.at()].imports.get(name).is_some_and(is_foreign)
        })
    }
}
