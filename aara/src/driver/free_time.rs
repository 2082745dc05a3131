//! Tells where a bound in ticks is no bound on time, because a loop has no `tick`.

use super::Conclusion;
use super::breach::pointing_at;
use crate::analysis::bound::{
    Answer, Bound, Bounds, ClosedForm, Question, Search, Stopped, Ticks, USUAL_DEGREE, outgrows,
    search, untimed_work,
};
use crate::analysis::explain::hotspot;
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
        let Some(cost) = conclusion.bound.as_ref().map(Bounds::shown) else { return };
        let (function, settings) = (conclusion.root.function, &conclusion.settings);
        let contract = settings.bound.as_ref().filter(|_| settings.metric.is_none());
        let plan = Search::new(Costs::All, false, USUAL_DEGREE.max(cost.derived_at));
        // A contract is relied on, so it is worth more work to find out what it leaves open.
        let plan = if contract.is_some() { plan } else { plan.cheaply() };
        let question =
            Question::new(function, &conclusion.namer, Search { open_ended: true, ..plan });
        let Some(free_time) = self.free_time(question, cost) else { return };
        if let Some(contract) = contract.filter(|_| conclusion.complaint.is_none()) {
            let program = self.inference.program;
            let (name, finding) = (&program.function(function).name, free_time.finding());
            let message = format!("the declared bound of `{name}` counts only ticks: {finding}");
            let mut warning = Diagnostic::error(contract.span, message).into_warning().help(
                "write `#[metric(steps)]` to bound the running time, \
                 or `#[metric(ticks)]` if only ticks matter",
            );
            if let Some(hotspot) = hotspot(program, question, &|time| outgrows(time, &cost.closed))
            {
                warning = pointing_at(&hotspot, warning, self.sources);
            }
            conclusion.warnings.push(warning);
        }
        conclusion.free_time = Some(free_time);
    }

    /// `None` if the free loops are shown to grow no faster than `cost`.
    fn free_time(&mut self, question: Question<'_>, cost: &Bound) -> Option<FreeTime> {
        let is_covered = |time: &Bound| !outgrows(&time.closed, &cost.closed);
        // Most often one search, at the degree of the cost, settles it.
        let plan = question.plan.only(cost.derived_at.max(1));
        let first = search(&mut self.inference, question.function, plan, question.namer, &[]);
        if first.is_ok_and(|time| is_covered(&time)) {
            return None;
        }
        match question.answer(&mut self.inference) {
            Answer::Bounded(all) | Answer::Breached(all, _) => {
                let is_faster = !all.all().iter().any(is_covered);
                is_faster.then(|| FreeTime::GrowsFaster(all.best().closed.clone()))
            }
            Answer::Unbounded(Stopped { cause: Unsolved::Infeasible, .. }) => {
                Some(FreeTime::Unbounded)
            }
            Answer::Unbounded(_) => Some(FreeTime::Unknown),
        }
    }
}
