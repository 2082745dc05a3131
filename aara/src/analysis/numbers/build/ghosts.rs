//! The statements that make ghosts.

use super::library::Helper;
use super::{Builder, Held, Mode};
use crate::analysis::numbers::facts::Affine;
use crate::analysis::numbers::graph::{BlockId, Graph, Kind};
use crate::analysis::numbers::plan::{
    Claim, Draw, Gauge, GhostId, Logarithm, Pass, Source, Way, Within,
};
use crate::ir::{Comparison, Constant, Op, Operator, Primitive, Statement, Var};

/// What stands for the logarithm when nothing bounds the sizes.
const USUAL_DIGITS: i128 = 64;

impl Builder<'_, '_> {
    pub fn pay(&mut self, block: BlockId, held: &mut Held) {
        for (source, due) in self.plan.payments.get(&block).into_iter().flatten() {
            if let Some((ghost, paid)) = held.get_mut(source) {
                (*ghost, *paid) = (self.writer.shift(*ghost, *paid - due), *due);
            }
        }
    }

    pub fn advance(&mut self, block: BlockId, held: &mut Held) {
        let is_used =
            |draw: &&Draw| draw.remainder.is_some_and(|at| self.plan.remainders[at].is_some());
        let draws = self.plan.advances.get(&block).into_iter().flatten();
        for draw in draws.filter(is_used).collect::<Vec<_>>() {
            self.draw(draw, held);
        }
    }

    pub fn pass(&mut self, from: BlockId, ghost: GhostId, held: &mut Held) -> Var {
        match &self.plan.passes[&(from, ghost)] {
            Pass::Distance(claim) => self.at_least(claim, held),
            Pass::Fuel(tank, burnt) => {
                let (fuel, paid) = held[&Source::Own(*tank)];
                self.writer.shift(fuel, paid - burnt)
            }
            Pass::Refill(times, size) => {
                let digits = self.digits(size, ghost, held);
                self.writer.scale(Operator::Multiply, digits, *times)
            }
            Pass::Within(Within { times, size, limits }) => {
                let digits = match self.mode {
                    Mode::Run => {
                        let size = self.distance(size);
                        for limit in limits {
                            let limit = self.distance(limit);
                            self.writer.apply(Operator::Subtract, limit, size);
                        }
                        self.count_digits(size)
                    }
                    Mode::Cost => {
                        self.logarithm(Logarithm::Limited, digits(self.graph.largest_value(size)))
                    }
                    Mode::Largest(_) => self.writer.nat(digits(self.graph.largest_value(size))),
                };
                self.writer.scale(Operator::Multiply, digits, *times)
            }
        }
    }

    /// At least the number of binary digits of a size.
    fn digits(&mut self, size: &Claim, fuel: GhostId, held: &Held) -> Var {
        let most = digits(size.cap().unwrap_or_else(|| self.graph.largest_value(&size.distance)));
        if !size.takes_logarithm() {
            return self.writer.nat(most);
        }
        let (nat, own) = (self.graph.scalars.nat, self.plan.measured[&fuel]);
        match self.mode {
            Mode::Cost => self.logarithm(own, most),
            Mode::Run => {
                let size = self.exactly(size, &mut held.clone());
                self.count_digits(size)
            }
            Mode::Largest(other) if other != own => self.writer.nat(most),
            Mode::Largest(_) => {
                let outer = std::mem::take(&mut self.writer.statements);
                let amount = self.at_least(size, &mut held.clone());
                let measuring = std::mem::replace(&mut self.writer.statements, outer);
                let stop = self.writer.block(|writer| {
                    writer.statements = measuring;
                    writer.statements.push(Statement::Charge { amount, site: writer.span });
                    writer.fail("", nat)
                });
                let go_on = self.writer.block(|writer| writer.nat(most));
                let choice = self.writer.unknown(self.graph.scalars.boolean);
                self.writer.either(choice, go_on, Vec::new(), stop)
            }
        }
    }

