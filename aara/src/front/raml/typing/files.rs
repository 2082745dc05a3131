//! Checks a file's pieces in order, and gives each included file a scope of its own.

use super::names::Bindings;
use super::tree::Broken;
use super::{Checker, Names, Value};
use crate::front::raml::syntax::ast::{Functions, Item, Piece, UnitId};
use crate::ir::DefId;
use std::collections::BTreeSet;
use std::rc::Rc;

/// What a file defines between two of its `include`s.
#[derive(Clone)]
pub(super) struct Section {
    unit: UnitId,
    bindings: Rc<Bindings>,
}

impl Checker {
    /// Gives the sections of the file and of all that it includes, which are then in scope.
    pub(super) fn file(
        &mut self,
        unit: UnitId,
        pieces: &[Piece],
        mains: &mut Vec<Result<DefId, Broken>>,
    ) -> Vec<Section> {
        let (mut sections, mut start) = (Vec::new(), self.names.mark());
        let mut seen = BTreeSet::from([unit]);
        for piece in pieces {
            match piece {
                Piece::Own(Item::Main(expr)) => mains.push(self.expression_item("<main>", expr)),
                Piece::Own(item) => self.item(item, true),
                Piece::Library(item) => self.item(item, false),
                Piece::Sealed { helpers, machine, own } => self.machine(helpers, machine, *own),
                Piece::Imported(import) => self.import(import),
                Piece::Included(included, pieces) => {
                    let bindings = Rc::new(self.names.take_since(start));
                    self.names.bind_all(&bindings);
                    sections.push(Section { unit, bindings });
                    let mut new = self.included(*included, pieces);
                    new.retain(|section| !seen.contains(&section.unit));
                    seen.extend(new.iter().map(|section| section.unit));
                    new.iter().for_each(|section| self.names.bind_all(&section.bindings));
                    sections.extend(new);
                    start = self.names.mark();
                }
            }
        }
        let bindings = Rc::new(self.names.take_since(start));
        self.names.bind_all(&bindings);
        sections.push(Section { unit, bindings });
        sections
    }

    /// A file means the same whoever includes it: its includer's names serve only for those
    /// that it would otherwise lack.
    fn included(&mut self, unit: UnitId, pieces: &[Piece]) -> Vec<Section> {
        if let Some(known) = self.sections.get(&unit) {
            return known.clone();
        }
        let outside = self.names.mark();
        self.restore_standard_names();
        let sections = self.file(unit, pieces, &mut Vec::new());
        self.names.take_since(outside);
        self.sections.insert(unit, sections.clone());
        sections
    }

    fn machine(&mut self, helpers: &[Item], machine: &Functions, own: bool) {
        let outer = std::mem::replace(&mut self.names, Names::initial(&self.typed));
        helpers.iter().for_each(|helper| self.item(helper, false));
        self.functions_item(machine, own);
        let name = &machine.bindings[0].name.text;
        let value = self.names.values.get(name).unwrap_or(Value::Broken);
        self.names = outer;
        self.names.values.bind(name, value);
    }
}
