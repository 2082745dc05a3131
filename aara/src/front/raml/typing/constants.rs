//! A top-level constant is computed at each use. So one that holds an array or a reference would
//! lose what is written to it, and it may only be read.

use super::store::{Head, Type};
use super::tree::{Expr, ExprKind};
use super::{Checked, Checker};
use crate::base::{Diagnostic, Span};
use crate::ir::{DataId, DefId, Primitive};
use std::collections::BTreeSet;

/// The prelude's functions that neither change an array nor give it away.
#[rustfmt::skip]
const READERS: [&str; 16] = [
    "Array.copy", "Array.to_list", "Array.iter", "Array.iteri", "Array.iter2", "Array.map",
    "Array.mapi", "Array.map2", "Array.fold_left", "Array.fold_right", "Array.for_all",
    "Array.exists", "Array.mem", "Array.find_opt", "Rarray.get", "Rarray.length",
];

#[derive(Default)]
pub(super) struct Stateful {
    /// The definitions that can make an array or a reference.
    makers: BTreeSet<DefId>,
    /// The constants that are arrays of plain data.
    tables: BTreeSet<DefId>,
}

impl Checker {
    /// Before the constant `id` gains parameters: refuses it if it keeps state of its own.
    pub(super) fn check_constant(&mut self, id: DefId) -> Checked<()> {
        let definition = self.typed.definition(id);
        let (ty, name) = (definition.result, &definition.name);
        let may_keep_state = self.holds_state(ty) || self.typed.holds_functions(ty);
        if !may_keep_state || !self.makes_state_at_once(&definition.body, id) {
            return Ok(());
        }
        if self.is_table(ty) {
            self.stateful.tables.insert(id);
            return Ok(());
        }
        let message = format!("the constant `{}` holds an array or a reference", name.text);
        Err(recomputed(name.span, message, &name.text).into())
    }

    /// Checks the uses of tables in the definitions from `first` on, which are one item's.
    pub(super) fn check_tables(&mut self, first: usize) -> Checked<()> {
        let ids = (first..self.typed.definitions.len()).map(DefId::new);
        if ids.clone().any(|id| self.makes_state(&self.typed.definition(id).body)) {
            self.stateful.makers.extend(ids.clone());
        }
        let mut misuse = None;
        for id in ids.filter(|_| !self.stateful.tables.is_empty()) {
            let mut read: Vec<&Expr> = Vec::new();
            self.typed.definition(id).body.walk(&mut |expr| match expr.kind {
                ExprKind::Call { callee, .. } if self.stateful.tables.contains(&callee) => {
                    if !read.iter().any(|&operand| std::ptr::eq(operand, expr)) {
                        misuse.get_or_insert((expr.span, callee));
                    }
                }
                _ => read.extend(self.only_read_by(expr)),
            });
        }
        let Some((span, table)) = misuse else { return Ok(()) };
        let name = &self.typed.definition(table).name.text;
        let message = format!("the constant array `{name}` can only be read, as in `{name}.(i)`");
        Err(recomputed(span, message, name).into())
    }

    /// The operands that `expr` reads and then forgets.
    fn only_read_by<'e>(&self, expr: &'e Expr) -> Vec<&'e Expr> {
        use Primitive::{Append, Get, Length, Sub};
        match &expr.kind {
            ExprKind::Primitive(Length | Get | Append | Sub, operands)
            | ExprKind::Operator(_, operands) => operands.iter().collect(),
            ExprKind::Call { callee, arguments, .. } if self.is_reader(*callee) => {
                // A fold's first value may be an array too, and that is passed on.
                let parameters = self.typed.parameter_types(*callee);
                let is_array = |ty| self.typed.store.head(ty) == Some(Head::Array);
                let arrays = arguments.iter().zip(parameters).filter(|&(_, ty)| is_array(ty));
                arrays.map(|(argument, _)| argument).collect()
            }
            _ => Vec::new(),
        }
    }

    fn is_reader(&self, id: DefId) -> bool {
        let name = self.typed.definition(id).name.text.as_str();
        READERS.contains(&name)
            && matches!(self.standard.values.get(name), Some(super::Value::Function(own)) if own == id)
    }

    fn is_table(&self, ty: Type) -> bool {
        let store = &self.typed.store;
        store.head(ty) == Some(Head::Array)
            && !self.holds_state(store.arguments(ty)[0])
            && !self.typed.holds_functions(ty)
    }

    fn holds_state(&self, ty: Type) -> bool {
        let (mut pending, mut seen) = (vec![ty], BTreeSet::<DataId>::new());
        while let Some(ty) = pending.pop() {
            match self.typed.store.head(ty) {
                Some(Head::Array | Head::Ref) => return true,
                Some(Head::Arrow) => continue,
                Some(Head::Data(id)) if seen.insert(id) => {
                    let constructors = &self.typed.data(id).constructors;
                    pending
                        .extend(constructors.iter().flat_map(|c| &c.fields).map(|field| field.ty));
                }
                _ => {}
            }
            pending.extend(self.typed.store.arguments(ty));
        }
        false
    }

    /// Whether evaluating the body of the constant `id` can make state. Its local functions
    /// count only if it calls something, since otherwise none of them has run yet.
    fn makes_state_at_once(&self, body: &Expr, id: DefId) -> bool {
        let mut calls = false;
        body.walk(&mut |expr| {
            calls |= matches!(expr.kind, ExprKind::Call { .. } | ExprKind::Apply(_))
        });
        let mut inner = self.typed.definitions[id.at()..].iter();
        self.makes_state(body)
            || calls && inner.any(|definition| self.makes_state(&definition.body))
    }

    fn makes_state(&self, body: &Expr) -> bool {
        let mut found = false;
        body.walk(&mut |expr| {
            found |= match expr.kind {
                ExprKind::Primitive(Primitive::NewRef, _) => true,
                ExprKind::Primitive(primitive, _) => {
                    primitive.builds_sequence() && self.holds_state(expr.ty)
                }
                ExprKind::Extern(..) => self.holds_state(expr.ty),
                ExprKind::Call { callee, .. } => self.stateful.makers.contains(&callee),
                _ => false,
            }
        });
        found
    }
}

fn recomputed(span: Span, message: String, name: &str) -> Diagnostic {
    Diagnostic::error(span, message)
        .note("a constant is computed anew at each use, so what is written to it would be lost")
        .help(format!("write `let {name} () = ...`, call it once, and pass the result along"))
}
