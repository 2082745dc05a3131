//! The reference interpreter of the core. It keeps its own stack, so depth is limited only by steps.

pub(super) mod operators;
pub(super) mod primitives;
mod print;
mod value;

pub use print::{Notation, print};
pub use value::Value;

use crate::base::{Rational, Span};
use crate::ir::{Block, FnId, Function, Op, Program, Statement, Var, arm_for};

/// Enough for any sensible run, and spent by a runaway one in about a second and under 1 GB.
pub const DEFAULT_STEPS: u64 = 10_000_000;

pub struct Finished {
    pub value: Value,
    /// The high-water mark.
    pub ticks: Rational,
    pub net: Rational,
    pub steps: u64,
}

#[derive(Debug)]
pub struct Failed {
    pub cause: Cause,
    pub span: Span,
    /// The high-water mark up to the failure.
    pub ticks: Rational,
    pub steps: u64,
}

#[derive(Debug)]
pub enum Cause {
    Program(String),
    CallsRust,
    OutOfSteps,
}

pub fn run(
    program: &Program,
    function: FnId,
    arguments: Vec<Value>,
    most_steps: u64,
) -> Result<Finished, Failed> {
    let (net, peak) = (Rational::ZERO, Rational::ZERO);
    let mut machine = Machine {
        program,
        values: Vec::new(),
        suspended: Vec::new(),
        net,
        peak,
        steps: 0,
        most_steps,
    };
    let frame = machine.enter(function, arguments);
    match machine.run(frame) {
        Ok(value) => {
            Ok(Finished { value, ticks: machine.peak, net: machine.net, steps: machine.steps })
        }
        Err((cause, span)) => {
            Err(Failed { cause, span, ticks: machine.peak, steps: machine.steps })
        }
    }
}

/// A block being run.
#[derive(Clone, Copy)]
struct Frame<'p> {
    function: &'p Function,
    /// Where the function's variables start in [`Machine::values`].
    base: usize,
    block: &'p Block,
    next: usize,
}

struct Machine<'p> {
    program: &'p Program,
    values: Vec<Value>,
    /// The blocks waiting for a value, each with the variable it goes to.
    suspended: Vec<(Frame<'p>, Var)>,
    net: Rational,
    peak: Rational,
    steps: u64,
    most_steps: u64,
}

impl<'p> Machine<'p> {
    fn enter(&mut self, function: FnId, arguments: Vec<Value>) -> Frame<'p> {
        let (function, base) = (self.program.function(function), self.values.len());
        self.values.extend(arguments);
        self.values.resize(base + function.variables.len(), Value::UNIT);
        Frame { function, base, block: &function.body, next: 0 }
    }

    /// Where the variables of the innermost waiting block end.
    fn live_values(&self) -> usize {
        self.suspended.last().map_or(0, |(frame, _)| frame.base + frame.function.variables.len())
    }

    fn run(&mut self, mut frame: Frame<'p>) -> Result<Value, (Cause, Span)> {
        loop {
            self.steps += 1;
            // Stack counts against the limit too, or a runaway recursion would exhaust memory first.
            if self.steps.max(self.values.len() as u64) > self.most_steps {
                return Err((Cause::OutOfSteps, frame.function.span));
            }
            let Some(statement) = frame.block.statements.get(frame.next) else {
                let result = self.values[frame.base + frame.block.result.at()].clone();
                self.values.truncate(self.live_values());
                let Some((waiting, var)) = self.suspended.pop() else { return Ok(result) };
                frame = waiting;
                self.values[frame.base + var.at()] = result;
                continue;
            };
            frame.next += 1;
            match statement {
                Statement::Tick { amount, .. } => self.tick(amount),
                Statement::Charge { amount, .. } => {
                    let amount = match self.values[frame.base + amount.at()] {
                        Value::Int(amount) => amount.max(0).unsigned_abs(),
                        Value::Nat(amount) => amount,
                        _ => unreachable!("an amount is an `int` or a `nat`"),
                    };
                    self.tick(&amount.into());
                }
                Statement::Unpack { source, fields } => self.unpack(frame.base, *source, fields),
                Statement::Let { var, op, span } => {
                    frame = self.assign(frame, *var, op).map_err(|cause| (cause, *span))?
                }
            }
        }
    }

    fn tick(&mut self, amount: &Rational) {
        self.net += amount;
        if self.net > self.peak {
            self.peak = self.net.clone();
        }
    }

    fn unpack(&mut self, base: usize, source: Var, fields: &[Var]) {
        let source = self.values[base + source.at()].clone();
        for (position, field) in fields.iter().enumerate() {
            self.values[base + field.at()] = match source {
                Value::Nat(n) => Value::Nat(n - 1),
                _ => source.fields()[position].clone(),
            };
        }
    }

    /// Runs `op`, or starts to; gives the block to go on with.
    fn assign(&mut self, frame: Frame<'p>, var: Var, op: &'p Op) -> Result<Frame<'p>, Cause> {
        let read = |operands: &[Var]| -> Vec<Value> {
            operands.iter().map(|operand| self.values[frame.base + operand.at()].clone()).collect()
        };
        let ty = &self.program.types[frame.function.type_of(var)];
        let value = match op {
            Op::Constant(constant) => Value::from(constant),
            Op::Operator(operator, operands) => {
                let operand = |position: usize| {
                    operands.get(position).map(|var| &self.values[frame.base + var.at()])
                };
                operators::apply(*operator, operand(0), operand(1), ty)
                    .map_err(|why| Cause::Program(why.to_owned()))?
            }
            Op::Primitive(primitive, operands) => {
                let room = self.most_steps - self.steps;
                let value = primitives::apply(*primitive, &read(operands), &ty.shape, room)?;
                if primitive.builds_sequence() {
                    self.steps += value.length().unwrap_or(0) as u64;
                }
                value
            }
            Op::Construct(constructor, fields) => {
                self.steps += fields.len() as u64;
                Value::data(*constructor, read(fields))
            }
            Op::Fail(message) => return Err(Cause::Program(message.clone())),
            Op::Extern(..) | Op::Foreign(_) => return Err(Cause::CallsRust),
            Op::Call(callee, arguments) => {
                let arguments = read(arguments);
                self.suspend(frame, var);
                self.values.truncate(self.live_values());
                return Ok(self.enter(*callee, arguments));
            }
            Op::Case(scrutinee, arms) => {
                let arm =
                    &arms[arm_for(arms, self.values[frame.base + scrutinee.at()].constructor())];
                self.unpack(frame.base, *scrutinee, &arm.fields);
                self.suspend(frame, var);
                return Ok(Frame { block: &arm.body, next: 0, ..frame });
            }
        };
        self.values[frame.base + var.at()] = value;
        Ok(frame)
    }

    /// A block with nothing left to do does not wait, which makes tail calls loops.
    fn suspend(&mut self, frame: Frame<'p>, var: Var) {
        if frame.next < frame.block.statements.len() || frame.block.result != var {
            self.suspended.push((frame, var));
        }
    }
}
