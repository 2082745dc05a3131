//! What a function passes to its recursive calls, in terms of its own parameters.

use crate::analysis::infer::Inference;
use crate::base::Span;
use crate::ir::{Block, Constant, DataId, FnId, Function, Op, Operator, Shape, Statement, Var};

/// A parameter, and then the fields that lead to a part of it.
type Path = Vec<usize>;

#[derive(Clone, Default)]
pub struct Flow {
    /// The parts of parameters that the value holds.
    pub holds: Vec<Path>,
    /// The parts that it was computed from by a call.
    derives: Vec<Path>,
    /// How many nodes it has more than the parameter it comes from, if that is known.
    pub growth: Option<i64>,
    /// Whether it is, or holds, an `int` that was just computed.
    pub counts: bool,
    /// Whether it is a quotient, which is smaller than what was divided only if that is not 0.
    pub is_quotient: bool,
    /// Its value, if it is a `nat` literal.
    literal: Option<i64>,
}

impl Flow {
    /// Whether the same data went into it twice.
    pub fn repeats(&self) -> bool {
        let all: Vec<&Path> = self.holds.iter().chain(&self.derives).collect();
        (0..all.len()).any(|i| all[..i].iter().any(|earlier| overlap(earlier, all[i])))
    }

    /// Whether it holds a proper part of a parameter that `other` holds too.
    pub fn shares_a_part(&self, other: &Self) -> bool {
        self.holds
            .iter()
            .any(|a| other.holds.iter().any(|b| a.len() > 1 && b.len() > 1 && overlap(a, b)))
    }
}

fn overlap(a: &Path, b: &Path) -> bool {
    a.starts_with(b) || b.starts_with(a)
}

pub struct RecursiveCall {
    pub callee: FnId,
    pub span: Span,
    pub arguments: Vec<(Var, Flow)>,
    /// The earlier recursive calls that can happen in the same run of the body.
    pub after: Vec<usize>,
}

pub fn recursive_calls(inference: &Inference<'_>, id: FnId) -> Vec<RecursiveCall> {
    let function = inference.program.function(id);
    let mut tracer = Tracer {
        inference,
        id,
        function,
        flows: vec![Flow::default(); function.variables.len()],
        calls: Vec::new(),
    };
    for parameter in function.parameters() {
        tracer.set(
            parameter,
            Flow { holds: vec![vec![parameter.at()]], growth: Some(0), ..Flow::default() },
        );
    }
    tracer.block(&function.body, &mut Vec::new());
    tracer.calls
}

struct Tracer<'a, 'p> {
    inference: &'a Inference<'p>,
    id: FnId,
    function: &'a Function,
    flows: Vec<Flow>,
    calls: Vec<RecursiveCall>,
}

impl Tracer<'_, '_> {
    fn set(&mut self, var: Var, mut flow: Flow) {
        let info = &self.inference.program.types[self.function.type_of(var)];
        if info.all_fields().next().is_none() {
            flow = Flow { growth: Some(0), counts: flow.counts, ..Flow::default() };
        }
        // A few are enough to tell a cause.
        flow.holds.truncate(8);
        flow.derives.truncate(8);
        self.flows[var.at()] = flow;
    }

    fn is_child(&self, whole: Var, part: Var) -> bool {
        self.inference.indices.is_child(self.function.type_of(whole), self.function.type_of(part))
    }

    fn take_apart(&mut self, source: Var, fields: &[Var]) {
        let is_recursive = self.inference.indices.is_recursive(self.function.type_of(source));
        for (position, &field) in fields.iter().enumerate() {
            let mut flow = self.flows[source.at()].clone();
            flow.holds.iter_mut().chain(&mut flow.derives).for_each(|path| path.push(position));
            flow.growth = flow.growth.map(|growth| growth.saturating_sub(is_recursive.into()));
            self.set(field, flow);
        }
    }

    fn block(&mut self, block: &Block, earlier: &mut Vec<usize>) {
        for statement in &block.statements {
            match statement {
                Statement::Tick { .. } | Statement::Charge { .. } => {}
                Statement::Unpack { source, fields } => self.take_apart(*source, fields),
                Statement::Let { var, op, span } => {
                    let flow = self.operation(*var, op, *span, earlier);
                    self.set(*var, flow);
                }
            }
        }
    }

    fn operation(&mut self, var: Var, op: &Op, span: Span, earlier: &mut Vec<usize>) -> Flow {
        let info = &self.inference.program.types[self.function.type_of(var)];
        let mut flow = Flow::default();
        match op {
            Op::Constant(Constant::Nat(value)) => flow.literal = (*value).try_into().ok(),
            Op::Operator(operator, operands) if info.is(DataId::NAT) => {
                if let [a, b] = operands[..] {
                    flow = arithmetic(*operator, &self.flows[a.at()], &self.flows[b.at()]);
                }
            }
            Op::Operator(..) => flow.counts = matches!(info.shape, Shape::Int | Shape::Float),
            Op::Construct(_, fields) => {
                let is_recursive = self.inference.indices.is_recursive(self.function.type_of(var));
                let sized =
                    fields.iter().filter(|&&field| !is_recursive || self.is_child(var, field));
                let growth = sized.map(|field| self.flows[field.at()].growth).min();
                flow.growth =
                    growth.flatten().map(|growth| growth.saturating_add(is_recursive.into()));
                for field in fields.iter().map(|field| &self.flows[field.at()]) {
                    flow.holds.extend_from_slice(&field.holds);
                    flow.derives.extend_from_slice(&field.derives);
                    flow.counts |= field.counts && !is_recursive;
                }
            }
            Op::Call(callee, arguments)
                if self.inference.program.in_same_group(self.id, *callee) =>
            {
                let arguments = arguments
                    .iter()
                    .map(|&argument| (argument, self.flows[argument.at()].clone()))
                    .collect();
                self.calls.push(RecursiveCall {
                    callee: *callee,
                    span,
                    arguments,
                    after: earlier.clone(),
                });
                earlier.push(self.calls.len() - 1);
            }
            Op::Call(_, arguments) => {
                let flows = arguments.iter().map(|argument| &self.flows[argument.at()]);
                flow.derives = flows
                    .flat_map(|given| given.holds.iter().chain(&given.derives))
                    .cloned()
                    .collect();
                flow.counts = info.shape == Shape::Int;
            }
            Op::Case(scrutinee, arms) => {
                let before = earlier.clone();
                for arm in arms {
                    let mut on_path = before.clone();
                    self.take_apart(*scrutinee, &arm.fields);
                    self.block(&arm.body, &mut on_path);
                    earlier.extend(&on_path[before.len()..]);
                    flow.counts |= self.flows[arm.body.result.at()].counts;
                }
            }
            _ => {}
        }
        flow
    }
}

/// On a `nat`, subtraction takes a part as a match does, and adding a literal builds on it.
fn arithmetic(operator: Operator, a: &Flow, b: &Flow) -> Flow {
    let (source, change) = match (operator, a.literal, b.literal) {
        (Operator::Add, _, Some(literal)) => (a, literal),
        (Operator::Add, Some(literal), _) => (b, literal),
        (Operator::Subtract, _, Some(literal)) => (a, -literal),
        (Operator::Subtract | Operator::Divide, ..) => (a, -1),
        _ => return Flow::default(),
    };
    let is_quotient = operator == Operator::Divide;
    let mut flow = Flow { literal: None, is_quotient, ..source.clone() };
    if change < 0 {
        flow.holds.iter_mut().for_each(|path| path.push(0));
    }
    flow.growth = flow.growth.and_then(|growth| growth.checked_add(change));
    flow
}
