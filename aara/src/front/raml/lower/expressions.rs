//! Expressions to statements. Under `steps` an expression costs what its let-normal form costs
//! in appendix B.2 of the paper; the comments name the rules.

use super::Lowered;
use super::body::Body;
use crate::base::Span;
use crate::front::raml::syntax::ast::Literal;
use crate::front::raml::typing::tree::{Expr, ExprKind};
use crate::ir::{Constant, DataId, DefId, Metric, Op, Operator, TypeId, Var};

impl Body<'_, '_> {
    pub fn definition(&mut self, id: DefId) -> Lowered<Var> {
        let typed = self.lowerer.typed;
        let definition = typed.definition(id);
        self.metric.take_if(|_| definition.is_adapter);
        for local in
            definition.parameters.iter().map(|p| p.local).chain(definition.captures.iter().copied())
        {
            let ty = self.resolve(typed.locals[local.at()].ty);
            let var = self.parameter(ty)?;
            self.bind(local, var);
        }
        self.expr(&definition.body)
    }

    /// A variable for `expr`: itself if it is one, or else one bound by (E:Let).
    pub fn operand(&mut self, expr: &Expr) -> Lowered<Var> {
        if let ExprKind::Local(local) = &expr.kind {
            return Ok(self.locals[local]);
        }
        self.steps(1);
        self.expr(expr)
    }

    pub fn operands(&mut self, exprs: &[Expr]) -> Lowered<Vec<Var>> {
        exprs.iter().map(|expr| self.operand(expr)).collect()
    }

    pub fn captures(&self, definition: DefId) -> Vec<Var> {
        self.lowerer
            .typed
            .definition(definition)
            .captures
            .iter()
            .map(|local| self.locals[local])
            .collect()
    }

    pub fn expr(&mut self, expr: &Expr) -> Lowered<Var> {
        let (ty, span) = (self.resolve(expr.ty), expr.span);
        let op = match &expr.kind {
            ExprKind::Local(local) => {
                self.steps(1); // (E:Var)
                return Ok(self.locals[local]);
            }
            ExprKind::Literal(literal) => return self.literal(literal, ty, span),
            ExprKind::Call { callee, instance, arguments } => {
                let mut arguments = self.operands(arguments)?;
                arguments.extend(self.captures(*callee));
                self.steps(1); // (E:App)
                let instance =
                    self.lowerer.instances.callee(*callee, instance.as_deref(), self.instance);
                Op::Call(self.lowerer.specialise(*callee, instance), arguments)
            }
            ExprKind::Apply(parts) => {
                let operands = self.operands(&parts[..])?;
                self.steps(1); // (E:App)
                Op::Call(self.lowerer.applier(self.type_of(operands[0]), span), operands)
            }
            ExprKind::Extern(id, arguments) => {
                let arguments = self.operands(arguments)?;
                self.steps(1); // (E:App)
                if self.lowerer.metric != Metric::Stack {
                    self.tick(&self.lowerer.typed.externs[id.at()].cost.constant, span);
                }
                Op::Extern(*id, arguments)
            }
            ExprKind::Operator(operator, operands) => {
                let value = self.operator(*operator, operands, ty, span)?;
                if *operator == Operator::DivideBoth {
                    self.cell(span);
                }
                return Ok(value);
            }
            ExprKind::Identity(comparison, operands) => {
                let operands = self.operands(operands)?;
                self.steps(1 + operands.len());
                return self.identity(*comparison, operands[0], operands[1], span);
            }
            ExprKind::Together(parts) => {
                let parts = self.operands(parts)?;
                self.steps(1 + parts.len());
                Op::Construct(0, parts)
            }
            ExprKind::Primitive(primitive, operands) => {
                return self.primitive(*primitive, operands, ty, span);
            }
            ExprKind::Lambda(definition) => {
                self.steps(1); // (E:Fun)
                return self.closure(*definition, ty, span);
            }
            ExprKind::Construct(constructor, fields) => {
                let fields = self.operands(fields)?;
                return self.construct(*constructor, fields, ty, span);
            }
            ExprKind::Record { base, positions, values } => {
                return self.record(base.as_deref(), positions, values, ty, span);
            }
            ExprKind::Field(record, position) => {
                let record = self.operand(record)?;
                self.steps(2); // (E:Case-Product), (E:Var)
                return Ok(self.unpack(record)?[*position]);
            }
            ExprKind::List(elements) => {
                let elements = self.operands(elements)?;
                let nil = self.construct(0, Vec::new(), ty, span);
                return elements.into_iter().rfold(nil, |tail, head| {
                    self.steps(1); // (E:Let), of the tail
                    self.construct(1, vec![head, tail?], ty, span)
                });
            }
            ExprKind::Let(local, parts) => {
                self.steps(1); // (E:Let)
                let value = self.expr(&parts[0])?;
                local.iter().for_each(|&local| self.bind(local, value));
                return self.expr(&parts[1]);
            }
            ExprKind::LetFunctions(count, body) => {
                self.steps(2 * count); // (E:Let), (E:Fun)
                return self.expr(body);
            }
            ExprKind::Match { id, scrutinee, arms } => {
                return self.lower_match(*id, scrutinee, arms, ty, span);
            }
            ExprKind::Tick(amount) => {
                if self.lowerer.metric == Metric::Ticks {
                    self.tick(amount, span);
                }
                Op::Construct(0, Vec::new())
            }
            ExprKind::Charge(amount) => {
                let amount = self.operand(amount)?;
                let is_externs = self.metric.is_none() && self.lowerer.metric != Metric::Stack;
                if is_externs || self.lowerer.metric == Metric::Ticks {
                    self.charge(amount, span);
                }
                Op::Construct(0, Vec::new())
            }
            ExprKind::Fail(message) => Op::Fail(message.clone()),
        };
        self.assign(op, ty, span)
    }

