//! One function's control flow, and the moving, borrowing and cloning of its variables.

use super::exits::Output;
use super::layout::Layout;
use super::liveness::Liveness;
use super::names::{commas, tuple, variable_names};
use super::unit::{Needs, Shared};
use crate::base::Rational;
use crate::ir::{Block, DataId, FnId, Function, Op, Statement, TypeId, Var};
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

/// Where a block's value goes. A block never falls through, so code may follow its `match`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Exit,
    /// Out of the labelled block that initialises this variable.
    Variable(Var),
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
    /// How deep the `match`es in `text` nest.
    pub nesting: usize,
    pub liveness: Liveness,
    pub output: Output,
    pub consumed: Vec<bool>,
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
            nesting: 0,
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

    pub fn is_copy(&self, var: Var) -> bool {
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

    pub fn block(&mut self, block: &Block, target: Target) {
        let jump = if target == Target::Exit && !matches!(block.tail(), Some(Op::Case(..))) {
            self.jump(block)
        } else {
            None
        };
        let links = jump.as_ref().map_or(&[][..], |jump| &jump.links);
        block.visit_uses(&mut |var| self.liveness.expect(var));
        if self.declares_ahead() {
            self.declare(block);
        }
        let merges_ticks = !self.shared.refunds[self.id.at()];
        if merges_ticks {
            let amounts = block.statements.iter().filter_map(|s| {
                if let Statement::Tick { amount, .. } = s { Some(amount) } else { None }
            });
            self.tick(&amounts.fold(Rational::ZERO, |sum, amount| &sum + amount));
        }
        let last = block.statements.len().checked_sub(1).filter(|_| block.tail().is_some());
        for (position, statement) in block.statements.iter().enumerate() {
            if links.iter().any(|&(link, _)| link == position) {
                continue;
            }
            self.liveness.pass_all(statement);
            match statement {
                Statement::Tick { amount, .. } if !merges_ticks => self.tick(amount),
                Statement::Tick { .. } => {}
                Statement::Charge { .. } => self.text += "compile_error!(\"`tick` of a size\");",
                Statement::Unpack { source, fields } => self.unpack(*source, fields),
                Statement::Let { op: Op::Case(scrutinee, arms), .. } if Some(position) == last => {
                    self.liveness.pass(block.result);
                    return self.case(*scrutinee, arms, target);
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
        self.text += &match target {
            Target::Exit => self.leave_with(&result),
            Target::Variable(var) => format!("break 'v{} {result};\n", var.0),
        };
    }

    /// Each `let` opens a scope, and LLVM overflows its stack on a few thousand. So in a large
    /// function one `let` declares all the variables of a block.
    fn declares_ahead(&self) -> bool {
        self.function.variables.len() > 300
    }

    fn declare(&mut self, block: &Block) {
        let (mut names, mut types) = (Vec::new(), Vec::new());
        for statement in &block.statements {
            if let Statement::Let { var, .. } = statement {
                names.push(format!("mut {}", self.names[var.at()]));
                types.push(self.layout[self.function.type_of(*var)].rust.clone());
            }
        }
        let _ = writeln!(self.text, "let {}: {};", tuple(names), tuple(types));
    }

    fn assignment(&mut self, var: Var, op: &Op) {
        let (ty, name) = (self.function.type_of(var), &self.names[var.at()]);
        let _ = match self.declares_ahead() {
            true => write!(self.text, "{name} = "),
            false => write!(self.text, "let mut {name}: {} = ", self.layout[ty].rust),
        };
        match op {
            Op::Case(scrutinee, arms) => {
                let _ = writeln!(self.text, "'v{}: {{", var.0);
                self.case(*scrutinee, arms, Target::Variable(var));
                self.text += "}";
            }
            _ => {
                let value = self.operation(op, ty);
                self.text += &value;
            }
        }
        self.text += ";\n";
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
