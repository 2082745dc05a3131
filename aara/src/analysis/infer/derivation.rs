//! The typing rules that are substitutions, applied backwards through a function's body.

use super::constraints::Signatures;
use super::deferral::Deferrals;
use super::demand::{Demand, Term};
use super::{Costs, Inference, Rules, Typing};
use crate::analysis::lp::{Linear, Solved, Unsolved};
use crate::analysis::potential::{Combination, Index, Monomial};
use crate::base::Rational;
use crate::ir::{Block, DataId, FnId, Function, Op, Statement, TypeId, Var};
use std::rc::Rc;

/// The derivation of one function's body.
pub(super) struct Derivation<'d, 'p> {
    pub inference: &'d mut Inference<'p>,
    pub signatures: &'d mut Signatures,
    pub rules: Rules,
    pub id: FnId,
    pub function: &'p Function,
    pub rows: Vec<Linear>,
    pub calls: Vec<Typing<Linear>>,
    /// The constructor and fields of each variable that has been built or matched at this point.
    pub forms: Vec<Option<(usize, &'p [Var])>>,
    /// The calls that are paid for in the arms of a later `case`, if the rules allow any.
    pub deferrals: Option<Rc<Deferrals<'p>>>,
    products: Combination<Monomial>,
}

impl<'d, 'p> Derivation<'d, 'p> {
    pub fn new(
        inference: &'d mut Inference<'p>,
        signatures: &'d mut Signatures,
        rules: Rules,
        id: FnId,
    ) -> Self {
        let function = inference.program.function(id);
        let deferrals = rules.thorough.then(|| inference.outline.deferrals(id, &inference.indices));
        Self {
            deferrals: deferrals.flatten(),
            inference,
            signatures,
            rules,
            id,
            function,
            rows: Vec::new(),
            calls: Vec::new(),
            forms: vec![None; function.variables.len()],
            products: Vec::new(),
        }
    }

    pub fn spend(&mut self, work: usize) -> Solved<()> {
        Ok(self.inference.indices.budget.spend(work)?)
    }

    pub fn fresh(&mut self) -> Linear {
        Linear::unknown(self.signatures.fresh(1))
    }

    /// Requires `supply >= amount`.
    pub fn cover(&mut self, supply: &Linear, amount: &Linear) -> Solved<()> {
        self.spend(supply.work() + amount.work())?;
        self.rows.push(supply.minus(amount));
        Ok(())
    }

    /// Requires a demand that nothing can pay to be zero.
    pub fn forbid(&mut self, amount: &Linear) -> Solved<()> {
        if amount.coefficient(0).is_some() {
            Err(Unsolved::Infeasible)
        } else {
            self.cover(&Linear::ZERO, amount)
        }
    }

    /// Whether the type system in force has this monomial.
    pub fn admits(&self, monomial: Monomial) -> bool {
        let (measure, degree) = (self.inference.indices.total_measure(monomial), self.rules.degree);
        self.rules.degree_of(measure) <= degree
            && (measure.tags <= degree || measure.tags == 1)
            && (measure.univariate || !self.rules.univariate)
    }

    pub fn degree_of(&self, index: Index) -> usize {
        self.rules.degree_of(self.inference.indices.measure(index))
    }

    /// The degree that is left for other factors beside `rest`.
    pub fn degree_left(&self, rest: Monomial) -> usize {
        let taken = self.rules.degree_of(self.inference.indices.total_measure(rest));
        self.rules.degree.saturating_sub(taken)
    }

    /// Adds `amount` times `rest` times `indices[i]` on each `vars[i]`.
    pub fn demand(
        &mut self,
        demand: &mut Demand,
        rest: Monomial,
        factors: (&[Var], &[Index]),
        amount: &Linear,
    ) -> Solved<()> {
        let indices = &mut self.inference.indices;
        indices.multiply(rest, Rational::ONE, factors, &mut self.products)?;
        while let Some((monomial, ways)) = self.products.pop() {
            indices.budget.spend(2 * amount.work())?;
            demand.add(monomial, amount.scaled(&ways));
        }
        Ok(())
    }

    pub fn take(&mut self, demand: &mut Demand, var: Var) -> Solved<Vec<Term>> {
        self.spend(1 + demand.len() / 4)?;
        Ok(demand.take(var, &mut self.inference.indices))
    }

