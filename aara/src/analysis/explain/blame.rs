//! Where a function's cost comes from: a bound for each of its ticks and calls alone.

use crate::analysis::bound::{ClosedForm, Namer, Search, search};
use crate::analysis::infer::{Costs, Inference};
use crate::base::Span;
use crate::ir::{FnId, Op, Role, Statement};
use std::cmp::Reverse;
use std::collections::BTreeSet;

pub struct Share {
    pub site: Span,
    /// `None` if this site alone has no bound.
    pub bound: Option<ClosedForm>,
}

/// The sites in `function`'s text that cost anything, the dominant one first.
pub fn blame(
    inference: &mut Inference<'_>,
    function: FnId,
    plan: Search,
    namer: &Namer,
) -> Vec<Share> {
    let program = inference.program;
    let extent = program.function(function).extent;
    let mut sites = BTreeSet::new();
    for id in program.reachable([function]) {
        let within = program.function(id);
        within.body.walk(&mut |statement| match statement {
            // A mutually recursive partner cannot be costed apart, so its own sites stand for it.
            Statement::Tick { site, .. } | Statement::Charge { site, .. }
                if extent.contains(*site) || program.in_same_group(id, function) =>
            {
                sites.insert(*site);
            }
            Statement::Let { op: Op::Call(callee, _), span, .. } => {
                let is_outside = !extent.contains(program.function(*callee).span)
                    && !program.in_same_group(id, *callee);
                if is_outside
                    && within.role != Role::Glue
                    && (extent.contains(*span) || program.in_same_group(id, function))
                {
                    sites.insert(*span);
                }
            }
            _ => {}
        });
    }
    let share = |site| {
        let found =
            search(inference, function, Search { costs: Costs::Only(site), ..plan }, namer, &[]);
        Share { site, bound: found.ok().map(|bound| bound.closed) }
    };
    let mut shares: Vec<Share> = sites.into_iter().map(share).collect();
    shares.retain(|share| share.bound.as_ref().is_none_or(|closed| !closed.is_zero()));
    shares.sort_by_key(|share| share.bound.as_ref().map(|closed| Reverse(closed.at_scale())));
    shares
}
