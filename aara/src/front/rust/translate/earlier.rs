//! The tests and statements that lie on every way to an expression.

use crate::front::rust::translate::outline::Outline;
use crate::front::rust::tree::{ExprId, ExprKind, PatternId, Statement};

#[derive(Clone, Copy)]
pub enum Earlier {
    Test(ExprId, bool),
    Matched(ExprId, PatternId),
    Statement(ExprId),
}

impl Outline<'_> {
    /// What has happened on every way to `expr`, the latest first, and whether `expr` may run several
    /// times since. It ends at the closure that `expr` is in.
    pub fn earlier(&self, expr: ExprId) -> Vec<(Earlier, bool)> {
        let (mut all, mut is_repeated) = (Vec::new(), false);
        for (outer, inner) in self.around(expr) {
            let mut found = Vec::new();
            match &self.body[outer].kind {
                ExprKind::Closure(_) => break,
                &ExprKind::If(test, then, _) if inner != test => {
                    self.outcomes(test, inner == then, &mut found)
                }
                &ExprKind::And(test, _) | &ExprKind::Loop(_, Some(test), _) if inner != test => {
                    self.outcomes(test, true, &mut found)
                }
                &ExprKind::Or(test, _) if inner != test => self.outcomes(test, false, &mut found),
                ExprKind::Match(place, arms) => {
                    for arm in arms.iter().filter(|arm| arm.body == inner) {
                        arm.guard
                            .into_iter()
                            .for_each(|guard| self.outcomes(guard, true, &mut found));
                        found.push(Earlier::Matched(*place, arm.pattern));
                    }
                }
                ExprKind::Block(_, statements, _) => {
                    let is_before = |own: &&Statement| match **own {
                        Statement::Let { value, otherwise, .. } => {
                            value != Some(inner) && otherwise != Some(inner)
                        }
                        Statement::Expr(own) => own != inner,
                    };
                    let before: Vec<ExprId> = statements
                        .iter()
                        .take_while(is_before)
                        .filter_map(Statement::value)
                        .collect();
                    for statement in before.into_iter().rev() {
                        match self.body[statement].kind {
                            ExprKind::If(test, then, None) if self.leaves(then) => {
                                self.outcomes(test, false, &mut found)
                            }
                            _ => found.push(Earlier::Statement(statement)),
                        }
                    }
                }
                _ => {}
            }
            all.extend(found.into_iter().map(|earlier| (earlier, is_repeated)));
            is_repeated |= self.repeats(outer, inner);
        }
        all
    }

    fn outcomes(&self, test: ExprId, holds: bool, found: &mut Vec<Earlier>) {
        match (&self.body[test].kind, holds) {
            (&ExprKind::Not(inner), _) => self.outcomes(inner, !holds, found),
            (&ExprKind::And(a, b), true) | (&ExprKind::Or(a, b), false) => {
                [b, a].into_iter().for_each(|part| self.outcomes(part, holds, found))
            }
            (&ExprKind::Let(pattern, place), true) => found.push(Earlier::Matched(place, pattern)),
            _ => found.push(Earlier::Test(test, holds)),
        }
    }

    /// Whether `expr` never comes to its end.
    pub fn leaves(&self, expr: ExprId) -> bool {
        match &self.body[expr].kind {
            ExprKind::Block(None, statements, value) => {
                value.or_else(|| statements.last()?.value()).is_some_and(|last| self.leaves(last))
            }
            kind => matches!(
                kind,
                ExprKind::Break(..) | ExprKind::Continue(_) | ExprKind::Return(_) | ExprKind::Panic
            ),
        }
    }
}
