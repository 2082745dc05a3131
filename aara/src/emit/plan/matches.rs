//! Taking a value apart: by moving its fields if that pays, and otherwise by borrowing them.

use super::body::{Body, Mode, Shell, Target};
use super::code::{Local, Pattern, Place, Step, Subject, Value};
use super::liveness::is_used_in;
use crate::ir::{Arm, Block, DataId, Op, TypeId, Var};

/// How a pattern gets at its fields.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Access {
    Move,
    Borrow,
    /// Borrows of the fields would keep the whole from being moved later.
    Clone,
}

impl Body<'_> {
    pub fn case(&mut self, scrutinee: Var, arms: &[Arm], target: Target) -> Vec<Step> {
        let access = self.access(scrutinee, arms);
        let subject = self.subject(scrutinee, access);
        let before = self.shells.clone();
        let mut unused = before.clone();
        let mut planned = Vec::new();
        for arm in arms {
            self.shells.clone_from(&before);
            planned.push(self.arm(scrutinee, arm, access, target));
            unused.retain(|shell| self.shells.contains(shell));
        }
        self.shells = unused;
        let after = next_in_chain(arms).map(|position| std::mem::take(&mut planned[position].1));
        let mut steps = vec![Step::Match(subject, planned)];
        steps.append(&mut after.unwrap_or_default());
        steps
    }

    fn access(&self, scrutinee: Var, arms: &[Arm]) -> Access {
        let is_named_again = |arm: &Arm| {
            arm.constructor.is_some() && is_used_in(scrutinee, |visit| arm.body.visit_uses(visit))
        };
        let by_value = self.is_copy(scrutinee)
            || self.may_move(scrutinee, &[])
                && !arms.iter().any(is_named_again)
                && self.context.ownership.dismantles(
                    self.function,
                    scrutinee,
                    arms,
                    &self.consumed,
                );
        if by_value { Access::Move } else { Access::Borrow }
    }

    fn subject(&mut self, scrutinee: Var, access: Access) -> Subject {
        let (ty, local) = (self.function.type_of(scrutinee), self.locals[scrutinee.at()]);
        match (self.is_list(scrutinee), access) {
            (true, Access::Move) => {
                self.need_clone(self.layout.types.fields(ty, 1)[0]);
                Subject::Uncons(local)
            }
            (true, _) => Subject::SplitFirst(local),
            _ if self.layout.types[ty].is(DataId::NAT) => Subject::Predecessor(local),
            _ => Subject::Value(self.whole(scrutinee, access)),
        }
    }

    fn whole(&mut self, var: Var, access: Access) -> Value {
        if access == Access::Move { self.value(var, &[]) } else { Value::Borrow(self.place(var)) }
    }

    fn arm(
        &mut self,
        scrutinee: Var,
        arm: &Arm,
        access: Access,
        target: Target,
    ) -> (Pattern, Vec<Step>) {
        let ty = self.function.type_of(scrutinee);
        let (local, mode) = (self.locals[scrutinee.at()], self.modes[scrutinee.at()]);
        if access == Access::Move && self.is_list(scrutinee) && !arm.fields.is_empty() {
            self.shells.push(Shell { local, ty, is_cell: true });
        }
        let (pattern, mut steps) = match arm.constructor {
            Some(constructor) => self.pattern(ty, constructor, &arm.fields, access),
            None if access == Access::Move => (Pattern::Bind(self.rebind(scrutinee)), Vec::new()),
            None => (Pattern::Any, Vec::new()),
        };
        steps.append(&mut self.block(&arm.body, target));
        (self.locals[scrutinee.at()], self.modes[scrutinee.at()]) = (local, mode);
        (pattern, steps)
    }

    /// Gives `var` a new local. Under its old name it could shadow a parameter that a jump
    /// assigns to.
    fn rebind(&mut self, var: Var) -> Local {
        let local = Local::new(self.words.len());
        self.words.push(self.words[var.at()].clone());
        (self.locals[var.at()], self.modes[var.at()]) = (local, Mode::Value);
        local
    }

    pub fn unpack(&mut self, source: Var, fields: &[Var]) -> Vec<Step> {
        let access = if self.is_copy(source)
            || self.may_move(source, &[])
                && self.context.ownership.takes(self.function, fields, &self.consumed)
        {
            Access::Move
        } else if self.modes[source.at()] != Mode::Borrowed && self.consumed[source.at()] {
            Access::Clone
        } else {
            Access::Borrow
        };
        let subject = self.whole(source, access);
        let (pattern, mut steps) = self.pattern(self.function.type_of(source), 0, fields, access);
        steps.insert(0, Step::Unpack(pattern, subject));
        steps
    }

    /// A pattern for `fields`, and the steps that bring each into its mode.
    fn pattern(
        &mut self,
        ty: TypeId,
        constructor: usize,
        fields: &[Var],
        access: Access,
    ) -> (Pattern, Vec<Step>) {
        let mut steps = Vec::new();
        for (&field, &is_boxed) in fields.iter().zip(&self.layout[ty].boxed[constructor]) {
            let (mode, value) = self.field(field, is_boxed, access);
            self.modes[field.at()] = mode;
            steps.extend(value.map(|value| Step::Let(self.locals[field.at()], None, value)));
        }
        let fields = fields.iter().map(|field| self.locals[field.at()]).collect();
        (Pattern::Constructor { ty, constructor, fields, by_value: access == Access::Move }, steps)
    }

    /// The mode of a field that a pattern has just bound, and what to bind it to again for that.
    fn field(&mut self, field: Var, is_boxed: bool, access: Access) -> (Mode, Option<Value>) {
        let stored = Place::of(self.locals[field.at()]).target();
        let (owned, content) =
            if is_boxed { (Mode::Boxed, stored.target()) } else { (Mode::Value, stored) };
        match access {
            Access::Move => (owned, None),
            _ if self.is_copy(field) => (Mode::Value, Some(Value::Read(content))),
            Access::Clone if self.liveness.is_live(field) => {
                self.need_clone(self.function.type_of(field));
                (owned, Some(Value::Clone(stored)))
            }
            _ => (Mode::Borrowed, is_boxed.then_some(Value::Borrow(content))),
        }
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
