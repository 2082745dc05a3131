//! Decision trees to flat cases. Under `steps`, each test made is one (E:Case).

use super::Lowered;
use super::body::Body;
use crate::base::Span;
use crate::front::raml::typing::tree::{Arm, Decision, Expr, ExprKind, MatchId, Slot};
use crate::ir::{Op, Operator, TypeId, Var};
use std::collections::BTreeMap;

struct Match<'e> {
    arms: &'e [Arm],
    slots: BTreeMap<Slot, Var>,
    ty: TypeId,
    span: Span,
}

impl Body<'_, '_> {
    pub fn lower_match(
        &mut self,
        id: MatchId,
        scrutinee: &Expr,
        arms: &[Arm],
        ty: TypeId,
        span: Span,
    ) -> Lowered<Var> {
        let value = match &scrutinee.kind {
            // A quotient and remainder that are taken apart at once take no cell.
            ExprKind::Operator(operator @ Operator::DivideBoth, operands)
                if self.lowerer.typed.takes_apart(id) =>
            {
                self.steps(1);
                let pair = self.resolve(scrutinee.ty);
                self.operator(*operator, operands, pair, scrutinee.span)?
            }
            _ => self.operand(scrutinee)?,
        };
        let slots = BTreeMap::from_iter([(0, value)]);
        self.decide(&self.lowerer.typed.decisions[id.at()], &mut Match { arms, slots, ty, span })
    }

    fn decide(&mut self, decision: &Decision, within: &mut Match<'_>) -> Lowered<Var> {
        let span = within.span;
        match decision {
            Decision::Missing => {
                self.assign(Op::Fail("no arm of a `match` applies".to_owned()), within.ty, span)
            }
            Decision::Take { arm, bindings, otherwise } => {
                bindings.iter().for_each(|(local, slot)| self.bind(*local, within.slots[slot]));
                let Arm { guard, body: taken } = &within.arms[*arm];
                let (Some(guard), Some(otherwise)) = (guard, otherwise) else {
                    return self.expr(taken);
                };
                let holds = self.operand(guard)?;
                self.steps(1);
                self.branch(holds, span, &mut |body, holds| {
                    if holds { body.expr(taken) } else { body.decide(otherwise, within) }
                })
            }
            Decision::Test { slot, comparison, literal, outcomes } => {
                self.steps(1);
                let value = within.slots[slot];
                let literal = self.literal(literal, self.type_of(value), span)?;
                let holds = self.test(*comparison, value, literal, span)?;
                self.branch(holds, span, &mut |body, holds| {
                    body.decide(&outcomes[usize::from(!holds)], within)
                })
            }
            Decision::Switch { slot, cases, default } => {
                self.steps(1);
                let named = cases.iter().map(|case| Some(case.constructor));
                let constructors: Vec<_> = named.chain(default.iter().map(|_| None)).collect();
                self.case(within.slots[slot], &constructors, span, &mut |body, position, fields| {
                    let Some(case) = cases.get(position) else {
                        return body
                            .decide(default.as_deref().unwrap_or(&Decision::Missing), within);
                    };
                    within.slots.extend((case.fields..).zip(fields.iter().copied()));
                    body.decide(&case.next, within)
                })
            }
        }
    }
}
