//! A routine as RaML text. A block with several ways in is a local function, and each jump a tail call.

use super::flow::{BlockId, InstanceId};
use super::names::{Names, lowercase};
use super::routine::{Block, Exit, Op, Operand, Routine, Step, Test, Var};
use super::shapes::{Shape, ShapeId, Shapes};
use super::sites::SiteId;
use crate::base::graph::Components;
use crate::ir::{Comparison, Operator};
use std::collections::BTreeMap;
use std::ops::Range;

/// Text, and the parts of it that stand for sites.
#[derive(Default)]
pub struct Text {
    pub text: String,
    pub sites: Vec<(Range<usize>, SiteId)>,
}

impl Text {
    pub fn append(&mut self, other: &Self) {
        let offset = self.text.len();
        self.sites.extend(
            other
                .sites
                .iter()
                .map(|(range, site)| (range.start + offset..range.end + offset, *site)),
        );
        self.text += &other.text;
    }

    fn marked(&mut self, text: &str, site: Option<SiteId>) {
        self.sites.extend(site.map(|site| (self.text.len()..self.text.len() + text.len(), site)));
        self.text += text;
    }
}

pub struct Writer<'w, 'a> {
    shapes: &'w Shapes<'a>,
    names: &'w mut Names,
    callees: &'w BTreeMap<InstanceId, String>,
    routine: &'w Routine,
    /// For each block that is a function, the variables that it takes besides its parameters.
    free: Vec<Option<Vec<Var>>>,
    out: Text,
}

impl<'w, 'a> Writer<'w, 'a> {
    pub fn new(
        shapes: &'w Shapes<'a>,
        names: &'w mut Names,
        callees: &'w BTreeMap<InstanceId, String>,
        routine: &'w Routine,
    ) -> Self {
        let follows_loop = calls_after_loops(routine);
        let is_function = |(at, from): (usize, &Vec<BlockId>)| {
            let block = &routine.blocks[at];
            follows_loop[at]
                || from.len() > 1
                    && !(block.steps.is_empty()
                        && matches!(block.exit, Exit::Return(_) | Exit::Fail))
        };
        let predecessors = routine.predecessors();
        let free = predecessors.iter().enumerate().map(is_function).zip(routine.free_variables());
        let free = free
            .map(|(is_function, free)| is_function.then(|| free.into_iter().collect()))
            .collect();
        Self { shapes, names, callees, routine, free, out: Text::default() }
    }

    /// All that follows the routine's name. `labels` are what Rust calls its parameters, and
    /// `local` defines functions inside it.
    pub fn definition(mut self, labels: &[String], local: &Text) -> Text {
        let parameters = &self.routine.blocks[0].parameters;
        self.out.text = format!("{} =", self.parameters(parameters));
        if !local.text.is_empty() {
            self.line(1, "");
            self.out.append(local);
            self.out.text += "  in";
        }
        let labelled: Vec<(String, &String)> =
            parameters.iter().map(|&parameter| self.name(parameter)).zip(labels).collect();
        let functions: Vec<usize> =
            (0..self.free.len()).filter(|&at| self.free[at].is_some()).collect();
        for (position, &at) in functions.iter().enumerate() {
            self.line(1, if position == 0 { "let rec " } else { "and " });
            let (block, name) = (&self.routine.blocks[at], self.function(BlockId::new(at)));
            let taken =
                [&block.parameters[..], self.free[at].as_deref().unwrap_or_default()].concat();
            self.out.marked(&name, block.site);
            let parameters = self.parameters(&taken);
            self.out.text += &format!("{parameters} =");
            self.block(BlockId::new(at), 2);
        }
        if !functions.is_empty() {
            self.line(1, "in");
        }
        self.block(BlockId(0), 1);
        self.out.text += "\n\n";
        labelled.into_iter().for_each(|(own, label)| drop(self.names.record(own, label)));
        self.out
    }

    fn parameters(&mut self, vars: &[Var]) -> String {
        if vars.is_empty() {
            " ()".to_owned()
        } else {
            vars.iter().map(|&var| format!(" {}", self.annotated(var))).collect()
        }
    }

    fn function(&self, block: BlockId) -> String {
        format!(
            "{}_{}",
            if self.routine.blocks[block.at()].site.is_some() { "loop" } else { "join" },
            block.at()
        )
    }

    fn line(&mut self, depth: usize, text: &str) {
        const DEEPEST_INDENT: usize = 24;
        self.out.text.push('\n');
        self.out.text += &"  ".repeat(depth.min(DEEPEST_INDENT));
        self.out.text += text;
    }

