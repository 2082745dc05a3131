//! Which declarations are emitted, and how far each must be visible.

use super::declarations::{Declarations, data_in};
use super::names::identifier;
use crate::base::{Diagnostic, FileId};
use crate::front::load::Export;
use crate::front::raml::syntax::ast::Header;
use crate::front::raml::typing::store::Type;
use crate::front::raml::typing::tree::Data;
use crate::ir::{DataId, DefId, ExternId};
use std::collections::BTreeSet;

/// Which items are `pub`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Publicity {
    /// In a block.
    AsWritten,
    /// In a file.
    All,
}

/// How far a type must be visible.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    Unused,
    /// Only generated code names it.
    Internal,
    Module,
    Public,
}

/// Where a type is defined.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Placement {
    /// Rust has it already, or does not need it.
    Nowhere,
    /// Among what only generated code names.
    Hidden,
    /// Hidden, so that it can be `pub` for importers, with an alias for the user.
    Aliased,
    Visible,
}

pub struct Reaches {
    publicity: Publicity,
    pub is_exported: bool,
    data: Vec<Reach>,
    /// Those of `Typed::aliases` that Rust gets.
    pub aliases: Vec<usize>,
    pub externs: BTreeSet<ExternId>,
}

impl Reaches {
    /// Starts with what the program declares itself, which is emitted whether or not it is used.
    pub fn new(declarations: &Declarations<'_>, publicity: Publicity) -> Self {
        let typed = declarations.typed;
        let data = vec![Reach::Unused; typed.data.len()];
        let mut reaches = Self {
            publicity,
            is_exported: false,
            data,
            aliases: Vec::new(),
            externs: BTreeSet::new(),
        };
        for (id, data) in declarations.ids().zip(&typed.data) {
            if data.own && !data.holds_functions {
                reaches.require(declarations, id, reaches.of_item(&data.header));
            }
        }
        for (position, alias) in typed.aliases.iter().enumerate() {
            if alias.own && !typed.holds_functions(alias.body) {
                reaches.require_all_in(declarations, alias.body, reaches.of_item(&alias.header));
                reaches.aliases.push(position);
            }
        }
        for (id, declared) in typed.externs.iter().enumerate() {
            if declared.name.span.file == FileId(0) {
                reaches.require_extern(declarations, ExternId::new(id));
            }
        }
        reaches
    }

    pub fn of(&self, id: DataId) -> Reach {
        self.data[id.at()]
    }

    /// Importers compile any of the block's functions, so they may need all that it declares.
    pub fn export(&mut self, declarations: &Declarations<'_>) {
        self.is_exported = true;
        declarations.ids().for_each(|id| self.require(declarations, id, Reach::Internal));
        self.externs.extend((0..declarations.typed.externs.len()).map(ExternId::new));
    }

    pub fn placement(&self, id: DataId, data: &Data) -> Placement {
        let is_restricted = data.header.visibility.as_ref().is_some_and(|own| own.text != "pub");
        match self.of(id) {
            _ if data.home.as_ref().is_none_or(|home| home.route.is_some()) => Placement::Nowhere,
            _ if data.holds_functions => Placement::Nowhere,
            Reach::Unused => Placement::Nowhere,
            Reach::Internal => Placement::Hidden,
            Reach::Public if !is_restricted => Placement::Visible,
            _ if self.is_exported => Placement::Aliased,
            _ => Placement::Visible,
        }
    }

    pub fn of_item(&self, header: &Header) -> Reach {
        let is_public = header.visibility.is_some() || self.publicity == Publicity::All;
        if is_public { Reach::Public } else { Reach::Module }
    }

    pub fn require(&mut self, declarations: &Declarations<'_>, id: DataId, reach: Reach) {
        let mut pending = vec![id.at()];
        while let Some(next) = pending.pop() {
            if self.data[next] < reach {
                self.data[next] = reach;
                pending.extend(&declarations.mentions[next]);
            }
        }
    }

    fn require_all_in(&mut self, declarations: &Declarations<'_>, ty: Type, reach: Reach) {
        for id in data_in(declarations.typed, ty) {
            self.require(declarations, id, reach);
        }
    }

    pub fn require_extern(&mut self, declarations: &Declarations<'_>, id: ExternId) {
        if self.externs.insert(id) {
            let declared = &declarations.typed.externs[id.at()];
            for &ty in declared.parameters.iter().chain([&declared.result]) {
                self.require_all_in(declarations, ty, Reach::Internal);
            }
        }
    }

    pub fn require_signature(&mut self, declarations: &Declarations<'_>, id: DefId, reach: Reach) {
        let typed = declarations.typed;
        for ty in typed.parameter_types(id).into_iter().chain([typed.definition(id).result]) {
            self.require_all_in(declarations, ty, reach);
        }
    }

    /// For a program with errors, whose user may name the types of any of its functions.
    pub fn require_all_signatures(&mut self, declarations: &Declarations<'_>) {
        for entry in &declarations.typed.entries {
            if let Ok(definition) = entry.definition {
                self.require_signature(declarations, definition, Reach::Module);
            }
        }
    }
}

/// What would keep Rust from accepting an export, or its importers.
pub fn obstacles(export: &Export, declarations: &Declarations<'_>) -> Vec<Diagnostic> {
    let (name, mut found) = (&export.name, Vec::new());
    let names = &declarations.names;
    if names.functions.values().chain(&names.data).any(|own| *own == identifier(&name.text)) {
        let message = format!("`{}` names both the export and one of its items", name.text);
        found.push(Diagnostic::error(name.span, message).help("rename the export"));
    }
    for attribute in declarations.attributes().filter(|own| own.text == "non_exhaustive") {
        let error =
            Diagnostic::error(attribute.span, "an exported type cannot be `non_exhaustive`");
        found.push(error.help("remove it: importers build and match all of the type's values"));
    }
    found
}
