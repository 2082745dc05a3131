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
        let question = Question { keeps_plain_sizes: true, ..question };
        let Some(free_time) = self.free_time(question, cost, contract.is_some()) else { return };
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

    /// `None` if the free loops are shown to grow no faster than `cost`. Every function pays for
    /// this, so one search has the last word unless there is reason to doubt it.
    fn free_time(
        &mut self,
        question: Question<'_>,
        cost: &Bound,
        is_relied_on: bool,
    ) -> Option<FreeTime> {
        let Question { function, namer, plan, .. } = question;
        let is_covered = |time: &Bound| !outgrows(&time.closed, &cost.closed);
        let (lowest, thorough) = (cost.closed.degree().max(1), self.inference.may_gain(function));
        let plan = Search { lowest, thorough, open_ended: false, ..plan };
        let answer = match search(&mut self.inference, function, plan, namer, &[]) {
            Ok(time) if is_covered(&time) => return None,
            _ if is_relied_on => question.answer(&mut self.inference),
            Ok(time) if time.closed.degree() > cost.closed.degree() + cost.closed.growth().logs => {
                return Some(FreeTime::GrowsFaster(time.closed));
            }
            // Another bound of that degree, or a logarithm, may be covered.
            Ok(_) => question.answer(&mut self.inference),
            Err(stopped) if stopped.cause == Unsolved::Infeasible => {
                let with_ghosts = question.answer_with_ghosts(self.inference.program);
                with_ghosts.unwrap_or(Answer::Unbounded(stopped))
            }
            Err(stopped) => Answer::Unbounded(stopped),
        };
        match answer {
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
