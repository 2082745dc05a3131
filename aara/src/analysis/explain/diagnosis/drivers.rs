//! A single cycle of calls that makes no progress: what was meant to end it, and the path it takes.

use super::Inquiry;
use crate::analysis::explain::calls::{Binding, Branch, Call, bindings};
use crate::analysis::explain::cause::{Cause, Driver, Named, Order, Outcome, Term, Turn};
use crate::analysis::explain::variant::Variant;
use crate::base::Span;
use crate::ir::{
    Arm, Comparison, Constant, DataId, FnId, Function, Op, Operator, Primitive, Shape, Statement,
    Var,
};
use std::collections::BTreeMap;

/// How many branches of a path are shown, and how many that rejoin are tried.
const MOST_TURNS: usize = 3;
const MOST_ARMS: usize = 8;

/// The operations that lead to a number are followed this far back.
const DEPTH_OF_TERM: usize = 4;

/// A comparison of two numbers, with the outcome that keeps the loop going.
struct Test {
    function: FnId,
    var: Var,
    comparison: Comparison,
    operands: [Var; 2],
    holds: bool,
    span: Span,
}

/// A function, with the `let` of each variable that has one.
struct Body<'a> {
    id: FnId,
    function: &'a Function,
    bindings: BTreeMap<Var, Binding<'a>>,
}

impl<'a> Inquiry<'a> {
    /// `rounds` counts the rounds of `cycle`, and `all_rounds` those of the whole loop at `entry`.
    pub fn stalled(
        &self,
        entry: FnId,
        cycle: &[Call<'a>],
        rounds: &Variant<'a>,
        all_rounds: &Variant<'a>,
    ) -> Option<Cause> {
        let own = cycle.iter().filter(|call| self.is_users(call.caller, call.binding.span));
        let call = own.clone().max_by_key(|call| call.callee == entry).or(cycle.first())?;
        let (mut path, mut drivers, mut runs_out_of_data) = (Vec::new(), Vec::new(), false);
        for call in own {
            let body = self.body(call.caller);
            for branch in &call.binding.branches {
                if branch.arms.iter().all(|arm| self.recurs(entry, arm)) {
                    path.push(self.turn(&body, branch));
                    continue;
                }
                runs_out_of_data |=
                    self.indices.is_recursive(body.function.type_of(branch.scrutinee));
                for test in self.tests(&body, branch.scrutinee, truth(branch)) {
                    let changes = self.changes(entry, &body, &test);
                    drivers.extend(
                        self.driver(&body, &test, all_rounds).map(|driver| (changes, driver)),
                    );
                }
            }
            path.extend(self.rejoining_turn(&body, call, rounds));
        }
        // A test of what never changes may be a mere option, if something else can end the loop.
        let driver = drivers.into_iter().rev().max_by_key(|(changes, _)| *changes);
        let driver = driver.filter(|(changes, _)| *changes || !runs_out_of_data);
        let is_while = self.program.function(call.callee).name == "while";
        let otherwise = if is_while { Driver::Condition } else { Driver::Data };
        path.drain(..path.len().saturating_sub(MOST_TURNS));
        Some(Cause::Stalled {
            call: self.place(call.caller, call.binding.span),
            path,
            driver: driver.map_or(otherwise, |(_, driver)| driver),
        })
    }

    fn body(&self, id: FnId) -> Body<'a> {
        let bindings = bindings(self.program, id).into_iter().map(|binding| (binding.var, binding));
        Body { id, function: self.program.function(id), bindings: bindings.collect() }
    }

    fn recurs(&self, entry: FnId, arm: &Arm) -> bool {
        let mut found = false;
        arm.body.walk(&mut |statement| {
            if let Statement::Let { op: Op::Call(callee, _), .. } = statement {
                found |= self.program.in_same_group(entry, *callee);
            }
        });
        found
    }

    fn turn(&self, body: &Body<'a>, branch: &Branch<'a>) -> Turn {
        let info = &self.program.types[body.function.type_of(branch.scrutinee)];
        let outcome = match branch.arms[branch.taken].constructor {
            _ if info.is(DataId::BOOL) => Outcome::Truth(truth(branch)),
            Some(constructor) => Outcome::Constructor(info.constructors[constructor].name.clone()),
            None => Outcome::Other,
        };
        let computed = body.bindings.get(&branch.scrutinee).map(|binding| binding.span);
        let named = self.named(body.id, branch.scrutinee, branch.span);
        let span = computed.filter(|_| named.name.is_none()).unwrap_or(named.span);
        Turn { subject: Named { span, ..named }, outcome }
    }