    /// (E:Unit) and (E:Nil) are free; (E:Sum), (E:Pair) and (E:Cons) cost 1, and 1 for each field.
    fn construct(
        &mut self,
        constructor: usize,
        fields: Vec<Var>,
        ty: TypeId,
        span: Span,
    ) -> Lowered<Var> {
        if !fields.is_empty() {
            self.steps(1 + fields.len());
        }
        self.allocate(constructor, fields, ty, span)
    }

    fn record(
        &mut self,
        base: Option<&Expr>,
        positions: &[usize],
        values: &[Expr],
        ty: TypeId,
        span: Span,
    ) -> Lowered<Var> {
        let mut fields = vec![Var(0); positions.len()];
        if let Some(base) = base {
            let base = self.operand(base)?;
            self.steps(1); // (E:Case-Product)
            fields = self.unpack(base)?;
        }
        for (value, &position) in self.operands(values)?.into_iter().zip(positions) {
            fields[position] = value;
        }
        self.construct(0, fields, ty, span)
    }

    /// Priced like a constructor.
    pub fn operator(
        &mut self,
        operator: Operator,
        operands: &[Expr],
        ty: TypeId,
        span: Span,
    ) -> Lowered<Var> {
        // `Rnat.of_int 5` is a way to write a literal, and a literal's size is known.
        if let (
            Operator::Convert,
            [Expr { kind: ExprKind::Literal(literal @ Literal::Whole(0..)), .. }],
        ) = (operator, operands)
            && self.lowerer.types()[ty].is(DataId::NAT)
        {
            return self.literal(literal, ty, span);
        }
        let operands = self.operands(operands)?;
        self.steps(1 + operands.len());
        match operator {
            Operator::Test(comparison) => self.test(comparison, operands[0], operands[1], span),
            Operator::Order => self.order(operands[0], operands[1], span),
            _ => self.assign(Op::Operator(operator, operands), ty, span),
        }
    }

    /// Type checking has made sure that a number is in range.
    pub fn literal(&mut self, literal: &Literal, ty: TypeId, span: Span) -> Lowered<Var> {
        let constant = match literal {
            Literal::Whole(value) if self.lowerer.types()[ty].is(DataId::NAT) => {
                Constant::Nat(*value as u64)
            }
            Literal::Whole(value) => Constant::Int(*value as i64),
            Literal::Decimal(text) => Constant::Float(text.parse().unwrap_or(f64::NAN)),
            Literal::Char(value) => Constant::Char(*value),
            Literal::Text(value) => Constant::Text(value.clone()),
        };
        self.assign(Op::Constant(constant), ty, span)
    }
}
