//! Why no bound was found, or where a bound comes from, in the program's own terms.
//!
//! The analysis only says that its constraints have no solution. So this module puts narrower
//! questions to it, about altered copies of the program. It never affects a bound.
//!
//! | Modules | Job |
//! |---|---|
//! | `variant`, `calls` | Alter a copy, and find the way around it |
//! | `diagnosis`, `cause`, `wording` | Show a cause, hold it as data, and put it in words |
//! | `blame`, `hotspot` | Cost each site alone, and find the one that is responsible |

mod blame;
mod calls;
pub mod cause;
mod diagnosis;
mod hotspot;
mod variant;
pub mod wording;

pub use blame::{Share, blame};
pub use diagnosis::first_unpaid;
pub use hotspot::{Hotspot, hotspot};

use crate::analysis::bound::{Answer, Bound, Namer, Question, Search, Stopped};
use crate::analysis::infer::Inference;
use crate::analysis::inhpoly::{Judgement, Verdict};
use crate::analysis::lp::Unsolved;
use crate::base::limits::{DEGREE, WORK};
use crate::base::{Diagnostic, Sources, Span};
use crate::ir::{FnId, Metric, Statement};
use cause::Cause;
use diagnosis::{Diagnosis, diagnose};
use wording::Wording;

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

impl Failure<'_, '_> {
    /// The error, with its cause in the `words` of the source language.
    pub fn explain(mut self, words: &dyn Fn(&Cause) -> Wording) -> Diagnostic {
        let limit = match self.stopped.cause {
            Unsolved::Rejected => {
                let error = self.error(": the analysis rejected its own answer");
                return error.help("this is a bug in `aara`; please report it");
            }
            Unsolved::Exhausted => Some(WORK),
            Unsolved::Infeasible => Some(DEGREE).filter(|_| self.plan.highest == DEGREE.most),
        };
        if limit.is_none()
            && let Some(error) = self.too_low_a_degree().or_else(|| self.too_few_variables())
        {
            return error;
        }
        let Diagnosis { cause, unpaid } = match self.judgements[self.function.at()].verdict() {
            Verdict::Guaranteed => Diagnosis { cause: None, unpaid: None },
            _ => diagnose(self.inference, self.sources, self.function),
        };
        let reached = self.stopped.ruled_out.map_or(0, |degree| degree + 1);
        let way_out = "`#[unbounded]` compiles a function without a bound";
        let error = match (cause, limit) {
            (Some(cause), _) => self.report(words(&cause)).note(way_out),
            (None, Some(limit)) => {
                self.error(&format!(": {limit} at degree {reached}")).help(limit.advice())
            }
            (None, None) => {
                let tried =
                    format!("degrees up to {} were tried; `#[degree(n)]` tries more", reached - 1);
                self.error("").note(tried).help(way_out)
            }
        };
        let role = match self.metric {
            Metric::Ticks if unpaid.is_some_and(|site| self.is_charge(site)) => {
                "no bound was found on what this costs in all"
            }
            Metric::Ticks => "no bound was found on how often this runs",
            Metric::Steps => "no bound was found on the steps taken here",
            Metric::Heap => "no bound was found on how often this allocates",
            Metric::Stack => "no bound was found on how deep this nests",
        };
        unpaid.into_iter().fold(error, |error, site| error.related(site, role))
    }

    /// Whether the tick at `site` costs a size, and not a constant.
    fn is_charge(&self, site: Span) -> bool {
        let (program, mut found) = (self.inference.program, false);
        for id in program.reachable([self.function]) {
            program.function(id).body.walk(&mut |statement| {
                found |= matches!(statement, Statement::Charge { site: own, .. } if *own == site);
            });
        }
        found
    }

    fn error(&self, ending: &str) -> Diagnostic {
        let function = self.inference.program.function(self.function);
        let message = format!("no bound was found for `{}`{ending}", function.name);
        Diagnostic::error(function.span, message)
    }

    /// The error goes on the function's name if the cause is in another file.
    fn report(&self, Wording { summary, places, help }: Wording) -> Diagnostic {
        let mut error = self.error(&format!(": {summary}")).help(help);
        if let Some(&(first, _)) = places.first().filter(|(span, _)| span.file == error.span.file) {
            error = error.at(first);
        }
        for (span, role) in places {
            if span != error.span && error.related.iter().all(|(other, _)| *other != span) {
                error = error.related(span, role);
            }
        }
        error
    }

    /// The bound that another plan finds.
    fn retry(&mut self, plan: Search) -> Option<Bound> {
        let question = Question {
            function: self.function,
            namer: self.namer,
            plan: Search { work: WORK.most / 8, ..plan },
            constant_in: &[],
            contract: None,
            keeps_plain_sizes: true,
        };
        match question.answer(self.inference) {
            Answer::Bounded(bounds) | Answer::Breached(bounds, _) => Some(bounds.shown().clone()),
            Answer::Unbounded(_) => None,
        }
    }

    fn too_low_a_degree(&mut self) -> Option<Diagnostic> {
        let highest = self.plan.highest.max(self.stopped.ruled_out.unwrap_or(0));
        let Bound { derived_at: degree, closed, .. } =
            self.retry(Search { highest, ..self.plan }.further())?;
        let mut error = self
            .error(&format!(" up to degree {highest}"))
            .note(format!("at degree {degree} its bound is `{closed}`"));
        if closed.degree() < degree {
            error = error
                .note("in `#[degree]`, each level of nested data and each logarithm counts once");
        }
        Some(error.help(format!("write `#[degree({degree})]`")))
    }

    fn too_few_variables(&mut self) -> Option<Diagnostic> {
        let plan = Search { univariate: false, open_ended: true, ..self.plan };
        let bound = self.plan.univariate.then(|| self.retry(plan))??;
        let error = self
            .error(" with `#[univariate]`, which cannot multiply the sizes of different values")
            .note(format!("without it, the bound is `{}`", bound.closed));
        Some(error.help("remove `#[univariate]`"))
    }
}
