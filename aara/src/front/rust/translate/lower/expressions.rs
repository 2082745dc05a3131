//! The dispatch on an expression's form, and the forms that build or assign values.

use super::Lowerer;
use crate::base::limits::FUNCTION_SIZE;
use crate::front::rust::items::{FunctionId, FunctionKind};
use crate::front::rust::translate::Counting;
use crate::front::rust::translate::captures::captures;
use crate::front::rust::translate::flow::{Exit, Instruction, Slot, Source};
use crate::front::rust::translate::shapes::{Form, ShapeId};
use crate::front::rust::translate::sites::Activity;
use crate::front::rust::tree::{Amount, Arithmetic, ExprId, ExprKind, Literal};
use crate::front::rust::types::{Head, Mutability, Ty};

impl Lowerer<'_, '_> {
    pub(super) fn value(&mut self, expr: ExprId) -> Slot {
        let (body, ty) = (self.body(), self.type_of(expr));
        let span = body[expr].span;
        if self.flow.blocks.len() > FUNCTION_SIZE.most {
            self.refuse(span, FUNCTION_SIZE.to_string(), FUNCTION_SIZE.advice());
        }
        self.prepare(expr);
        self.check_drop_of(expr);
        match &body[expr].kind {
            _ if self.stop.is_some() => self.compute(&ty, Source::Unknown),
            ExprKind::Literal(literal) => self.literal(*literal, &ty),
            ExprKind::Constant(constant) => self.constant(*constant, &ty),
            ExprKind::Local(_)
            | ExprKind::Field(..)
            | ExprKind::Deref(_)
            | ExprKind::Unsize(_)
            | ExprKind::Element(..)
            | ExprKind::Unseen(..) => {
                let place = self.place(expr, Mutability::Shared);
                self.compute(&ty, Source::Copy(place))
            }
            ExprKind::Borrow(mutability, target) => {
                let place = self.place(*target, *mutability);
                self.borrow(place, &self.type_of(*target), *mutability)
            }
            ExprKind::Call(callee, arguments) => self.call(expr, callee, arguments, &ty),
            ExprKind::Invoke(callee, arguments) => self.invoke(span, *callee, arguments, &ty),
            ExprKind::Construct { variant, fields, base } => {
                self.construct(&ty, *variant, fields, *base)
            }
            ExprKind::Sequence(elements) => self.sequence(expr, elements, &ty),
            ExprKind::Closure(_) => self.closure(&ty),

            ExprKind::Not(operand) if *ty.head() != Head::Bool => self.forget(&[*operand], &ty),
            ExprKind::Not(_)
            | ExprKind::Compare(..)
            | ExprKind::And(..)
            | ExprKind::Or(..)
            | ExprKind::Let(..) => self.truth(expr),
            ExprKind::Negate(operand) => self.negate(*operand, &ty),
            ExprKind::Arithmetic(operator, left, right) if self.are_overloaded(*left, *right) => {
                let operands =
                    [*left, *right].map(|operand| (self.value(operand), self.type_of(operand)));
                self.overloaded(span, operator.method(), &operands, &ty)
            }
            ExprKind::Arithmetic(operator, left, right) => {
                self.pay_if_generic(span, *left);
                let (left, right) = (self.operand_value(*left), self.operand_value(*right));
                self.arithmetic(span, *operator, left, right, &ty)
            }
            ExprKind::Cast(operand) => self.cast(*operand, &ty),
            ExprKind::Assign(target, value) => {
                let value = self.value(*value);
                self.assign(*target, value)
            }
            ExprKind::Update(operator, target, operand) => {
                self.update(expr, *operator, *target, *operand)
            }

            ExprKind::Block(target, statements, value) => {
                self.statements(*target, statements, *value, &ty)
            }
            ExprKind::If(condition, then, otherwise) => {
                self.conditional(*condition, *then, *otherwise, &ty)
            }
            ExprKind::Match(scrutinee, arms) => self.matching(*scrutinee, arms, &ty),
            ExprKind::Loop(target, condition, inside) => {
                self.repeat(expr, *target, *condition, *inside, &ty)
            }
            ExprKind::For(target, pattern, source, inside) => {
                self.iterate(span, *target, *pattern, *source, *inside)
            }
            ExprKind::Break(target, value) => self.jump(self.frame().targets[target], *value),
            ExprKind::Continue(target) => self.jump(self.frame().next_rounds[target], None),
            ExprKind::Return(value) => self.jump(self.frame().returns, *value),
            ExprKind::Try(operand) => self.attempt(span, *operand, &ty),

            ExprKind::Format(format) => self.format(span, format, &ty),
            ExprKind::Panic => self.diverge(Exit::Fail),
            ExprKind::Tick(amount) => {
                self.at(span, |_| Activity::Price, |lowerer| lowerer.price(amount))
            }
            ExprKind::Charge(amount, call) => self.charge(span, *amount, *call),
            ExprKind::Forget(operands) => self.coerce_unseen(span, operands, &ty),
            ExprKind::Macro(name, operands) => self.unknown_macro(span, name, operands, &ty),
            ExprKind::Refused(refusal) => {
                self.refuse(refusal.span, &refusal.message, &refusal.help);
                self.compute(&ty, Source::Unknown)
            }
        }
    }

    fn literal(&mut self, literal: Literal, ty: &Ty) -> Slot {
        let source = match literal {
            Literal::Int(number) => Source::Number(number),
            Literal::Bool(truth) => Source::Truth(truth),
            Literal::Text(length) => Source::Copies(self.nothing(), self.natural(length)),
            Literal::Char(_) | Literal::Greatest | Literal::Other => Source::Unknown,
        };
        self.compute(ty, source)
    }

