//! One function's control flow, and the moving, borrowing and cloning of its variables.

use super::exits::Output;
use super::layout::Layout;
use super::liveness::{Liveness, is_used_in};
use super::names::{commas, variable_names};
use super::unit::{Needs, Shared};
use crate::base::Rational;
use crate::ir::{Arm, Block, DataId, FnId, Function, Op, Statement, TypeId, Var};
use std::fmt::Write;

/// What a Rust variable holds, for a core variable of type `T`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Value,
    /// A `Shared<T>`, straight out of a field.
    Boxed,
    /// A `&T`.
    Borrowed,
}

/// A list cell or a `Shared` whose contents have been moved out, so that it can be filled again.
#[derive(Clone, PartialEq, Eq)]
pub struct Shell {
    pub name: String,
    pub ty: TypeId,
    pub is_cell: bool,
}

pub struct Body<'a> {
    pub shared: &'a Shared<'a>,
    pub layout: &'a Layout<'a>,
    pub id: FnId,
    pub function: &'a Function,
    pub names: Vec<String>,
    pub modes: Vec<Mode>,
    pub shells: Vec<Shell>,
    pub needs: Needs,
    /// Whether it calls into its own group other than by jumping.
    pub recurses: bool,
    pub text: String,
    pub liveness: Liveness,
    pub output: Output,
    consumed: Vec<bool>,
}

impl<'a> Body<'a> {
    /// The statements of `function`, less the check on the stack that `recurses` calls for.
    pub fn emit(shared: &'a Shared<'a>, id: FnId, function: &'a Function) -> Self {
        let (layout, count) = (shared.ownership.layout, function.variables.len());
        let mut modes: Vec<Mode> = shared
            .ownership
            .borrows(id)
            .iter()
            .map(|&borrowed| if borrowed { Mode::Borrowed } else { Mode::Value })
            .collect();
        modes.resize(count, Mode::Value);
        let mut body = Self {
            shared,
            layout,
            id,
            function,
            names: variable_names(&function.variables),
            modes,
            shells: Vec::new(),
            needs: Needs::default(),
            recurses: false,
            text: String::new(),
            consumed: shared.ownership.consumed(function),
            liveness: Liveness::new(count),
            output: Output::Return,
        };
        match shared.descended(id, function) {
            Some(parameter) => body.walk_down(parameter),
            None => body.build_up(),
        }
        body
    }

    pub fn is_list(&self, var: Var) -> bool {
        self.layout.types[self.function.type_of(var)].is(DataId::LIST)
    }

    fn is_copy(&self, var: Var) -> bool {
        self.layout[self.function.type_of(var)].is_copy
    }

    /// `var` as a place that can be read or borrowed.
    pub fn place(&self, var: Var) -> String {
        let name = &self.names[var.at()];
        if self.modes[var.at()] == Mode::Value { name.clone() } else { format!("(*{name})") }
    }

    /// Whether this use of `var`, one of a statement's `operands`, is its last.
    pub fn may_move(&self, var: Var, operands: &[Var]) -> bool {
        self.modes[var.at()] != Mode::Borrowed
            && !self.liveness.is_live(var)
            && operands.iter().filter(|&&other| other == var).count() <= 1
    }

    /// `var` by value.
    pub fn value(&mut self, var: Var, operands: &[Var]) -> String {
        let (ty, name, runtime) =
            (self.function.type_of(var), self.names[var.at()].clone(), &self.layout.runtime);
        if self.is_copy(var) || self.modes[var.at()] == Mode::Value && self.may_move(var, operands)
        {
            return name;
        }
        self.layout.cloned_inline(ty, &mut self.needs.clone);
        if !self.may_move(var, operands) {
            return format!("{runtime}::Clone::clone(&{})", self.place(var));
        }
        self.shells.push(Shell { name: name.clone(), ty, is_cell: false });
        format!("{runtime}::unbox(&mut {name})")
    }

    pub fn block(&mut self, block: &Block, is_exit: bool) {
        let jump = if is_exit && !matches!(block.tail(), Some(Op::Case(..))) {
            self.jump(block)
        } else {
            None
        };
        let links = jump.as_ref().map_or(&[][..], |jump| &jump.links);
        block.visit_uses(&mut |var| self.liveness.expect(var));
        let merges_ticks = !self.shared.refunds[self.id.at()];
        if merges_ticks {
            let amounts = block.statements.iter().filter_map(|s| {
                if let Statement::Tick { amount, .. } = s { Some(amount) } else { None }
            });
            self.tick(&amounts.fold(Rational::ZERO, |sum, amount| &sum + amount));
        }
        let last =
            block.statements.len().checked_sub(1).filter(|_| is_exit && block.tail().is_some());
        for (position, statement) in block.statements.iter().enumerate() {
            if links.iter().any(|&(link, _)| link == position) {
                continue;
            }
            self.liveness.pass_all(statement);
            match statement {
                Statement::Tick { amount, .. } if !merges_ticks => self.tick(amount),
                Statement::Tick { .. } => {}
                Statement::Unpack { source, fields } => self.unpack(*source, fields),
                Statement::Let { op: Op::Case(scrutinee, arms), .. } if Some(position) == last => {
                    self.liveness.pass(block.result);
                    return self.case(*scrutinee, arms, true);
                }
                Statement::Let { .. }
                    if jump.as_ref().is_some_and(|jump| jump.call == position) =>
                {
                    let arguments = self.arguments(self.id, statement.operands());
                    let _ = writeln!(self.text, "let __next = {};", self.reassigned(arguments));
                }
                Statement::Let { var, op, .. } => self.assignment(*var, op),
            }
        }
        if let Some(jump) = &jump {
            return self.go_round(block, jump);
        }
        self.liveness.pass(block.result);
        let result = self.value(block.result, &[]);
        self.text += &if is_exit { self.leave_with(&result) } else { result + "\n" };
    }

    fn assignment(&mut self, var: Var, op: &Op) {
        let ty = self.function.type_of(var);
        let _ = write!(self.text, "let mut {}: {} = ", self.names[var.at()], self.layout[ty].rust);
        match op {
            Op::Case(scrutinee, arms) => self.case(*scrutinee, arms, false),
            _ => {
                let value = self.operation(op, ty);
                self.text += &value;
            }
        }
        self.text += ";\n";
    }

    fn case(&mut self, scrutinee: Var, arms: &[Arm], is_exit: bool) {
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
        for arm in arms {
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
            self.block(&arm.body, is_exit);
            self.text += "}\n";
            self.names[scrutinee.at()].clone_from(&name);
            self.modes[scrutinee.at()] = mode;
            unused.retain(|shell| self.shells.contains(shell));
        }
        self.shells = unused;
        self.text += "}";
    }

    fn unpack(&mut self, source: Var, fields: &[Var]) {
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

    pub fn arguments(&mut self, callee: FnId, operands: &[Var]) -> Vec<String> {
        let borrows = self.shared.ownership.borrows(callee);
        let pass = |(&var, &is_borrowed): (&Var, &bool)| {
            if is_borrowed { format!("&{}", self.place(var)) } else { self.value(var, operands) }
        };
        operands.iter().zip(borrows).map(pass).collect()
    }

    pub fn values(&mut self, operands: &[Var]) -> String {
        commas(operands.iter().map(|&var| self.value(var, operands)).collect::<Vec<_>>())
    }
}
