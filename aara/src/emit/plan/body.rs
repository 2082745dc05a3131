//! One function's control flow, and the moving, borrowing and cloning of its variables.

use super::code::{Local, Place, Repetition, Routine, Step, Value};
use super::layout::Layout;
use super::liveness::Liveness;
use super::names::word;
use super::unit::{Context, Needs};
use crate::base::Rational;
use crate::ir::{Block, FnId, Function, Op, Statement, TypeId, Var};

/// Each `let` opens a scope, and LLVM overflows its stack on a few thousand. So in a function with
/// more variables than this, one `let` declares all those of a block.
const MOST_LETS: usize = 300;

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
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Shell {
    pub local: Local,
    pub ty: TypeId,
    pub is_cell: bool,
}

/// Where a block's value goes. A block never falls through, so code may follow its `match`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Exit,
    /// Out of the labelled block that initialises this variable.
    Variable(Local),
}

pub struct Body<'a> {
    pub context: &'a Context<'a>,
    pub layout: &'a Layout,
    pub id: FnId,
    pub function: &'a Function,
    /// A word for each local.
    pub words: Vec<String>,
    /// Where each variable is, and in what form.
    pub locals: Vec<Local>,
    pub modes: Vec<Mode>,
    pub shells: Vec<Shell>,
    pub needs: Needs,
    pub recurses: bool,
    pub repetition: Repetition,
    pub liveness: Liveness,
    pub consumed: Vec<bool>,
}

/// The code for `function`, and what it needs of its type variables.
pub fn routine<'a>(context: &'a Context<'a>, id: FnId, function: &'a Function) -> (Routine, Needs) {
    let (layout, count) = (context.ownership.layout, function.variables.len());
    let repetition = context.repetition(id, function);
    let mut modes = vec![Mode::Value; count];
    for (mode, &is_borrowed) in modes.iter_mut().zip(context.ownership.borrows(id)) {
        *mode = if is_borrowed { Mode::Borrowed } else { Mode::Value };
    }
    let mut body = Body {
        context,
        layout,
        id,
        function,
        words: function.variables.iter().map(|variable| word(&variable.name)).collect(),
        locals: (0..count).map(Local::new).collect(),
        modes,
        shells: Vec::new(),
        needs: Needs::default(),
        recurses: false,
        repetition,
        liveness: Liveness::new(count),
        consumed: context.ownership.consumed(function),
    };
    if let Repetition::Walk(parameter) = repetition {
        body.lend(Var(parameter.0));
    }
    let steps = body.block(&function.body, Target::Exit);
    let routine = Routine {
        id,
        locals: body.words,
        parameters: function.parameter_types(),
        result: function.result_type(),
        repetition,
        steps,
        recurses: body.recurses,
    };
    (routine, body.needs)
}