    fn block(&mut self, mut at: BlockId, depth: usize) {
        loop {
            let block = &self.routine.blocks[at.at()];
            block.steps.iter().for_each(|step| self.step(step, depth));
            let Exit::Goto(target, arguments) = &block.exit else {
                return self.exit(&block.exit, depth);
            };
            if self.free[target.at()].is_some() {
                return self.jump(*target, arguments, depth);
            }
            let next = &self.routine.blocks[target.at()];
            for (&parameter, &argument) in next.parameters.iter().zip(arguments) {
                let binding =
                    format!("let {} = {} in", self.annotated(parameter), self.operand(argument));
                self.line(depth, &binding);
            }
            at = *target;
        }
    }

    fn jump(&mut self, target: BlockId, arguments: &[Operand], depth: usize) {
        let free = self.free[target.at()].iter().flatten().copied().map(Operand::Var);
        let all: Vec<Operand> = arguments.iter().copied().chain(free).collect();
        let call = format!("{}{}", self.function(target), self.arguments(&all));
        self.line(depth, "");
        self.out.marked(&call, self.routine.blocks[target.at()].site);
    }

    fn arm(&mut self, arm: BlockId, depth: usize) {
        if self.free[arm.at()].is_none() {
            return self.block(arm, depth);
        }
        let fields = self.routine.blocks[arm.at()].parameters.iter().copied().map(Operand::Var);
        self.jump(arm, &fields.collect::<Vec<_>>(), depth);
    }

    fn exit(&mut self, exit: &Exit, depth: usize) {
        match exit {
            Exit::If(test, [then, otherwise]) => {
                self.line(depth, &format!("if {} then (", self.test(*test)));
                self.arm(*then, depth + 1);
                self.line(depth, ") else (");
                self.arm(*otherwise, depth + 1);
                self.line(depth, ")");
            }
            Exit::Case(var, arms) => {
                self.line(depth, &format!("case {} {{", self.name(*var)));
                for (variant, &arm) in arms.iter().enumerate() {
                    let fields: Vec<String> = self.routine.blocks[arm.at()]
                        .parameters
                        .iter()
                        .map(|&field| self.name(field))
                        .collect();
                    let pattern =
                        self.names.construction(self.shapes, self.shape(*var), variant, &fields);
                    self.line(depth, &format!("| {pattern} =>"));
                    self.arm(arm, depth + 1);
                }
                self.line(depth, "}");
            }
            Exit::Return(results) => {
                let typed = |&(result, shape): &(Operand, ShapeId)| match result {
                    Operand::Number(_) | Operand::Nil => format!(
                        "({} : {})",
                        self.operand(result),
                        self.names.ty(self.shapes, shape)
                    ),
                    _ => self.operand(result),
                };
                let tuple =
                    format!("({})", results.iter().map(typed).collect::<Vec<_>>().join(", "));
                self.line(depth, &tuple);
            }
            Exit::Goto(..) | Exit::Fail => self.line(depth, "error"),
        }
    }

    fn test(&self, test: Test) -> String {
        match test {
            Test::Choice => "Raml.unknown ()".into(),
            Test::Truth(truth) => self.operand(truth),
            Test::Compare(comparison, a, b) => {
                format!("{} {} {}", self.operand(a), comparison_symbol(comparison), self.operand(b))
            }
        }
    }

    fn step(&mut self, step: &Step, depth: usize) {
        self.line(depth, "");
        match step {
            Step::Tick(amount, site) => {
                self.out.marked(&format!("tick {};", self.operand(*amount)), Some(*site))
            }
            Step::Price(amount, site) => self.out.marked(&format!("tick ({amount});"), Some(*site)),
            Step::Within(part, whole) => {
                self.out.text += &format!(
                    "let (_ : nat) = {} - {} in",
                    self.operand(*whole),
                    self.operand(*part)
                )
            }
            Step::Below(index, length) => {
                self.out.text += &format!(
                    "let (_ : nat) = {} - {} - 1 in",
                    self.operand(*length),
                    self.operand(*index)
                )
            }
            Step::Let(vars, op, operands) => {
                let bound: Vec<String> = vars.iter().map(|&var| self.annotated(var)).collect();
                self.out.text += &if bound.len() == 1 {
                    format!("let {} = ", bound[0])
                } else {
                    format!("let ({}) = ", bound.join(", "))
                };
                let value = self.operation(vars, *op, operands);
                self.out
                    .marked(&value, if let Op::Call(_, site) = op { Some(*site) } else { None });
                self.out.text += " in";
            }
        }
    }

