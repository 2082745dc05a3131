//! A match tries its patterns in order. The decision tree is consulted only for how many tests that
//! is deemed to take.

use super::operations::order;
use super::{Datum, Evaluated, Evaluator, Scope, Stopped};
use crate::front::raml::syntax::ast::Literal;
use crate::front::raml::typing::store::Type;
use crate::front::raml::typing::tree::{Arm, Decision, Expr, MatchId, Pattern, PatternKind, Slot};
use crate::ir::Comparison;
use crate::run::interpret::Value;
use std::cmp::Ordering;
use std::collections::BTreeMap;

impl<'t> Evaluator<'t> {
    /// The body to go on with. Its pattern's variables are added to `scope`.
    pub(super) fn choose_arm<'e>(
        &mut self,
        id: MatchId,
        value: &Datum,
        arms: &'e [Arm],
        scope: &mut Scope,
    ) -> Evaluated<&'e Expr> {
        let mut slots = BTreeMap::from([(0, value.clone())]);
        let mut after_guard = self.count_tests(&self.typed.decisions[id.at()], &mut slots);
        for (pattern, arm) in self.typed.patterns[id.at()].iter().zip(arms) {
            if !self.binds(pattern, value, scope) {
                continue;
            }
            let Some(guard) = &arm.guard else { return Ok(&arm.body) };
            let holds = self.operand(guard, scope)?.constructor() == 1;
            self.steps(1);
            if holds {
                return Ok(&arm.body);
            }
            after_guard = self.count_tests(after_guard, &mut slots);
        }
        Err(Stopped)
    }

    fn binds(&self, pattern: &Pattern, value: &Datum, scope: &mut Scope) -> bool {
        match &pattern.kind {
            PatternKind::Any => true,
            PatternKind::Bind(local, inner) => {
                scope.insert(*local, value.clone());
                self.binds(inner, value, scope)
            }
            PatternKind::Literal(literal) => self.equals(value, literal, pattern.ty),
            PatternKind::Range(first, last) => {
                matches!(value, Datum::Scalar(Value::Char(own)) if (first..=last).contains(&own))
            }
            PatternKind::Plus(inner, added) => {
                let smaller = value.whole().and_then(|n| u64::try_from(n - added).ok());
                smaller.is_some_and(|n| self.binds(inner, &Datum::Scalar(Value::Nat(n)), scope))
            }
            PatternKind::Constructor(constructor, fields) => {
                *constructor == value.constructor()
                    && fields
                        .iter()
                        .zip(&*value.fields())
                        .all(|(p, field)| self.binds(p, field, scope))
            }
            PatternKind::Or(either) => either.iter().any(|one| self.binds(one, value, scope)),
        }
    }

    fn equals(&self, value: &Datum, literal: &Literal, ty: Type) -> bool {
        match literal {
            Literal::Whole(whole) => value.whole() == Some(*whole),
            _ => order(value, &self.literal(literal, ty), &mut 0) == Some(Ordering::Equal),
        }
    }

    /// Charges for the tests up to an arm, and gives where its guard leads if it is false.
    fn count_tests(
        &mut self,
        mut decision: &'t Decision,
        slots: &mut BTreeMap<Slot, Datum>,
    ) -> &'t Decision {
        loop {
            decision = match decision {
                Decision::Missing | Decision::Take { otherwise: None, .. } => {
                    return &Decision::Missing;
                }
                Decision::Take { otherwise: Some(next), .. } => return next,
                Decision::Test { slot, comparison: Comparison::LessOrEqual, literal, outcomes } => {
                    let order = order(&slots[slot], &self.literal(literal, Type::CHAR), &mut 0);
                    &outcomes[usize::from(order == Some(Ordering::Greater))]
                }
                Decision::Test { slot, literal, outcomes, .. } => {
                    &outcomes[usize::from(!self.equals(&slots[slot], literal, Type::INT))]
                }
                Decision::Switch { slot, cases, default } => {
                    let value = slots[slot].clone();
                    match cases.iter().find(|case| case.constructor == value.constructor()) {
                        Some(case) => {
                            slots.extend((case.fields..).zip(value.fields().iter().cloned()));
                            &case.next
                        }
                        None => default.as_deref().unwrap_or(&Decision::Missing),
                    }
                }
            };
            self.steps(1);
        }
    }
}