impl Body<'_> {
    pub fn is_list(&self, var: Var) -> bool {
        self.layout.is_list(self.function.type_of(var))
    }

    pub fn is_copy(&self, var: Var) -> bool {
        self.layout[self.function.type_of(var)].is_copy
    }

    pub fn need_clone(&mut self, ty: TypeId) {
        self.layout.cloned_inline(ty, &mut self.needs.clone);
    }

    /// `var` as a place that can be read or borrowed.
    pub fn place(&self, var: Var) -> Place {
        let own = Place::of(self.locals[var.at()]);
        if self.modes[var.at()] == Mode::Value { own } else { own.target() }
    }

    /// Whether this use of `var`, one of a statement's `operands`, is its last.
    pub fn may_move(&self, var: Var, operands: &[Var]) -> bool {
        self.modes[var.at()] != Mode::Borrowed
            && !self.liveness.is_live(var)
            && operands.iter().filter(|&&other| other == var).count() <= 1
    }

    /// `var` by value.
    pub fn value(&mut self, var: Var, operands: &[Var]) -> Value {
        let may_move = self.may_move(var, operands);
        if self.is_copy(var) || may_move && self.modes[var.at()] == Mode::Value {
            return Value::Read(self.place(var));
        }
        let (ty, local) = (self.function.type_of(var), self.locals[var.at()]);
        self.need_clone(ty);
        if !may_move {
            return Value::Clone(self.place(var));
        }
        self.shells.push(Shell { local, ty, is_cell: false });
        Value::Unbox(local)
    }

    pub fn values(&mut self, operands: &[Var]) -> Vec<Value> {
        operands.iter().map(|&var| self.value(var, operands)).collect()
    }

    /// `operands`, for a callee that `borrows` some of them.
    pub fn arguments(&mut self, operands: &[Var], borrows: &[bool]) -> Vec<Value> {
        let pass = |(&var, &is_borrowed): (&Var, &bool)| {
            if is_borrowed { Value::Borrow(self.place(var)) } else { self.value(var, operands) }
        };
        operands.iter().zip(borrows).map(pass).collect()
    }

    pub fn block(&mut self, block: &Block, target: Target) -> Vec<Step> {
        let is_exit = target == Target::Exit && !matches!(block.tail(), Some(Op::Case(..)));
        let jump = is_exit.then(|| self.context.jump(self.id, self.function, block)).flatten();
        let links = jump.as_ref().map_or(&[][..], |jump| &jump.links);
        block.visit_uses(&mut |var| self.liveness.expect(var));
        // Without refunds the order of ticks cannot matter, so the block pays for all at once.
        let merges_ticks = !self.context.refunds[self.id.at()];
        let mut steps = Vec::new();
        steps.extend(self.declarations(block));
        steps.extend(merges_ticks.then(|| self.context.scale.step(&total_ticks(block))).flatten());
        let last = block.statements.len().checked_sub(1).filter(|_| block.tail().is_some());
        for (position, statement) in block.statements.iter().enumerate() {
            if links.iter().any(|&(link, _)| link == position) {
                continue;
            }
            self.liveness.pass_all(statement);
            match statement {
                Statement::Tick { .. } if merges_ticks => {}
                Statement::Tick { amount, .. } => steps.extend(self.context.scale.step(amount)),
                Statement::Charge { amount, .. } => steps.push(Step::Charge(self.place(*amount))),
                Statement::Unpack { source, fields } => steps.extend(self.unpack(*source, fields)),
                Statement::Let { op: Op::Case(scrutinee, arms), .. } if Some(position) == last => {
                    self.liveness.pass(block.result);
                    steps.extend(self.case(*scrutinee, arms, target));
                    return steps;
                }
                Statement::Let { .. } if jump.as_ref().is_some_and(|j| j.call == position) => {
                    steps.push(self.prepare(statement.operands()));
                }
                Statement::Let { var, op, span } => {
                    let value = self.operation(*var, op, *span);
                    steps.push(self.assignment(*var, value));
                }
            }
        }
        match &jump {
            Some(jump) => steps.extend(self.go_round(block, jump)),
            None => steps.push(self.deliver(block.result, target)),
        }
        steps
    }

    fn deliver(&mut self, result: Var, target: Target) -> Step {
        self.liveness.pass(result);
        let result = self.value(result, &[]);
        match target {
            Target::Exit => Step::Leave(result),
            Target::Variable(local) => Step::Yield(local, result),
        }
    }

    fn declares_ahead(&self) -> bool {
        self.function.variables.len() > MOST_LETS
    }

    fn declarations(&self, block: &Block) -> Option<Step> {
        let declared = block.statements.iter().filter_map(|statement| match statement {
            Statement::Let { var, .. } => {
                Some((self.locals[var.at()], self.function.type_of(*var)))
            }
            _ => None,
        });
        self.declares_ahead().then(|| Step::Declare(declared.collect()))
    }

    fn assignment(&self, var: Var, value: Value) -> Step {
        let local = self.locals[var.at()];
        if self.declares_ahead() {
            Step::Assign(local, value)
        } else {
            Step::Let(local, Some(self.function.type_of(var)), value)
        }
    }
}

fn total_ticks(block: &Block) -> Rational {
    block.statements.iter().fold(Rational::ZERO, |sum, statement| match statement {
        Statement::Tick { amount, .. } => &sum + amount,
        _ => sum,
    })
}
