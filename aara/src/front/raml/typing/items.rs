//! Checks top-level items in order, and keeps going after one that fails.

use super::externs::serves_adapters;
use super::store::Head;
use super::tree::{Broken, Entry};
use super::{Checked, Checker, ItemState, Stop, TypeName, Value};
use crate::base::Diagnostic;
use crate::base::limits::{ERRORS, NESTING, TYPE_SIZE};
use crate::front::raml::syntax::ast::{
    self, Functions, Item, Name, Outline, Piece, TypeBody, UnitId,
};
use crate::ir::DefId;

impl Checker {
    pub(super) fn program(&mut self, prelude: &[Item], pieces: &[Piece], call: Option<&ast::Expr>) {
        for piece in pieces {
            if let Piece::Own(Item::Functions(functions)) = piece {
                self.declared.extend(functions.bindings.iter().map(|binding| binding.name.clone()));
            }
        }
        for item in prelude {
            self.in_adapter =
                matches!(item, Item::Functions(one) if serves_adapters(&one.bindings[0].name.text));
            self.item(item, false);
        }
        self.in_adapter = false;
        self.standard = self.names.clone();
        let mut mains = Vec::new();
        self.file(UnitId(0), pieces, &mut mains);
        let mains: Option<Vec<DefId>> = mains.into_iter().map(Result::ok).collect();
        self.typed.main = mains.and_then(|mains| self.in_sequence(&mains));
        self.typed.call = call.and_then(|call| self.expression_item("<call>", call).ok());
    }

    pub(super) fn item(&mut self, item: &Item, own: bool) {
        match item {
            Item::Functions(functions) => self.functions_item(functions, own),
            Item::Types(declarations) => {
                if self.attempt(|checker| checker.declare_types(declarations, own)).is_err() {
                    for declaration in declarations {
                        self.break_type(&declaration.name, own);
                        if let TypeBody::Variant(members) | TypeBody::Record(members) =
                            &declaration.body
                        {
                            members.iter().for_each(|member| self.break_member(&member.name));
                        }
                    }
                }
            }
            Item::Extern(declaration) => {
                let value = self.extern_item(declaration).unwrap_or(Value::Broken);
                self.publish(&declaration.name, value, &declaration.visibility);
            }
            Item::Open(module) => {
                if let Err(Stop::Error(error)) = self.open(module) {
                    self.diagnostics.push(error);
                }
            }
            Item::RefusedModule(module) => self.refused_modules.push(module.text.clone()),
            Item::Broken { functions, types, constructors } => {
                for outline in functions {
                    self.define(outline.clone(), Err(Broken::Itself), own);
                }
                types.iter().for_each(|name| self.break_type(name, own));
                constructors.iter().for_each(|name| self.break_member(name));
            }
            Item::Missing => self.incomplete = true,
            // Loading has replaced all but the first.
            Item::Main(_) | Item::Machine(_) | Item::Include(_) | Item::Import(_) => {}
        }
    }

    fn break_type(&mut self, name: &Name, own: bool) {
        self.names.types.bind(&name.text, TypeName::Broken);
        self.typed.broken_types.extend(own.then(|| name.clone()));
    }

    fn break_member(&mut self, name: &Name) {
        self.names.constructors.bind(&name.text, None);
        self.names.fields.bind(&name.text, None);
    }

    /// Checks one item from a clean state, and reports its error if it has one.
    pub(super) fn attempt<T>(
        &mut self,
        check: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Result<T, Broken> {
        if self.errors > ERRORS.most {
            return Err(Broken::Itself);
        }
        self.item = ItemState::default();
        self.store().level = 0;
        self.scoped(check).map_err(|stop| match stop {
            Stop::Uses(name) => Broken::Uses(name),
            Stop::Error(error) => {
                self.errors += 1;
                self.diagnostics.push(if self.errors > ERRORS.most {
                    ERRORS.exceeded(error.span)
                } else {
                    error
                });
                Broken::Itself
            }
        })
    }

    fn publish(&mut self, name: &Name, value: Value, visibility: &Option<Name>) {
        self.names.values.bind(&name.text, value);
        value.declared().into_iter().for_each(|item| self.record_visibility(item, visibility));
    }

    fn define(
        &mut self,
        Outline { header, name, arity }: Outline,
        definition: Result<DefId, Broken>,
        own: bool,
    ) {
        let value = definition.as_ref().map_or(Value::Broken, |&id| Value::Function(id));
        self.publish(&name, value, &header.visibility);
        if own {
            self.typed.entries.push(Entry { name, header, arity, definition });
        }
    }

    pub(super) fn functions_item(&mut self, functions: &Functions, own: bool) {
        let checked = self.top_level_group(functions, true);
        for (position, binding) in functions.bindings.iter().enumerate() {
            let definition = checked.as_ref().map(|ids| ids[position]).map_err(Broken::clone);
            let mut outline = binding.outline();
            // A constant that is a function has gained that function's parameters.
            outline.arity += definition.as_ref().map_or(0, |&id| {
                self.typed.definition(id).parameters.len() - binding.parameters.len()
            });
            self.define(outline, definition, own);
        }
    }

    pub(super) fn expression_item(
        &mut self,
        name: &str,
        expr: &ast::Expr,
    ) -> Result<DefId, Broken> {
        let name = Name { text: name.to_owned(), span: expr.span };
        let binding = ast::Binding::new(name, Vec::new(), expr.clone());
        Ok(self.top_level_group(&Functions { recursive: false, bindings: vec![binding] }, false)?
            [0])
    }

    pub(super) fn top_level_group(
        &mut self,
        functions: &Functions,
        expand: bool,
    ) -> Result<Vec<DefId>, Broken> {
        self.attempt(|checker| {
            let (first_type, first) = (checker.store().mark(), checker.typed.definitions.len());
            let ids = checker.group(functions, expand)?;
            let too_large = |_| TYPE_SIZE.exceeded(functions.bindings[0].name.span);
            checker.store().settle(first_type).map_err(too_large)?;
            checker.check_literals()?;
            checker.decide_matches()?;
            checker.check_tables(first)?;
            checker.find_captures(first);
            Ok(ids)
        })
    }

    /// One definition that evaluates all of `mains`, to the value of the last.
    fn in_sequence(&mut self, mains: &[DefId]) -> Option<DefId> {
        let (&last, earlier) = mains.split_last()?;
        if let Err(error) = NESTING.check(mains.len(), self.typed.definition(last).extent) {
            self.diagnostics.push(error);
            return None;
        }
        for &main in earlier.iter().rev() {
            self.run_first(main, last);
        }
        Some(last)
    }

    fn check_literals(&mut self) -> Checked<()> {
        for &(value, ty, span) in &self.item.whole_literals {
            let (fits, name) = match self.typed.store.head(ty) {
                Some(Head::Int) => (i64::try_from(value).is_ok(), "an `int`"),
                _ => (u64::try_from(value).is_ok(), "a `nat`"),
            };
            if !fits {
                return Err(
                    Diagnostic::error(span, format!("{value} is out of range for {name}")).into()
                );
            }
        }
        Ok(())
    }
}