    /// One of the root's logarithms, for a size whose type allows it the `most` digits.
    fn logarithm(&mut self, which: Logarithm, most: i128) -> Var {
        self.writer.shift(self.logarithms[&which], (most - USUAL_DIGITS).max(0))
    }

    fn count_digits(&mut self, size: Var) -> Var {
        let call = Op::Call(self.library.helper(Helper::Digits), vec![size]);
        self.writer.assign(call, self.graph.scalars.nat)
    }

    /// A `nat` that is at least the distance claimed.
    fn at_least(&mut self, claim: &Claim, held: &mut Held) -> Var {
        match &claim.ways[..] {
            [way] if self.mode != Mode::Run => {
                self.way(way, held).unwrap_or_else(|| self.distance(&claim.distance))
            }
            _ => self.exactly(claim, held),
        }
    }

    /// The distance claimed, which may draw on the result of any way.
    pub fn exactly(&mut self, claim: &Claim, held: &mut Held) -> Var {
        let exact = self.distance(&claim.distance);
        for way in &claim.ways {
            if let Some(larger) = self.way(way, held) {
                self.writer.apply(Operator::Subtract, larger, exact);
            }
        }
        exact
    }

    /// `None` if it draws on the remainder of a claim that has been dropped.
    fn way(&mut self, way: &Way, held: &mut Held) -> Option<Var> {
        Some(match way {
            Way::Constant(value) => self.writer.nat(*value),
            Way::Draw(draw) => self.draw(draw, held)?,
            Way::Truncated(draw, excess) => {
                let drawn = self.draw(draw, held)?;
                self.truncated(drawn, *excess)
            }
            Way::Estimate(bound, divisor) => {
                let bound = self.at_least(bound, held);
                self.writer.scale(Operator::Divide, bound, *divisor)
            }
            Way::Sum(terms, constant) => {
                let mut parts = Vec::new();
                for (factor, term) in terms {
                    let term = self.at_least(term, held);
                    parts.push(self.writer.scale(Operator::Multiply, term, *factor));
                }
                let sum = self.sum(parts)?;
                self.writer.shift(sum, *constant)
            }
            Way::Products(pairs) => {
                let mut parts = Vec::new();
                for [a, b] in pairs {
                    let (a, b) = (self.at_least(a, held), self.at_least(b, held));
                    parts.push(self.writer.apply(Operator::Multiply, a, b));
                }
                self.sum(parts)?
            }
        })
    }

    /// `max(0, nat - amount)`
    fn truncated(&mut self, nat: Var, amount: i128) -> Var {
        let test =
            Op::Operator(Operator::Test(Comparison::Greater), vec![nat, self.writer.nat(amount)]);
        let is_larger = self.writer.assign(test, self.graph.scalars.boolean);
        let zero = self.writer.block(|writer| writer.nat(0));
        let rest = self.writer.block(|writer| writer.shift(nat, -amount));
        self.writer.either(is_larger, zero, Vec::new(), rest)
    }

    fn sum(&mut self, parts: Vec<Var>) -> Option<Var> {
        parts.into_iter().reduce(|sum, part| self.writer.apply(Operator::Add, sum, part))
    }

    fn draw(&mut self, draw: &Draw, held: &mut Held) -> Option<Var> {
        let (source, paid) = match draw.source {
            Source::Carrier(atom) => (self.size_of(atom), 0),
            ghost => *held.get(&ghost)?,
        };
        let Some(remainder) = draw.remainder.filter(|&at| self.plan.remainders[at].is_some())
        else {
            return Some(self.writer.shift(source, paid - draw.gain + draw.back));
        };
        let (source, part) =
            (self.writer.shift(source, paid - draw.gain), self.distance(&draw.part));
        let left = self.writer.apply(Operator::Subtract, source, part);
        held.insert(Source::Remainder(remainder), (left, 0));
        held.insert(Source::Taken(remainder), (part, 0));
        Some(self.writer.shift(part, draw.back))
    }

