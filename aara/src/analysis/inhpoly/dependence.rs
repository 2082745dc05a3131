//! Finds the least `V`, by one backward pass over a function. Values without a size, such as
//! numbers, never enter it.

use super::recursion::{Primitive, primitive};
use super::{Finding, Judgement, Kind};
use crate::base::Span;
use crate::ir::{Arm, Block, DataId, FnId, Function, Op, Operator, Program, Statement, Var};

pub struct Context<'a> {
    pub program: &'a Program,
    /// Complete for every function outside the current one's group that it calls.
    pub judgements: &'a [Judgement],
    pub has_size: &'a [bool],
    pub has_potential: &'a [bool],
    pub is_recursive: &'a [bool],
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Marks {
    /// In `V`, because of this call.
    pub traversed: Option<Span>,
    /// In the restricted `V`, because it is shared here.
    shared: Option<Span>,
}

impl Marks {
    fn traversed_at(span: Span) -> Self {
        Self { traversed: Some(span), ..Self::default() }
    }

    /// A parameter's marks, as they apply to the argument of the call at `span`.
    fn through_call(self, span: Span) -> Self {
        Self { traversed: self.traversed.and(Some(span)), shared: self.shared.and(Some(span)) }
    }
}

struct Pass<'a> {
    context: &'a Context<'a>,
    id: FnId,
    function: &'a Function,
    primitive: Option<Primitive>,
    marks: Vec<Marks>,
    /// Whether each variable is used later on the current path, and the order they became so.
    is_live: Vec<bool>,
    live: Vec<Var>,
    judgement: Judgement,
}

impl Context<'_> {
    pub fn judge(&self, id: FnId) -> Judgement {
        let function = self.program.function(id);
        let count = function.variables.len();
        let (marks, is_live) = (vec![Marks::default(); count], vec![false; count]);
        let mut pass = Pass {
            context: self,
            id,
            function,
            primitive: None,
            marks,
            is_live,
            live: Vec::new(),
            judgement: Judgement::default(),
        };
        match self.program.is_recursive(id).then(|| primitive(self.program, id)) {
            None => {}
            Some(Ok(found)) => {
                pass.mark(found.list, Marks::traversed_at(function.span)); // (IP:Rec)
                pass.primitive = Some(found);
            }
            Some(Err((span, kind))) => pass.fail(span, kind),
        }
        pass.block(&function.body, function.span);
        let is_general = self.program.is_recursive(id) && pass.primitive.is_none();
        for parameter in function.parameters() {
            if is_general {
                pass.mark(parameter, Marks::traversed_at(function.span));
            }
            pass.judgement.parameters.push(pass.marks[parameter.at()]);
        }
        pass.judgement
    }
}