    /// An arm that is passed before `call`, and without which the cycle has a bound.
    fn rejoining_turn(
        &self,
        body: &Body<'a>,
        call: &Call<'a>,
        rounds: &Variant<'a>,
    ) -> Option<Turn> {
        let is_before = |binding: &&Binding<'a>| {
            binding.span.end <= call.binding.span.end
                && binding.coincides_with(&call.binding)
                && call.binding.branches.iter().all(|branch| branch.result != binding.var)
                && self.has_size(body.function.type_of(binding.var))
        };
        let mut branches = Vec::new();
        for &Binding { var, op, span, .. } in body.bindings.values().filter(is_before) {
            if let &Op::Case(scrutinee, ref arms) = op
                && arms.iter().filter(|arm| !matches!(arm.body.tail(), Some(Op::Fail(_)))).count()
                    > 1
            {
                branches.extend((0..arms.len()).map(|taken| Branch {
                    result: var,
                    scrutinee,
                    arms,
                    taken,
                    span,
                }));
            }
        }
        let guilty = branches.iter().take(MOST_ARMS).find(|branch| {
            let mut without = rounds.clone();
            without.close_arm(body.id, branch.result, branch.taken);
            self.passes(without)
        });
        guilty.map(|branch| self.turn(body, branch))
    }

    /// The comparisons of numbers whose outcomes follow if the `bool` in `var` is `holds`.
    fn tests(&self, body: &Body<'a>, var: Var, holds: bool) -> Vec<Test> {
        let is_number = |var| {
            let info = &self.program.types[body.function.type_of(var)];
            info.shape == Shape::Int || info.is(DataId::NAT)
        };
        let Some(&Binding { op, span, .. }) = body.bindings.get(&var) else { return Vec::new() };
        match *op {
            Op::Operator(Operator::Test(comparison), ref operands) if is_number(operands[0]) => {
                let operands = [operands[0], operands[1]];
                vec![Test { function: body.id, var, comparison, operands, holds, span }]
            }
            Op::Operator(Operator::Not, ref operands) => self.tests(body, operands[0], !holds),
            // `&&` and `||`: only one arm can have given this outcome.
            Op::Case(scrutinee, ref arms) => {
                let is_possible = |&taken: &usize| {
                    let result =
                        body.bindings.get(&arms[taken].body.result).map(|binding| binding.op);
                    !matches!(result, Some(&Op::Construct(own, _)) if (own == 1) != holds)
                };
                let [taken] = (0..arms.len()).filter(is_possible).collect::<Vec<_>>()[..] else {
                    return Vec::new();
                };
                let branch = Branch { result: var, scrutinee, arms, taken, span };
                let mut tests = self.tests(body, scrutinee, truth(&branch));
                tests.extend(self.tests(body, arms[taken].body.result, holds));
                tests
            }
            _ => Vec::new(),
        }
    }

    fn driver(&self, body: &Body<'a>, test: &Test, rounds: &Variant<'a>) -> Option<Driver> {
        use Comparison::*;
        let read = test.operands.iter().flat_map(|&operand| body.inputs(operand, DEPTH_OF_TERM));
        if read
            .filter_map(|var| body.bindings.get(&var))
            .any(|binding| self.reads_reference(binding.op))
        {
            return Some(Driver::Reference { test: test.span });
        }
        let [left, right] = test.operands.map(|operand| self.term(body, operand, DEPTH_OF_TERM));
        let (left, right, span) = (left?, right?, test.span);
        match (test.comparison, test.holds) {
            (Less | LessOrEqual, true) | (Greater | GreaterOrEqual, false) => {
                Some(Driver::Distance { from: left, to: right, test: span })
            }
            (Less | LessOrEqual, false) | (Greater | GreaterOrEqual, true) => {
                Some(Driver::Distance { from: right, to: left, test: span })
            }
            (NotEqual, true) | (Equal, false) => Some(Driver::Inequality {
                left,
                right,
                test: span,
                repair: self.repair(test, rounds),
            }),
            (NotEqual, false) | (Equal, true) => None,
        }
    }

    /// An order that gives the loop a bound if it ends there, and not only at equality.
    fn repair(&self, test: &Test, rounds: &Variant<'a>) -> Option<Order> {
        [Order::AtMost, Order::AtLeast].into_iter().find(|order| {
            let comparison = match (order, test.holds) {
                (Order::AtMost, false) => Comparison::LessOrEqual,
                (Order::AtMost, true) => Comparison::Greater,
                (Order::AtLeast, false) => Comparison::GreaterOrEqual,
                (Order::AtLeast, true) => Comparison::Less,
            };
            let mut repaired = rounds.clone();
            repaired.alter(test.function, test.var, |op| {
                *op = Op::Operator(Operator::Test(comparison), test.operands.to_vec());
            });
            self.passes(repaired)
        })
    }

    fn reads_reference(&self, op: &Op) -> bool {
        let op = match op {
            Op::Call(callee, _) => self.program.function(*callee).body.tail(),
            _ => Some(op),
        };
        matches!(op, Some(Op::Primitive(Primitive::Read, _)))
    }

    /// Whether some recursive call computes a new value for a parameter that `test` reads.
    fn changes(&self, entry: FnId, body: &Body<'a>, test: &Test) -> bool {
        let name =
            |function: FnId, var: Var| &self.program.function(function).variables[var.at()].name;
        let read = test.operands.iter().flat_map(|&operand| body.inputs(operand, DEPTH_OF_TERM));
        let read: Vec<&String> =
            read.map(|var| name(body.id, var)).filter(|name| !name.is_empty()).collect();
        self.recursive_calls(entry).iter().any(|call| {
            call.arguments.iter().enumerate().any(|(position, &argument)| {
                let parameter = name(call.callee, Var::new(position));
                read.contains(&parameter) && name(call.caller, argument) != parameter
            })
        })
    }

    /// How the user would write `var`. An element of a list or an array cannot count a loop's rounds.
    fn term(&self, body: &Body<'a>, var: Var, depth: usize) -> Option<Term> {
        let atom = |text: String| Some(Term { text, is_sum: false });
        let name = |var: Var| {
            Some(body.function.variables[var.at()].name.clone()).filter(|name| !name.is_empty())
        };
        let op = body.bindings.get(&var).map(|binding| binding.op);
        if self.elements(body.id).contains(&var)
            || matches!(op, Some(Op::Primitive(Primitive::Get, _)))
        {
            return None;
        }
        if let Some(name) = name(var) {
            return atom(name);
        }
        match op? {
            Op::Constant(Constant::Int(value)) => atom(value.to_string()),
            Op::Constant(Constant::Nat(value)) => atom(value.to_string()),
            Op::Primitive(Primitive::Length, operands) => atom(format!("|{}|", name(operands[0])?)),
            Op::Call(callee, arguments) => {
                let arguments: Option<Vec<String>> =
                    arguments.iter().map(|&var| name(var)).collect();
                atom(format!("{} {}", self.program.function(*callee).name, arguments?.join(" ")))
            }
            Op::Operator(operator, operands) => {
                let (sign, is_sum) = match operator {
                    Operator::Add => ("+", true),
                    Operator::Subtract => ("-", true),
                    Operator::Multiply => ("*", false),
                    Operator::Divide => ("/", false),
                    _ => return None,
                };
                let [a, b] =
                    [0, 1].map(|side| self.term(body, operands[side], depth.checked_sub(1)?));
                let (a, b) = (a?, b?);
                let bracketed = |term: Term, must: bool| {
                    if must { format!("({})", term.text) } else { term.text }
                };
                let (encloses_a, encloses_b) =
                    (a.is_sum && !is_sum, b.text.contains(' ') && (b.is_sum || !is_sum));
                Some(Term {
                    text: format!(
                        "{} {sign} {}",
                        bracketed(a, encloses_a),
                        bracketed(b, encloses_b)
                    ),
                    is_sum,
                })
            }
            _ => None,
        }
    }
}

impl Body<'_> {
    /// `var`, and the operands that arithmetic made it from.
    fn inputs(&self, var: Var, depth: usize) -> Vec<Var> {
        let mut inputs = vec![var];
        if let (Some(Op::Operator(_, operands)), 1..) =
            (self.bindings.get(&var).map(|binding| binding.op), depth)
        {
            inputs.extend(operands.iter().flat_map(|&operand| self.inputs(operand, depth - 1)));
        }
        inputs
    }
}

/// The value of a `bool` in this branch.
fn truth(branch: &Branch<'_>) -> bool {
    match branch.arms[branch.taken].constructor {
        Some(constructor) => constructor == 1,
        None => branch.arms[0].constructor == Some(0),
    }
}
