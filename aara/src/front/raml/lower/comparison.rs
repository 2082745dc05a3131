//! Comparison of structured values, written out as core functions, so that `steps` counts the
//! traversal: one step for each pair of nodes or scalars compared.

use super::body::Body;
use super::{Job, Lowered};
use crate::base::{Diagnostic, Span};
use crate::front::raml::typing::tree::DataKind;
use crate::ir::{
    Comparison, Constant, DataId, FnId, Op, Operator, Primitive, Role, Shape, TypeId, Var,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Question {
    /// Answered by a `bool`.
    Equal,
    /// Answered as [`Operator::Order`] is.
    Order,
}

impl Body<'_, '_> {
    pub fn test(&mut self, comparison: Comparison, a: Var, b: Var, span: Span) -> Lowered<Var> {
        use Comparison::*;
        let boolean = self.lowerer.instances.boolean();
        let (comparison, a, b) = match comparison {
            _ if self.is_scalar(self.type_of(a), span)? => (comparison, a, b),
            Equal => return self.ask(Question::Equal, a, b, span),
            NotEqual => {
                let equal = self.ask(Question::Equal, a, b, span)?;
                return self.assign(Op::Operator(Operator::Not, vec![equal]), boolean, span);
            }
            Less | LessOrEqual => (comparison, self.order(a, b, span)?, self.int(0, span)?),
            Greater => (Less, self.order(b, a, span)?, self.int(0, span)?),
            GreaterOrEqual => (LessOrEqual, self.order(b, a, span)?, self.int(0, span)?),
        };
        self.assign(Op::Operator(Operator::Test(comparison), vec![a, b]), boolean, span)
    }

    /// `==` or `!=`.
    pub fn identity(&mut self, comparison: Comparison, a: Var, b: Var, span: Span) -> Lowered<Var> {
        if self.lowerer.types()[self.type_of(a)].content().is_none() {
            return self.test(comparison, a, b, span);
        }
        let boolean = self.lowerer.instances.boolean();
        let same = self.assign(Op::Primitive(Primitive::Same, vec![a, b]), boolean, span)?;
        match comparison {
            Comparison::Equal => Ok(same),
            _ => self.assign(Op::Operator(Operator::Not, vec![same]), boolean, span),
        }
    }

    pub fn order(&mut self, a: Var, b: Var, span: Span) -> Lowered<Var> {
        self.ask(Question::Order, a, b, span)
    }

    fn ask(&mut self, question: Question, a: Var, b: Var, span: Span) -> Lowered<Var> {
        let ty = self.type_of(a);
        let (operator, answer) = match question {
            Question::Equal => {
                (Operator::Test(Comparison::Equal), self.lowerer.instances.boolean())
            }
            Question::Order => (Operator::Order, self.lowerer.instances.intern(Shape::Int)),
        };
        if self.is_scalar(ty, span)? {
            return self.assign(Op::Operator(operator, vec![a, b]), answer, span);
        }
        let function =
            self.lowerer.comparisons.get(&(ty, question)).copied().unwrap_or_else(|| {
                let function = self.lowerer.reserve("compare", Role::Glue, span, span);
                self.lowerer.comparisons.insert((ty, question), function);
                self.lowerer.pending.push((function, Job::Compare(ty, question)));
                function
            });
        self.assign(Op::Call(function, vec![a, b]), answer, span)
    }

    /// Whether values of `ty` are compared in one step. An error if they cannot be compared.
    fn is_scalar(&self, ty: TypeId, span: Span) -> Lowered<bool> {
        let info = &self.lowerer.types()[ty];
        let (what, instead) = match &info.shape {
            Shape::Closure { .. } => ("functions".to_owned(), "compare the data around them"),
            Shape::Data(id, _)
                if matches!(self.lowerer.typed.data(*id).kind, DataKind::Opaque(_)) =>
            {
                (
                    format!("values of the Rust type `{}`", info.name),
                    "declare an `extern` that compares them",
                )
            }
            Shape::Data(id, _) => return Ok(matches!(*id, DataId::BOOL | DataId::NAT)),
            shape => {
                return Ok(!matches!(shape, Shape::Tuple(_) | Shape::Array(_) | Shape::Ref(_)));
            }
        };
        Err(Diagnostic::error(span, format!("{what} cannot be compared")).help(instead))
    }

    fn int(&mut self, value: i64, span: Span) -> Lowered<Var> {
        let ty = self.lowerer.instances.intern(Shape::Int);
        self.assign(Op::Constant(Constant::Int(value)), ty, span)
    }

    fn answer(&mut self, question: Question, order: i64) -> Lowered<Var> {
        let boolean = self.lowerer.instances.boolean();
        match question {
            Question::Equal => {
                self.assign(Op::Construct(usize::from(order == 0), Vec::new()), boolean, self.span)
            }
            Question::Order => self.int(order, self.span),
        }
    }

    /// The body of the function that answers `question` for two values of type `ty`.
    pub fn comparison(&mut self, ty: TypeId, question: Question) -> Lowered<Var> {
        let (a, b, span) = (self.parameter(ty)?, self.parameter(ty)?, self.span);
        let all: Vec<_> = (0..self.lowerer.types()[ty].constructors.len()).map(Some).collect();
        self.steps(1);
        match self.lowerer.types()[ty].shape {
            Shape::Array(_) => return self.arrays(question, a, b),
            Shape::Ref(content) => {
                let mut read =
                    |cell| self.assign(Op::Primitive(Primitive::Read, vec![cell]), content, span);
                let (a, b) = (read(a)?, read(b)?);
                return self.lexicographic(question, &[a], &[b]);
            }
            _ if all.is_empty() => return self.answer(question, 0),
            _ => {}
        }
        self.case(a, &all, span, &mut |body, left, a_fields| {
            let same_or_not = [Some(left), None];
            let arms =
                if question == Question::Equal && all.len() > 2 { &same_or_not[..] } else { &all };
            body.case(b, arms, span, &mut |body, position, b_fields| match arms[position] {
                Some(right) if right == left => body.lexicographic(question, a_fields, b_fields),
                right => body.answer(question, if right > Some(left) { -1 } else { 1 }),
            })
        })
    }

    /// As in OCaml, the shorter array is the lesser.
    fn arrays(&mut self, question: Question, a: Var, b: Var) -> Lowered<Var> {
        let span = self.span;
        let elements = self.lowerer.reserve("compare", Role::Glue, span, span);
        let job = Job::CompareElements(self.type_of(a), question);
        self.lowerer.pending.push((elements, job));
        let (length, other) = (self.length(a, span)?, self.length(b, span)?);
        let answer = self.ask(question, length, other, span)?;
        self.if_tied(question, answer, &mut |body| {
            let first = body.int(0, span)?;
            body.assign(Op::Call(elements, vec![a, b, first]), body.type_of(answer), span)
        })
    }

    /// The body of `own`, which compares two arrays of one length from an index on.
    pub fn elements(&mut self, ty: TypeId, question: Question, own: FnId) -> Lowered<Var> {
        let (int, span) = (self.lowerer.instances.intern(Shape::Int), self.span);
        let element = self.lowerer.types()[ty].content().expect("an array type");
        let (a, b, index) = (self.parameter(ty)?, self.parameter(ty)?, self.parameter(int)?);
        let length = self.length(a, span)?;
        let remains = self.test(Comparison::Less, index, length, span)?;
        self.branch(remains, span, &mut |body, remains| {
            if !remains {
                return body.answer(question, 0);
            }
            let mut get = |array| {
                body.assign(Op::Primitive(Primitive::Get, vec![array, index]), element, span)
            };
            let (first, other) = (get(a)?, get(b)?);
            let answer = body.lexicographic(question, &[first], &[other])?;
            body.if_tied(question, answer, &mut |body| {
                let one = body.int(1, span)?;
                let next = body.assign(Op::Operator(Operator::Add, vec![index, one]), int, span)?;
                body.assign(Op::Call(own, vec![a, b, next]), body.type_of(answer), span)
            })
        })
    }

    fn lexicographic(&mut self, question: Question, a: &[Var], b: &[Var]) -> Lowered<Var> {
        let span = self.span;
        let (Some(&first), Some(&other)) = (a.first(), b.first()) else {
            return self.answer(question, 0);
        };
        if self.is_scalar(self.type_of(first), span)? {
            self.steps(1);
        }
        let answer = self.ask(question, first, other, span)?;
        if a.len() == 1 {
            return Ok(answer);
        }
        self.if_tied(question, answer, &mut |body| body.lexicographic(question, &a[1..], &b[1..]))
    }

    /// `answer`, unless that is "equal": then `rest` decides.
    fn if_tied(
        &mut self,
        question: Question,
        answer: Var,
        rest: &mut dyn FnMut(&mut Self) -> Lowered<Var>,
    ) -> Lowered<Var> {
        let span = self.span;
        let tied = match question {
            Question::Equal => answer,
            Question::Order => {
                let zero = self.int(0, span)?;
                self.test(Comparison::Equal, answer, zero, span)?
            }
        };
        self.branch(tied, span, &mut |body, tied| if tied { rest(body) } else { Ok(answer) })
    }
}
