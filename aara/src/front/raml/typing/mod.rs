//! Syntax tree to typed tree, by Hindley-Milner inference. An error costs only its own item.

mod annotations;
mod builtins;
mod calls;
mod constants;
mod data;
mod decisions;
mod declarations;
pub mod display;
mod expressions;
mod externs;
mod files;
mod forms;
mod functions;
mod imports;
mod items;
mod names;
mod patterns;
mod scope;
pub mod store;
pub mod tree;

use crate::base::limits::TYPE_SIZE;
use crate::base::{Diagnostic, Span};
use crate::front::raml::syntax::ast::{self, Item, Name, Piece, UnitId};
use crate::ir::DefId;
use display::Printer;
use names::{Names, TypeName, Value};
use std::collections::BTreeMap;
use store::{Clash, Head, Store, Type};
use tree::{GroupId, Local, LocalId, Typed};

pub fn check(
    prelude: &[Item],
    pieces: &[Piece],
    call: Option<&ast::Expr>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Typed {
    let mut checker = Checker::new();
    checker.program(prelude, pieces, call);
    diagnostics.append(&mut checker.diagnostics);
    checker.typed
}

/// Why checking an item stopped.
enum Stop {
    Error(Diagnostic),
    /// It uses a name whose own error has been reported.
    Uses(String),
}

impl From<Diagnostic> for Stop {
    fn from(error: Diagnostic) -> Self {
        Self::Error(error)
    }
}

type Checked<T> = Result<T, Stop>;

/// What is known only while one top-level item is checked.
#[derive(Default)]
struct ItemState {
    definition: Option<DefId>,
    group: Option<GroupId>,
    /// The `'a`s of its annotations.
    type_variables: Vec<(String, Type)>,
    /// These wait until it is known which numbers are `nat`s.
    matches: Vec<decisions::Pending>,
    whole_literals: Vec<(i128, Type, Span)>,
}

struct Checker {
    typed: Typed,
    names: Names,
    /// The names as the prelude leaves them.
    standard: Names,
    item: ItemState,
    /// What each file that has been included defines.
    sections: BTreeMap<UnitId, Vec<files::Section>>,
    exporters: imports::Exporters,
    package: imports::Package,
    stateful: constants::Stateful,
    /// The program's top-level functions, to explain a use that comes before one.
    declared: Vec<Name>,
    /// Set once an `include` has failed: any unknown name may have been in that file.
    incomplete: bool,
    refused_modules: Vec<String>,
    /// Set while an `extern`'s adapter is checked, or one of its helpers.
    in_adapter: bool,
    /// How many scalars a value of each data type holds inline, at most.
    widths: Vec<usize>,
    diagnostics: Vec<Diagnostic>,
    errors: usize,
}

impl Checker {
    fn new() -> Self {
        let mut store = Store::new();
        let data = builtins::data_types(&mut store);
        let widths = vec![1; data.len()];
        let typed = Typed {
            store,
            data,
            aliases: Vec::new(),
            definitions: Vec::new(),
            groups: Vec::new(),
            locals: Vec::new(),
            externs: Vec::new(),
            decisions: Vec::new(),
            patterns: Vec::new(),
            entries: Vec::new(),
            broken_types: Vec::new(),
            main: None,
            call: None,
        };
        Self {
            names: Names::initial(&typed),
            standard: Names::initial(&typed),
            typed,
            item: ItemState::default(),
            sections: BTreeMap::new(),
            exporters: BTreeMap::new(),
            package: imports::Package::default(),
            stateful: constants::Stateful::default(),
            declared: Vec::new(),
            incomplete: false,
            refused_modules: Vec::new(),
            in_adapter: false,
            widths,
            diagnostics: Vec::new(),
            errors: 0,
        }
    }

    fn store(&mut self) -> &mut Store {
        &mut self.typed.store
    }

    fn local(&mut self, name: Name, ty: Type) -> LocalId {
        self.typed.locals.push(Local { name, ty, owner: self.item.definition });
        LocalId::new(self.typed.locals.len() - 1)
    }

    /// Runs `check`, and then forgets the values that it brought into scope.
    fn scoped<T>(&mut self, check: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        let mark = self.names.values.mark();
        let checked = check(self);
        self.names.values.unwind(mark);
        checked
    }

    fn substitute(
        &mut self,
        ty: Type,
        variables: &[Type],
        values: &[Type],
        span: Span,
    ) -> Checked<Type> {
        Ok(self.store().substitute(ty, variables, values).map_err(|_| TYPE_SIZE.exceeded(span))?)
    }

    /// Requires what is at `span`, of type `found`, to be of type `expected`.
    fn expect(&mut self, span: Span, found: Type, expected: Type) -> Checked<()> {
        let Err(clash) = self.store().unify(found, expected) else { return Ok(()) };
        if clash == Clash::TooLarge {
            return Err(TYPE_SIZE.exceeded(span).into());
        }
        let mut printer = Printer::new(&self.typed);
        let (wanted, got) = (printer.show(expected), printer.show(found));
        let heads = (self.typed.store.head(expected), self.typed.store.head(found));
        let help = match (wanted.as_str(), got.as_str()) {
            _ if clash == Clash::Infinite => Some(
                "the type would contain itself; a recursive function has one type in all its own \
                 calls, so polymorphic recursion is not supported",
            ),
            _ if wanted == got => Some("these are different types of the same name"),
            ("int", "float") | ("float", "int") => {
                Some("floats have their own literals and operators: `1.0`, `+.`, `float_of_int`")
            }
            ("int", "nat") => Some("convert it with `Rnat.to_int`"),
            ("nat", "int") => Some("convert it with `Rnat.of_int`, or declare it as a `nat`"),
            (_, "bool") if heads.0 == Some(Head::Ref) => Some("to negate a `bool`, write `not`"),
            _ if heads.1 == Some(Head::Ref) && heads.0 != heads.1 => {
                Some("this is a reference: read it with `!`")
            }
            (_, "string") if heads.0 == Some(Head::Array) => Some("index a string with `s.[i]`"),
            ("string", _) if heads.1 == Some(Head::Array) => Some("index an array with `a.(i)`"),
            _ if heads.1 == Some(Head::Arrow) && heads.0 != heads.1 => Some(
                "this is a function: an argument may be missing or out of order, or be negative without parentheses",
            ),
            _ => None,
        };
        let message = format!("type mismatch: expected `{wanted}`, found `{got}`");
        Err(Diagnostic::error(span, message).maybe_help(help.map(str::to_owned)).into())
    }
}

/// Refuses a list of names in which one occurs twice.
fn distinct<'a>(names: impl IntoIterator<Item = &'a Name>) -> Checked<()> {
    let mut seen = BTreeMap::new();
    for name in names {
        if let Some(first) = seen.insert(&name.text, name.span) {
            let error = Diagnostic::error(name.span, format!("`{}` appears twice", name.text));
            return Err(error
                .related(first, "the first is here")
                .help("rename or remove one")
                .into());
        }
    }
    Ok(())
}