    /// The value of a `nat`, or the length of a list or a sequence, as a `nat`.
    fn size_of(&mut self, atom: Var) -> Var {
        let nat = self.graph.scalars.nat;
        match self.graph.kind(atom) {
            Some(Kind::List) => {
                let length = self.library.helper(Helper::Length(self.graph.type_of(atom)));
                self.writer.assign(Op::Call(length, vec![atom]), nat)
            }
            Some(Kind::Sequence) if self.mode == Mode::Run => self.distance(&Affine::atom(atom)),
            Some(Kind::Sequence) => {
                let length = self.writer.variable(nat);
                self.writer
                    .statements
                    .push(Statement::Unpack { source: atom, fields: vec![length] });
                length
            }
            _ => atom,
        }
    }

    /// `var`, or if it is a list whose length has a cap here, a copy that the cap can pay for.
    pub fn capped(&mut self, block: BlockId, var: Var) -> Var {
        let is_list =
            var.at() < self.graph.variables.len() && self.graph.kind(var) == Some(Kind::List);
        let length = is_list.then(|| self.graph.measure(var)).flatten();
        let (Some(length), Some(facts)) = (length, &self.facts[block.at()]) else { return var };
        // A pattern caps a list too, but inference sees that for itself.
        let is_news = |&cap: &i128| {
            let is_exact = facts.least(length) == Some(cap);
            (2..=i128::from(i64::MAX)).contains(&cap)
                && length.as_constant().is_none()
                && !(is_exact && cap <= 4)
        };
        let Some(cap) = facts.most(length).filter(is_news) else { return var };
        self.has_caps = true;
        let (ty, cap) = (self.graph.type_of(var), self.writer.nat(cap));
        self.writer.assign(Op::Call(self.library.helper(Helper::Capped(ty)), vec![var, cap]), ty)
    }

    /// Gives the root's ghosts their values, where no caller does.
    pub fn measure_root(&mut self, held: &mut Held) {
        for &ghost in &self.plan.at[Graph::ROOT.at()] {
            if let Gauge::Distance(distance) = &self.plan.ghosts[ghost.at()].gauge {
                held.insert(Source::Own(ghost), (self.distance(distance), 0));
            }
        }
        self.pay(Graph::START, held);
    }

    /// `max(0, expression)`. Only a program that is run needs to know how to compute it.
    fn distance(&mut self, expression: &Affine) -> Var {
        let scalars = self.graph.scalars;
        if self.mode != Mode::Run {
            return self.writer.unknown(scalars.nat);
        }
        let mut sum = self.int(expression.constant);
        for &(atom, factor) in expression.terms() {
            let op = match self.graph.kind(atom) {
                Some(Kind::Int) => None,
                Some(Kind::Sequence) => Some(Op::Primitive(Primitive::Length, vec![atom])),
                _ => Some(Op::Operator(Operator::Convert, vec![self.size_of(atom)])),
            };
            let (value, factor) =
                (op.map_or(atom, |op| self.writer.assign(op, scalars.int)), self.int(factor));
            let term = self.writer.apply(Operator::Multiply, value, factor);
            sum = self.writer.apply(Operator::Add, sum, term);
        }
        let test = Op::Operator(Operator::Test(Comparison::Greater), vec![sum, self.int(0)]);
        let is_positive = self.writer.assign(test, scalars.boolean);
        let zero = self.writer.block(|writer| writer.nat(0));
        let itself = self
            .writer
            .block(|writer| writer.assign(Op::Operator(Operator::Convert, vec![sum]), scalars.nat));
        self.writer.either(is_positive, zero, Vec::new(), itself)
    }

    fn int(&mut self, value: i128) -> Var {
        let int = self.graph.scalars.int;
        match value.try_into() {
            Ok(value) => self.writer.assign(Op::Constant(Constant::Int(value)), int),
            Err(_) => self.writer.fail("integer overflow", int),
        }
    }
}

fn digits(value: i128) -> i128 {
    (i128::BITS - value.max(0).leading_zeros()).into()
}