    /// A constant that is written out is followed. One that is computed is unknown.
    fn constant(&mut self, constant: FunctionId, ty: &Ty) -> Slot {
        const LARGEST: usize = 300;
        let is_data = |kind: &ExprKind| {
            use ExprKind::*;
            matches!(
                kind,
                Literal(_)
                    | Construct { .. }
                    | Sequence(_)
                    | Borrow(..)
                    | Deref(_)
                    | Unsize(_)
                    | Block(..)
                    | Negate(_)
            )
        };
        let body = self
            .view
            .body(constant)
            .filter(|_| matches!(self.view.function(constant).kind, FunctionKind::Constant));
        let Some(body) = body.filter(|body| {
            body.exprs.len() < LARGEST && body.exprs.iter().all(|expr| is_data(&expr.kind))
        }) else {
            return self.compute(ty, Source::Unknown);
        };
        let frame = self.frame_for(constant, body.clone(), Vec::new(), ty);
        self.expand(frame, &[], &[], |own| own.value(body.value()))
    }

    fn construct(
        &mut self,
        ty: &Ty,
        variant: usize,
        written: &[(usize, ExprId)],
        base: Option<ExprId>,
    ) -> Slot {
        let values: Vec<(usize, Slot)> =
            written.iter().map(|&(position, field)| (position, self.value(field))).collect();
        let base = base.map(|base| self.place(base, Mutability::Shared));
        let mut fields = Vec::new();
        for (position, field) in self.view.fields(ty, variant).iter().enumerate() {
            let given = values.iter().find(|(own, _)| *own == position).map(|&(_, value)| value);
            fields.push(given.unwrap_or_else(|| {
                let source = base.clone().map_or(Source::Unknown, |base| {
                    Source::Copy(self.field(base, ty, variant, position))
                });
                self.compute(field, source)
            }));
        }
        self.assemble(ty, variant, fields)
    }

    pub(super) fn assemble(&mut self, ty: &Ty, variant: usize, fields: Vec<Slot>) -> Slot {
        let source = match (self.shared.shapes.form(ty), &fields[..]) {
            (Form::Wrapper(_), [only]) => Source::Copy((*only).into()),
            _ => Source::Construct(variant, fields),
        };
        self.compute(ty, source)
    }

    fn sequence(&mut self, expr: ExprId, elements: &[ExprId], ty: &Ty) -> Slot {
        let all = self.compute(&ty.arguments()[0].clone().slice(), Source::Empty);
        for &element in elements {
            let element = self.value(element);
            self.emit(Instruction::Put(all.into(), element));
        }
        if !matches!(ty.head(), Head::Array(_)) {
            let (length, name) = (self.natural(elements.len()), "vec!".to_owned());
            self.at(
                self.body()[expr].span,
                |_| Activity::Operation { name, subject: None, repair: None },
                |lowerer| lowerer.pay(length),
            );
        }
        self.compute(ty, Source::Copy(all.into()))
    }

    fn closure(&mut self, ty: &Ty) -> Slot {
        let mut held = Vec::new();
        for capture in captures(self.view, ty) {
            let place = self.local(capture.local);
            held.push(self.borrow(
                place,
                &capture.ty,
                if capture.is_borrowed { Mutability::Mutable } else { Mutability::Shared },
            ));
        }
        self.compute(ty, Source::Construct(0, held))
    }

    fn truth(&mut self, expr: ExprId) -> Slot {
        self.either(
            ShapeId::BOOL,
            |lowerer, otherwise| lowerer.condition(expr, otherwise),
            |lowerer| lowerer.compute_as(ShapeId::BOOL, Source::Truth(true)),
            |lowerer| lowerer.compute_as(ShapeId::BOOL, Source::Truth(false)),
        )
    }

    fn assign(&mut self, target: ExprId, value: Slot) -> Slot {
        if let ExprKind::Local(local) = self.body()[target].kind {
            self.initialise(local, Source::Copy(value.into()));
        } else {
            let place = self.place(target, Mutability::Mutable);
            self.emit(Instruction::Store(place, value));
        }
        self.nothing()
    }

    fn update(
        &mut self,
        expr: ExprId,
        operator: Arithmetic,
        target: ExprId,
        operand: ExprId,
    ) -> Slot {
        let (operand, ty) = (self.operand_value(operand), self.type_of(target));
        self.pay_if_generic(self.body()[expr].span, target);
        let place = self.place(target, Mutability::Mutable);
        let old = self.compute(&ty, Source::Copy(place.clone()));
        let (operator, operand) = if operator == Arithmetic::ShiftLeft && self.doubles_safely(expr)
        {
            (Arithmetic::Multiply, (self.natural(2), ty.clone()))
        } else {
            (operator, operand)
        };
        let new =
            self.arithmetic(self.body()[expr].span, operator, (old, ty.clone()), operand, &ty);
        self.emit(Instruction::Store(place, new));
        self.nothing()
    }

    fn price(&mut self, amount: &Amount) -> Slot {
        let is_counted = self.counting == Counting::Ticks;
        match amount {
            Amount::Constant(text) if is_counted => self
                .emit(Instruction::Price(text.clone(), self.site.expect("each cost has a site"))),
            Amount::Constant(_) => {}
            Amount::Computed(amount) => {
                let (amount, _) = self.operand_value(*amount);
                if is_counted {
                    self.tick(amount);
                }
            }
        }
        self.nothing()
    }
}