impl Pass<'_> {
    fn fail(&mut self, span: Span, kind: Kind) {
        self.judgement.failure.get_or_insert(Finding { function: self.id, span, kind });
    }

    fn restrict(&mut self, span: Span, kind: Kind) {
        self.judgement.caveat.get_or_insert(Finding { function: self.id, span, kind });
    }

    fn has_potential(&self, var: Var) -> bool {
        self.context.has_potential[self.function.type_of(var).at()]
    }

    fn mark(&mut self, var: Var, new: Marks) {
        if self.context.has_size[self.function.type_of(var).at()] {
            let marks = &mut self.marks[var.at()];
            *marks = Marks {
                traversed: marks.traversed.or(new.traversed),
                shared: marks.shared.or(new.shared),
            };
        }
    }

    /// A variable used twice is a `share`, which the first restriction wants in `V`.
    fn read(&mut self, var: Var, span: Span) {
        if std::mem::replace(&mut self.is_live[var.at()], true) {
            self.mark(var, Marks { traversed: None, shared: Some(span) });
        } else {
            self.live.push(var);
        }
    }

    fn block(&mut self, block: &Block, span: Span) {
        self.read(block.result, span);
        for statement in block.statements.iter().rev() {
            match statement {
                Statement::Tick { .. } => {}
                Statement::Charge { site, .. } => self.fail(*site, Kind::GeneralRecursion),
                Statement::Unpack { source, fields } => {
                    self.take_apart(*source, fields, self.function.variables[source.at()].span)
                }
                Statement::Let { var, op, span } => self.binding(statement, *var, op, *span),
            }
        }
    }

    /// (IP:Case-Prod)
    fn take_apart(&mut self, source: Var, fields: &[Var], span: Span) {
        fields.iter().for_each(|field| self.mark(source, self.marks[field.at()]));
        self.read(source, span);
        self.check_matched(source, span);
    }

    fn binding(&mut self, statement: &Statement, var: Var, op: &Op, span: Span) {
        let marks = self.marks[var.at()];
        match op {
            Op::Call(callee, _) if self.context.program.in_same_group(self.id, *callee) => {
                // (IP:Rec): `z` stays out of `V`.
                marks
                    .traversed
                    .into_iter()
                    .for_each(|span| self.fail(span, Kind::StepTraversesResult));
                marks.shared.into_iter().for_each(|span| self.restrict(span, Kind::SharesResult));
            }
            Op::Call(callee, arguments) => self.call(*callee, arguments, span),
            Op::Extern(..)
            | Op::Foreign(_)
            | Op::Primitive(..)
            | Op::Operator(Operator::Convert, _)
                if self.has_potential(var) =>
            {
                self.restrict(span, Kind::OpaqueSize);
            }
            // Arithmetic on a `nat` makes a size as a traversal would.
            Op::Operator(_, operands) if self.has_potential(var) => {
                operands.iter().for_each(|&operand| self.mark(operand, Marks::traversed_at(span)));
                self.restrict(span, Kind::MatchesRecursiveType);
            }
            _ => {}
        }
        if self.primitive.as_ref().is_some_and(|primitive| primitive.plumbing.contains(&var)) {
            return;
        }
        // (IP:Let-Base): if the time depends on a value, it depends on all that the value comes from.
        if marks.traversed.is_some() || marks.shared.is_some() {
            statement.visit_uses(&mut |used| self.mark(used, marks));
        }
        match op {
            Op::Case(scrutinee, arms) => self.case(*scrutinee, arms, span),
            _ => statement.operands().iter().for_each(|&operand| self.read(operand, span)),
        }
    }

    /// (IP:App-Const) and (IP:App-Poly), parameter by parameter.
    fn call(&mut self, callee: FnId, arguments: &[Var], span: Span) {
        let callee = &self.context.judgements[callee.at()];
        self.judgement.failure = self.judgement.failure.take().or_else(|| callee.failure.clone());
        self.judgement.caveat = self.judgement.caveat.take().or_else(|| callee.caveat.clone());
        for (&argument, marks) in arguments.iter().zip(&callee.parameters) {
            self.mark(argument, marks.through_call(span));
        }
    }

    /// (IP:Case-Sum) and (IP:Case-List). Uses in different arms are not shares.
    fn case(&mut self, scrutinee: Var, arms: &[Arm], span: Span) {
        let (mark, mut in_arms) = (self.live.len(), Vec::new());
        for arm in arms {
            self.block(&arm.body, span);
            arm.fields.iter().for_each(|field| self.mark(scrutinee, self.marks[field.at()]));
            self.live[mark..].iter().for_each(|var| self.is_live[var.at()] = false);
            in_arms.extend(self.live.drain(mark..));
        }
        in_arms.retain(|var| !std::mem::replace(&mut self.is_live[var.at()], true));
        self.live.extend(in_arms);
        self.read(scrutinee, span);
        if self.primitive.as_ref().is_none_or(|primitive| primitive.list != scrutinee) {
            self.check_matched(scrutinee, span);
        }
    }

    /// The second restriction.
    fn check_matched(&mut self, scrutinee: Var, span: Span) {
        let ty = self.function.type_of(scrutinee);
        let info = &self.context.program.types[ty];
        if info.is(DataId::LIST) {
            if self.context.has_potential[info.constructors[1].fields[0].at()] {
                self.restrict(span, Kind::MatchesNestedList);
            }
        } else if self.context.is_recursive[ty.at()] {
            self.restrict(span, Kind::MatchesRecursiveType);
        }
    }
}
