//! Why no bound was found, in the program's own terms, and what to do about it.
//!
//! The analysis only says that its constraints have no solution. So this module asks it narrower
//! questions, to find the function and the tick at fault, and then reads the cause off the shape
//! of that function's recursion.

mod blame;
mod causes;
mod flow;

pub use blame::{Share, blame};

use crate::analysis::bound::{Namer, Search, Stopped, search};
use crate::analysis::infer::{Costs, Inference};
use crate::analysis::inhpoly::{Judgement, Verdict};
use crate::analysis::lp::Unsolved;
use crate::base::limits::{DEGREE, WORK};
use crate::base::{Diagnostic, Sources, Span};
use crate::ir::{FnId, Metric, Role, Statement};

pub struct Failure<'a, 'p> {
    pub inference: &'a mut Inference<'p>,
    pub judgements: &'a [Judgement],
    pub sources: &'a Sources,
    pub function: FnId,
    pub namer: &'a Namer,
    pub metric: Metric,
    pub plan: Search,
    pub stopped: Stopped,
}

/// How many ticks are tried, one at a time.
const MOST_SITES: usize = 12;

impl Failure<'_, '_> {
    pub fn explain(mut self) -> Diagnostic {
        let function = self.inference.program.function(self.function);
        let headline = format!("no bound was found for `{}`", function.name);
        let error = |cause: &str| Diagnostic::error(function.span, format!("{headline}{cause}"));
        if self.stopped.cause == Unsolved::Rejected {
            return error(": the analysis rejected its own answer")
                .help("this is a bug in `aara`; please report it");
        }
        let limit = match self.stopped.cause {
            Unsolved::Exhausted => Some(WORK),
            _ => Some(DEGREE).filter(|_| self.plan.highest == DEGREE.most),
        };
        if limit.is_none()
            && let Some(error) = self.wrong_settings(&error)
        {
            return error;
        }
        let culprit = self.culprit();
        let is_guaranteed = self.judgements[self.function.at()].verdict() == Verdict::Guaranteed;
        let cause =
            causes::find(self.inference, self.judgements, culprit).filter(|_| !is_guaranteed);
        let reached = self.stopped.ruled_out.map_or(0, |degree| degree + 1);
        let mut diagnostic = match (&cause, limit) {
            (Some(cause), _) => cause.report(&headline, function.span, self.sources),
            (None, Some(limit)) => return error(&format!(": {limit} at degree {reached}")).help(limit.advice()),
            (None, None) => error("").help(
                "let every recursive call take a smaller part of a list, a tree or a `nat`; a loop can also \
                 draw on a list passed in as fuel",
            ),
        };
        if let Some((site, role)) = self.unpaid_cost(culprit) {
            diagnostic = diagnostic.related(site, role);
        }
        if let Some(limit) = limit {
            diagnostic =
                diagnostic.note(format!("the search stopped at degree {reached}, where {limit}"));
        } else if cause.is_none() || self.plan.open_ended && reached <= self.plan.further().highest
        {
            diagnostic = diagnostic.note(format!(
                "degrees up to {} were tried; `#[degree(n)]` tries more",
                reached - 1
            ));
        }
        diagnostic.note("`#[unbounded]` compiles a function without a bound")
    }

    /// A bound that other attributes would have found.
    fn wrong_settings(&mut self, error: &dyn Fn(&str) -> Diagnostic) -> Option<Diagnostic> {
        let (plan, ruled_out) = (self.plan, self.stopped.ruled_out.unwrap_or(0));
        let mut retry = |plan| search(self.inference, self.function, plan, self.namer, &[]).ok();
        let generous = |plan| Search { work: WORK.most / 8, ..plan };
        let tried = Search { highest: plan.highest.max(ruled_out), ..plan };
        if let Some(bound) = retry(generous(tried.further())) {
            let (degree, closed) = (bound.derived_at, &bound.closed);
            let error = error(&format!(" up to degree {}", tried.highest))
                .note(format!("at degree {degree} its bound is `{closed}`"));
            let nested = closed.degree() < degree;
            let error = if nested {
                error.note("in `#[degree]`, each level of nested data counts once")
            } else {
                error
            };
            return Some(error.help(format!("write `#[degree({degree})]`")));
        }
        let bound = plan
            .univariate
            .then(|| retry(generous(Search { univariate: false, open_ended: true, ..plan })))??;
        Some(
            error(" with `#[univariate]`, which cannot multiply the sizes of different values")
                .note(format!("without it, the bound is `{}`", bound.closed))
                .help("remove `#[univariate]`"),
        )
    }

    /// Whether `function` is known to have no bound on `costs`.
    fn is_unpayable(&mut self, function: FnId, costs: Costs) -> bool {
        let degree = self.stopped.ruled_out.unwrap_or(0).min(self.plan.highest);
        let rules = Search { costs, ..self.plan }.rules(degree, self.stopped.coarse);
        self.inference.annotation(function, rules) == Err(Unsolved::Infeasible)
    }

    /// The innermost function that has no bound although all it calls have.
    fn culprit(&mut self) -> FnId {
        let program = self.inference.program;
        self.inference.allow(self.plan.cheaply().work);
        let mut culprit = self.function;
        loop {
            let callees = program.group(culprit).flat_map(|member| &program.callees[member.at()]);
            let mut outside = callees
                .map(|&callee| FnId::new(callee))
                .filter(|&callee| !program.in_same_group(culprit, callee));
            match outside.find(|&callee| self.is_unpayable(callee, Costs::All)) {
                Some(callee) => culprit = callee,
                None => return culprit,
            }
        }
    }

    /// A tick that cannot be paid even when it is the only one.
    fn unpaid_cost(&mut self, culprit: FnId) -> Option<(Span, &'static str)> {
        let program = self.inference.program;
        let mut sites = Vec::new();
        for function in
            program.reachable([culprit]).into_iter().rev().map(|id| program.function(id))
        {
            function.body.walk(&mut |statement| match statement {
                Statement::Tick { site, .. } | Statement::Charge { site, .. }
                    if function.role != Role::Glue && !sites.contains(site) =>
                {
                    sites.push(*site)
                }
                _ => {}
            });
        }
        self.inference.allow(self.plan.cheaply().work);
        let is_only = sites.len() == 1;
        sites.retain(|&site| self.sources.is_users(site));
        let site = sites
            .into_iter()
            .take(MOST_SITES)
            .find(|&site| is_only || self.is_unpayable(culprit, Costs::Only(site)))?;
        Some((
            site,
            match self.metric {
                Metric::Ticks => "no bound was found on how often this runs",
                Metric::Steps => "no bound was found on the steps taken here",
                Metric::Heap => "no bound was found on how often this allocates",
                Metric::Stack => "no bound was found on how deeply this call nests",
            },
        ))
    }
}