    fn operation(&mut self, vars: &[Var], op: Op, operands: &[Operand]) -> String {
        let written: Vec<String> = operands.iter().map(|&operand| self.operand(operand)).collect();
        match op {
            Op::Unknown => "Raml.unknown ()".into(),
            Op::Arithmetic(operator) => {
                format!("{} {} {}", written[0], operator_symbol(operator), written[1])
            }
            Op::Convert if self.shapes.is_signed(self.shape(vars[0])) == Some(true) => {
                format!("Rnat.to_int {}", written[0])
            }
            Op::Convert => format!("Rnat.of_int {}", written[0]),
            Op::Construct(variant) => {
                self.names.construction(self.shapes, self.shape(vars[0]), variant, &written)
            }
            Op::Unpack(variant) => {
                let shape = operands[0].var().map_or(ShapeId::OPAQUE, |whole| self.shape(whole));
                let fields: Vec<String> =
                    (0..vars.len()).map(|position| format!("x{position}")).collect();
                let others = if matches!(&self.shapes[shape], Shape::Data(_, variants) if variants.len() > 1)
                {
                    " | _ => error"
                } else {
                    ""
                };
                let pattern = self.names.construction(self.shapes, shape, variant, &fields);
                format!("case {} {{ {pattern} => ({}){others} }}", written[0], fields.join(", "))
            }
            Op::Cons => format!("{} :: {}", written[0], written[1]),
            Op::Helper(name) => format!("{name}{}", self.arguments(operands)),
            Op::Weigh(scale) => format!("{}{}", Names::scale(scale), self.arguments(operands)),
            Op::Call(callee, _) => format!("{}{}", self.callees[&callee], self.arguments(operands)),
        }
    }

    fn arguments(&self, operands: &[Operand]) -> String {
        if operands.is_empty() {
            " ()".to_owned()
        } else {
            operands.iter().map(|&operand| format!(" {}", self.operand(operand))).collect()
        }
    }

    fn operand(&self, operand: Operand) -> String {
        match operand {
            Operand::Var(var) => self.name(var),
            Operand::Number(number) if number < 0 => format!("({number})"),
            Operand::Number(number) => number.to_string(),
            Operand::Truth(truth) => truth.to_string(),
            Operand::Unit => "()".into(),
            Operand::Nil => "[]".into(),
        }
    }

    fn name(&self, var: Var) -> String {
        lowercase(&self.routine.variables[var.at()].name, var.at())
    }

    fn shape(&self, var: Var) -> ShapeId {
        self.routine.variables[var.at()].shape
    }

    fn annotated(&mut self, var: Var) -> String {
        let name = self.names.record(self.name(var), &self.routine.variables[var.at()].name);
        format!("({name} : {})", self.names.ty(self.shapes, self.shape(var)))
    }
}

/// The blocks at which a loop is left for a call. As functions of their own, they keep the loop free
/// of all but tail calls, even if that call is a recursive one.
fn calls_after_loops(routine: &Routine) -> Vec<bool> {
    let next = |block: &Block| block.exit.successors().iter().map(|next| next.at()).collect();
    let edges: Vec<Vec<usize>> = routine.blocks.iter().map(next).collect();
    let (loops, mut calls_ahead) = (Components::new(&edges), vec![false; edges.len()]);
    let mut found = vec![false; edges.len()];
    for &at in loops.members.iter().flatten() {
        let is_in_loop = loops.is_cyclic(at);
        calls_ahead[at] = !is_in_loop
            && (routine.blocks[at].calls().next().is_some()
                || edges[at].iter().any(|&next| calls_ahead[next]));
        edges[at].iter().for_each(|&next| found[next] |= is_in_loop && calls_ahead[next]);
    }
    found
}

fn comparison_symbol(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Equal => "=",
        Comparison::NotEqual => "<>",
        Comparison::Less => "<",
        Comparison::LessOrEqual => "<=",
        Comparison::Greater => ">",
        Comparison::GreaterOrEqual => ">=",
    }
}

fn operator_symbol(operator: Operator) -> &'static str {
    match operator {
        Operator::Add => "+",
        Operator::Subtract => "-",
        Operator::Multiply => "*",
        Operator::Divide => "/",
        Operator::Remainder => "mod",
        Operator::ShiftRightSigned => "asr",
        other => unreachable!("{other:?} is not kept"),
    }
}
