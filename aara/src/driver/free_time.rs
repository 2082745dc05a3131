//! Tells where a bound in ticks is no bound on time, because a loop has no `tick`.

use super::Conclusion;
use crate::analysis::bound::{
    Answer, Bound, ClosedForm, Question, Search, Ticks, USUAL_DEGREE, outgrows, search,
    untimed_work,
};
use crate::analysis::infer::{Costs, Inference};
use crate::analysis::lp::Unsolved;
use crate::base::{Diagnostic, Sources};
use crate::ir::{Function, Program, Statement};
use std::fmt;

/// What is known of the loops that a function's ticks do not count, if they may take longer.
#[derive(Clone, Debug)]
pub enum FreeTime {
    GrowsFaster(ClosedForm),
    Unbounded,
    /// The search for a bound on them ran out of work.
    Unknown,
}

impl fmt::Display for FreeTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "This does not bound its running time: {}.", self.finding())
    }
}

impl FreeTime {
    pub fn finding(&self) -> String {
        match self {
            Self::GrowsFaster(time) => {
                format!("loops without a `tick` may take `{}`", time.order())
            }
            Self::Unbounded => "no bound was found on loops without a `tick`".to_owned(),
            Self::Unknown => "loops without a `tick` were too intricate to bound".to_owned(),
        }
    }
}

/// Looks at the free loops of functions that have been bounded in `program`, whose cost is ticks.
pub fn add(program: &Program, conclusions: Vec<&mut Conclusion>, sources: &Sources) {
    let refunds = |function: &Function| function.ticks(|amount, _| amount.is_negative());
    let refunds = program.transitively(refunds, |all, one| *all |= one);
    let bounded = conclusions.into_iter().filter(|conclusion| conclusion.bound.is_some());
    let (refunding, others): (Vec<_>, Vec<_>) =
        bounded.partition(|conclusion| refunds[conclusion.root.function.at()]);
    for (ticks, conclusions) in [(Ticks::Count, others), (Ticks::MayBeRefunded, refunding)] {
        if conclusions.is_empty() {
            continue;
        }
        let untimed = untimed_work(program, ticks);
        let has_work = untimed.transitively(has_cost, |all, one| *all |= one);
        let mut clock = Clock { inference: Inference::new(&untimed), sources };
        for conclusion in conclusions {
            if has_work[conclusion.root.function.at()] {
                clock.examine(conclusion);
            }
        }
    }
}

fn has_cost(function: &Function) -> bool {
    let mut found = false;
    function.body.walk(&mut |statement| found |= Statement::cost_site(statement).is_some());
    found
}

struct Clock<'a> {
    inference: Inference<'a>,
    sources: &'a Sources,
}

impl Clock<'_> {
    fn examine(&mut self, conclusion: &mut Conclusion) {
        let Some(cost) = conclusion.bound.as_ref().map(|bounds| bounds.shown()) else { return };
        let (function, namer, settings) =
            (conclusion.root.function, &conclusion.namer, &conclusion.settings);
        // A contract is relied on, so it is worth more work to find out what it leaves open.
        let contract = settings.bound.as_ref().filter(|_| settings.metric.is_none());
        let plan = Search::new(Costs::All, false, USUAL_DEGREE.max(cost.derived_at));
        let plan = if contract.is_some() { plan } else { plan.cheaply() };
        let plan = Search { open_ended: true, ..plan };
        let is_covered = |time: &Bound| !outgrows(&time.closed, &cost.closed);
        let first_try = Search { highest: cost.derived_at.max(1), open_ended: false, ..plan };
        if search(&mut self.inference, function, first_try, namer, &[])
            .is_ok_and(|t| is_covered(&t))
        {
            return;
        }
        let question = Question {
            function,
            namer,
            plan,
            constant_in: &[],
            contract: None,
            keeps_plain_sizes: true,
        };
        let (free_time, time) = match question.answer(&mut self.inference) {
            Answer::Bounded(all) | Answer::Breached(all, _) => {
                if all.all().iter().any(is_covered) {
                    return;
                }
                (FreeTime::GrowsFaster(all.best().closed.clone()), Some(all.best().clone()))
            }
            Answer::Unbounded(stopped) if stopped.cause == Unsolved::Infeasible => {
                (FreeTime::Unbounded, None)
            }
            Answer::Unbounded(_) => (FreeTime::Unknown, None),
        };
        if let Some(contract) = contract.filter(|_| conclusion.complaint.is_none()) {
            let name = &self.inference.program.function(function).name;
            let message = format!(
                "the declared bound of `{name}` counts only ticks: {}",
                free_time.finding()
            );
            let warning = Diagnostic::error(contract.span, message);
            let _ = (time, self.sources);
            conclusion.warnings.push(warning.into_warning().help(
                "write `#[metric(steps)]` to bound the running time, or `#[metric(ticks)]` if only ticks matter",
            ));
        }
        conclusion.free_time = Some(free_time);
    }
}