    /// What must be there before `block`, if `after` and `result` on its value must be left.
    pub fn block(
        &mut self,
        block: &'p Block,
        mut after: Demand,
        result: &[Term],
    ) -> Solved<Demand> {
        for term in result {
            self.demand(&mut after, term.rest, (&[block.result], &[term.index]), &term.amount)?;
        }
        self.inference.depth += 1;
        let mut learnt = Vec::new();
        for (position, statement) in block.statements.iter().enumerate() {
            let (var, form) = match statement {
                Statement::Unpack { source, fields } => (*source, (0, &fields[..])),
                Statement::Let { var, op: Op::Construct(constructor, fields), .. } => {
                    (*var, (*constructor, &fields[..]))
                }
                _ => continue,
            };
            if self.forms[var.at()].is_none() {
                self.forms[var.at()] = Some(form);
                learnt.push((position, var));
            }
        }
        for (position, statement) in block.statements.iter().enumerate().rev() {
            if let Some((_, var)) = learnt.pop_if(|(learnt_at, _)| *learnt_at == position) {
                self.forms[var.at()] = None;
            }
            self.statement(statement, &mut after)?;
        }
        self.inference.depth -= 1;
        Ok(after)
    }

    fn statement(&mut self, statement: &'p Statement, demand: &mut Demand) -> Solved<()> {
        let is_costed = self.rules.costs == Costs::All;
        let (var, op) = match statement {
            Statement::Tick { amount, .. } if is_costed => return self.tick(amount, demand),
            Statement::Charge { amount, .. } if is_costed => return self.charge(*amount, demand),
            Statement::Tick { .. } | Statement::Charge { .. } => return Ok(()),
            Statement::Unpack { source, fields } => return self.unpack(*source, 0, fields, demand),
            Statement::Let { var, op, .. } => (*var, op),
        };
        let ty = self.function.type_of(var);
        match op {
            Op::Construct(constructor, fields) => {
                self.construct(var, ty, *constructor, fields, demand)
            }
            Op::Call(callee, arguments) => self.call(var, *callee, arguments, demand),
            Op::Case(scrutinee, arms) => self.case(var, *scrutinee, arms, demand),
            Op::Fail(_) => {
                *demand = Demand::default();
                Ok(())
            }
            Op::Constant(constant) => self.constant(var, constant, demand),
            Op::Operator(operator, operands) if operands.len() == 2 && self.is_nat(operands[0]) => {
                self.arithmetic(var, *operator, operands[0], operands[1], demand)
            }
            Op::Operator(..) | Op::Primitive(..) | Op::Extern(..) | Op::Foreign(_) => {
                self.opaque(var, demand)
            }
        }
    }

    pub fn is_nat(&self, var: Var) -> bool {
        self.inference.program.types[self.function.type_of(var)].is(DataId::NAT)
    }

    /// Nothing is known about the value of `var`, so it carries no potential.
    pub fn opaque(&mut self, var: Var, demand: &mut Demand) -> Solved<()> {
        self.take(demand, var)?.iter().try_for_each(|term| self.forbid(&term.amount))
    }

    /// (M:Tick). Potential is never negative, so what is bounded is the high-water mark.
    fn tick(&mut self, amount: &Rational, demand: &mut Demand) -> Solved<()> {
        let mut needed = Linear::constant(amount.clone());
        if amount.is_negative() {
            needed.add(&demand.take_constant());
            let before = self.fresh();
            self.cover(&before, &needed)?;
            needed = before;
        }
        demand.add(Monomial::ONE, needed);
        Ok(())
    }

    /// (M:Cons), (M:Pair), (M:SumL) and their like: the demand on `var` moves to its fields.
    pub fn construct(
        &mut self,
        var: Var,
        ty: TypeId,
        constructor: usize,
        fields: &[Var],
        demand: &mut Demand,
    ) -> Solved<()> {
        for term in self.take(demand, var)? {
            for product in self.inference.indices.expand(ty, constructor, term.index)?.iter() {
                self.demand(demand, term.rest, (fields, product), &term.amount)?;
            }
        }
        Ok(())
    }
}
