//! Where a function's cost comes from: a bound for each of its ticks and calls alone.

use super::variant::Variant;
use crate::analysis::bound::{Answer, ClosedForm, Question};
use crate::analysis::infer::Inference;
use crate::base::Span;
use crate::ir::{FnId, Op, Program, Role, Statement};
use std::cmp::Reverse;
use std::collections::BTreeMap;

pub struct Share {
    pub site: Span,
    /// The function that the site is in.
    pub(super) function: FnId,
    /// `None` if this site alone has no bound.
    pub bound: Option<ClosedForm>,
}

/// The sites in the text of the question's function that cost anything, the dominant one first.
pub fn blame(program: &Program, question: Question<'_>) -> Vec<Share> {
    let share = |(site, function)| {
        let alone = Variant::new(program, question.function).with_costs_at(site);
        Share { site, function, bound: best_bound(alone, question) }
    };
    let mut shares: Vec<Share> = sites(program, question.function).into_iter().map(share).collect();
    shares.retain(|share| share.bound.as_ref().is_none_or(|closed| !closed.is_zero()));
    shares.sort_by_key(|share| share.bound.as_ref().map(|closed| Reverse(closed.at_scale())));
    shares
}

/// The slowest-growing bound of the variant's root, with the names and the plan of `question`.
pub(super) fn best_bound(variant: Variant<'_>, question: Question<'_>) -> Option<ClosedForm> {
    let (program, function) = variant.into_program();
    let question = Question { function, constant_in: &[], contract: None, ..question };
    match question.answer(&mut Inference::new(&program)) {
        Answer::Bounded(bounds) | Answer::Breached(bounds, _) => Some(bounds.best().closed.clone()),
        Answer::Unbounded(_) => None,
    }
}

fn sites(program: &Program, root: FnId) -> BTreeMap<Span, FnId> {
    let extent = program.function(root).extent;
    let mut sites = BTreeMap::new();
    for id in program.reachable([root]) {
        let within = program.function(id);
        // A mutually recursive partner cannot be costed apart, so its own sites stand for it.
        let is_own = |site: Span| extent.contains(site) || program.in_same_group(id, root);
        within.body.walk(&mut |statement| {
            let site = match *statement {
                Statement::Let { op: Op::Call(callee, _), span, .. } => {
                    let is_outside = !extent.contains(program.function(callee).span)
                        && !program.in_same_group(id, callee);
                    (is_outside && within.role != Role::Glue).then_some(span)
                }
                _ => statement.cost_site(),
            };
            sites.extend(site.filter(|&site| is_own(site)).map(|site| (site, id)));
        });
    }
    sites
}
