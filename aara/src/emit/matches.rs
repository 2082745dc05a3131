//! Taking a value apart: by moving its fields if that pays, and otherwise by borrowing them.

use super::body::{Body, Mode, Shell, Target};
use super::liveness::is_used_in;
use crate::ir::{Arm, Block, DataId, Op, TypeId, Var};
use std::fmt::Write;

impl Body<'_> {
    pub fn case(&mut self, scrutinee: Var, arms: &[Arm], target: Target) {
        let (ty, runtime) = (self.function.type_of(scrutinee), &self.layout.runtime);
        let is_named_again = |arm: &Arm| {
            arm.constructor.is_some() && is_used_in(scrutinee, |visit| arm.body.visit_uses(visit))
        };
        let by_value = self.is_copy(scrutinee)
            || self.may_move(scrutinee, &[])
                && !arms.iter().any(is_named_again)
                && self.shared.ownership.dismantles(self.function, scrutinee, arms, &self.consumed);
        let (name, mode) = (self.names[scrutinee.at()].clone(), self.modes[scrutinee.at()]);
        let subject = match (self.is_list(scrutinee), by_value) {
            (true, true) => {
                self.layout
                    .cloned_inline(self.layout.types.fields(ty, 1)[0], &mut self.needs.clone);
                format!("{runtime}::uncons(&mut {name})")
            }
            (true, false) => format!("{}.split_first()", self.place(scrutinee)),
            _ if self.layout.types[ty].is(DataId::NAT) => format!("{name}.checked_sub(1)"),
            (false, true) => self.value(scrutinee, &[]),
            (false, false) => format!("&{}", self.place(scrutinee)),
        };
        let _ = writeln!(self.text, "match {subject} {{");
        let before = self.shells.clone();
        let mut unused = before.clone();
        let (chained, mut after) = (next_in_chain(arms), String::new());
        let mut nesting = self.nesting;
        for (position, arm) in arms.iter().enumerate() {
            self.shells.clone_from(&before);
            if by_value && self.is_list(scrutinee) && !arm.fields.is_empty() {
                self.shells.push(Shell { name: name.clone(), ty, is_cell: true });
            }
            let (pattern, bindings) = match arm.constructor {
                Some(constructor) => self.pattern(ty, constructor, &arm.fields, by_value, false),
                // Under its old name it could shadow a parameter that a jump assigns to.
                None if by_value => {
                    self.names[scrutinee.at()] = format!("{name}_");
                    self.modes[scrutinee.at()] = Mode::Value;
                    (format!("mut {name}_"), String::new())
                }
                None => ("_".to_owned(), String::new()),
            };
            let _ = write!(self.text, "{pattern} => {{\n{bindings}");
            let start = self.text.len();
            self.nesting = 0;
            self.block(&arm.body, target);
            if chained == Some(position) {
                after = self.text.split_off(start);
            }
            nesting = nesting.max(self.nesting + usize::from(chained != Some(position)));
            self.text += "}\n";
            self.names[scrutinee.at()].clone_from(&name);
            self.modes[scrutinee.at()] = mode;
            unused.retain(|shell| self.shells.contains(shell));
        }
        (self.shells, self.nesting) = (unused, nesting);
        let _ = write!(self.text, "}}\n{after}");
    }

    pub fn unpack(&mut self, source: Var, fields: &[Var]) {
        let by_value = self.is_copy(source)
            || self.may_move(source, &[])
                && self.shared.ownership.takes(self.function, fields, &self.consumed);
        let subject =
            if by_value { self.value(source, &[]) } else { format!("&{}", self.place(source)) };
        // Borrows of its fields would keep it from being moved later.
        let must_clone = self.modes[source.at()] != Mode::Borrowed && self.consumed[source.at()];
        let (pattern, bindings) =
            self.pattern(self.function.type_of(source), 0, fields, by_value, must_clone);
        let _ = write!(self.text, "let {pattern} = {subject};\n{bindings}");
    }

    /// A pattern for `fields`, and the statements that bring each into its mode.
    fn pattern(
        &mut self,
        ty: TypeId,
        constructor: usize,
        fields: &[Var],
        by_value: bool,
        must_clone: bool,
    ) -> (String, String) {
        let (mut binders, mut bindings) = (Vec::new(), String::new());
        for (&field, &is_boxed) in fields.iter().zip(&self.layout[ty].boxed[constructor]) {
            let name = self.names[field.at()].clone();
            binders.push(if by_value { format!("mut {name}") } else { name.clone() });
            let owned = if is_boxed { Mode::Boxed } else { Mode::Value };
            let (mode, value) = match () {
                () if by_value => (owned, None),
                () if self.is_copy(field) => (Mode::Value, Some(format!("*{name}"))),
                () if must_clone && self.liveness.is_live(field) => {
                    self.layout.cloned_inline(self.function.type_of(field), &mut self.needs.clone);
                    (owned, Some(format!("{}::Clone::clone({name})", self.layout.runtime)))
                }
                () => (Mode::Borrowed, is_boxed.then(|| format!("&**{name}"))),
            };
            self.modes[field.at()] = mode;
            bindings.extend(value.map(|value| format!("let mut {name} = {value};\n")));
        }
        (self.layout.form(ty, constructor, binders), bindings)
    }
}

/// The arm that binds nothing and leads to the longest run of further tests. It is emitted after
/// the `match`, so that a chain of `else if`s or literal patterns is flat in Rust.
fn next_in_chain(arms: &[Arm]) -> Option<usize> {
    fn tests(block: &Block) -> usize {
        let Some(Op::Case(_, arms)) = block.tail() else { return 0 };
        1 + arms.iter().map(|arm| tests(&arm.body)).max().unwrap_or(0)
    }
    let links = arms
        .iter()
        .enumerate()
        .filter(|(_, arm)| arm.constructor.is_some() && arm.fields.is_empty());
    let (length, position) = links.map(|(position, arm)| (tests(&arm.body), position)).max()?;
    (length > 0).then_some(position)
}
