//! Finds all of a function's bounds: in the program as it was lowered, and in a copy with ghosts.

use super::ghosts::name_ghosts;
use super::objective::alternatives;
use super::several::Candidate;
use super::{Bound, Bounds, Contract, Growth, Namer, Search, Stopped, search};
use crate::analysis::infer::Inference;
use crate::analysis::lp::Unsolved;
use crate::analysis::numbers::{Gain, Ghost, Ghosted, Goal, ghosted};
use crate::base::limits::DEGREE;
use crate::ir::{FnId, Program};

#[derive(Clone, Copy)]
pub struct Question<'a> {
    pub function: FnId,
    pub namer: &'a Namer,
    pub plan: Search,
    /// The parameters whose sizes a bound should leave out if it can.
    pub constant_in: &'a [bool],
    pub contract: Option<&'a Contract>,
    /// Whether a bound by the usual rules and without ghosts, if there is one, fixes the list of
    /// sizes. Programs give values for those by position, so a better formula must not change it.
    pub keeps_plain_sizes: bool,
}

pub enum Answer {
    /// They meet the contract, if there is one.
    Bounded(Bounds),
    /// None meets the contract; the search for one that does ended for this reason.
    Breached(Bounds, Unsolved),
    /// Where the search without ghosts ended.
    Unbounded(Stopped),
}

impl<'a> Question<'a> {
    /// Asks for whichever bounds grow slowest.
    pub fn new(function: FnId, namer: &'a Namer, plan: Search) -> Self {
        Self { function, namer, plan, constant_in: &[], contract: None, keeps_plain_sizes: false }
    }

    pub fn answer(self, inference: &mut Inference<'_>) -> Answer {
        let mut findings = Findings::default();
        let (mut stopped, mut anchor) = (None, None);
        if self.keeps_plain_sizes {
            stopped = findings.add(inference, self).err();
            anchor = findings.candidates.iter().position(|candidate| candidate.meets);
        }
        // The copy with ghosts has all that the program has, so it needs no second opinion.
        let goal = if findings.is_met() { Goal::Better } else { Goal::First };
        let copy = findings.copy(inference.program, self, goal);
        let copy = copy.filter(|copy| copy.gain != Gain::Little || stopped.is_none());
        let mut is_settled = copy.as_ref().is_some_and(|copy| findings.add_ghosted(copy, self));
        if is_settled
            && findings.candidates.is_empty()
            && copy.is_some_and(|copy| copy.gain == Gain::Counters)
            && let Some(copy) = ghosted(inference.program, self.function, Goal::Thorough)
        {
            // It seldom helps, and where it does not, the user is waiting for an error.
            let plan = Search { work: self.plan.work / 8, open_ended: false, ..self.plan };
            findings.add_ghosted(&copy, Self { plan, ..self });
        }
        if !is_settled
            && self.suits_thorough_rules(inference)
            && let Some(plan) = findings.plan_for_more(Search { thorough: true, ..self.plan })
        {
            is_settled = is_conclusive(findings.add(inference, Self { plan, ..self }));
        }
        if !self.keeps_plain_sizes && !findings.is_met() {
            // If all is settled, this only tells an explanation where to look.
            let plan = if is_settled { self.plan.cheaply() } else { self.plan };
            stopped = findings.add(inference, Self { plan, ..self }).err();
        }
        let answer = findings.into_answer(anchor);
        answer.unwrap_or_else(|| Answer::Unbounded(stopped.expect("the plain search has failed")))
    }

    /// The answer if the copy with ghosts gives a bound.
    pub fn answer_with_ghosts(self, program: &Program) -> Option<Answer> {
        let mut findings = Findings::default();
        let copy = ghosted(program, self.function, Goal::First);
        findings.add_ghosted(&copy.filter(|copy| copy.gain != Gain::Little)?, self);
        findings.into_answer(None)
    }

    /// A declared degree counts each level of nested data, and the thorough rules do not.
    fn suits_thorough_rules(&self, inference: &Inference<'_>) -> bool {
        let parameters = inference.program.function(self.function).parameter_types();
        let is_flat = || parameters.iter().all(|&ty| inference.indices.nesting(ty) <= 1);
        (self.plan.open_ended || is_flat()) && inference.may_gain(self.function)
    }
}

/// Whether a search ended with a bound, or with the knowledge that it can find none.
fn is_conclusive<T>(outcome: Result<T, Stopped>) -> bool {
    outcome.err().is_none_or(|stopped| stopped.cause == Unsolved::Infeasible)
}

/// What has been found so far.
#[derive(Default)]
struct Findings {
    candidates: Vec<Candidate>,
    /// Why a search for an annotation that meets the contract was cut short.
    unproved: Option<Unsolved>,
}

impl Findings {
    fn is_met(&self) -> bool {
        self.candidates.iter().any(|candidate| candidate.meets)
    }

    fn into_answer(self, anchor: Option<usize>) -> Option<Answer> {
        let is_met = self.is_met();
        let bounds = Bounds::new(self.candidates, anchor)?;
        Some(match self.unproved {
            _ if is_met => Answer::Bounded(bounds),
            cause => Answer::Breached(bounds, cause.unwrap_or(Unsolved::Infeasible)),
        })
    }

    /// The slowest-growing bound that will do.
    fn best(&self) -> Option<&Bound> {
        let met = self.candidates.iter().filter(|candidate| candidate.meets);
        met.map(|met| &met.bound).min_by_key(|bound| bound.closed.growth())
    }

    /// How much of `plan` is still worth carrying out. Once there is a bound that will do, a better
    /// one gets only a little work, at the degree where that was found.
    fn plan_for_more(&self, plan: Search) -> Option<Search> {
        let Some(best) = self.best() else { return Some(plan) };
        let degree = if plan.thorough { best.closed.degree().max(1) } else { best.derived_at };
        (best.closed.growth() > Growth::default()).then(|| plan.only(degree).cheaply())
    }

    /// The copy with ghosts, if that is still worth making.
    fn copy(&self, program: &Program, question: Question<'_>, goal: Goal) -> Option<Ghosted> {
        self.plan_for_more(question.plan).and_then(|_| ghosted(program, question.function, goal))
    }

    /// Tells whether the search in `copy` was conclusive.
    fn add_ghosted(&mut self, copy: &Ghosted, question: Question<'_>) -> bool {
        let inference = &mut Inference::new(&copy.program);
        let own = Question { function: copy.function, constant_in: &[], ..question };
        let plan = Search { thorough: own.suits_thorough_rules(inference), ..question.plan };
        let Some((namer, claims)) = name_ghosts(inference, copy, plan, question.namer) else {
            return false;
        };
        let (own, first) = (Question { namer: &namer, plan, ..own }, self.candidates.len());
        let has_log = copy.ghosts.iter().any(|ghost| matches!(ghost, Ghost::Logarithm(_)));
        let mut is_settled = self.add_in_copy(inference, own, has_log);
        if !is_settled && plan.thorough && !self.is_met() {
            is_settled =
                self.add_in_copy(inference, Question { plan: question.plan, ..own }, has_log);
        }
        for Candidate { bound, .. } in &mut self.candidates[first..] {
            let all = bound.claims.drain(..).chain(claims.iter().cloned());
            bound.claims = all.map(|claim| claim.about(copy.program.clone())).collect();
        }
        is_settled
    }

    fn add_in_copy(
        &mut self,
        inference: &mut Inference<'_>,
        question: Question<'_>,
        has_log: bool,
    ) -> bool {
        let Some(plan) = self.plan_for_more(question.plan) else { return true };
        // Halving turns `(a*b)^2` into `a*b*log(a*b)`, which is found sooner.
        let lowest = if has_log { plan.lowest.min(plan.lowest / 2 + 1) } else { plan.lowest };
        // It is also worth more work than other improvements.
        let work = if has_log { plan.work.max(question.plan.work / 8) } else { plan.work };
        let plan = Search { lowest, work, ..plan };
        let outcome = self.add(inference, Question { plan, ..question });
        // To inference a logarithm is a size like any other, so `log(n)^2` has a higher degree than `n`.
        let may_fall = |Growth { degree, logs }| has_log && degree > 0 && logs == 0;
        if let Ok(degree) = outcome
            && degree < question.plan.highest
            && self.best().is_some_and(|best| may_fall(best.closed.growth()))
        {
            let _ =
                self.add(inference, Question { plan: plan.only(degree + 1).cheaply(), ..question });
        }
        is_conclusive(outcome)
    }

    /// Adds the least bound in one program, then one that meets the contract, then alternatives.
    /// Tells the degree at which the least was found.
    fn add(
        &mut self,
        inference: &mut Inference<'_>,
        question: Question<'_>,
    ) -> Result<usize, Stopped> {
        let Question { function, namer, plan, constant_in, contract, .. } = question;
        let least = search(inference, function, plan, namer, constant_in);
        self.consider(least.iter().cloned(), contract);
        // Where the search finds nothing, only a declared degree can lead further.
        let is_worthwhile = |contract: &&Contract| least.is_ok() || !contract.is_order();
        if let Some(contract) = contract.filter(|_| !self.is_met()).filter(is_worthwhile) {
            let highest = if plan.open_ended { DEGREE.most } else { plan.highest };
            let work = plan.work / if least.is_ok() { 2 } else { 4 };
            let plan = Search { highest, work, ..plan };
            match contract.prove(inference, function, plan, namer, least.as_ref().ok()) {
                Ok(bound) => self.candidates.push(Candidate { bound, meets: true }),
                Err(stopped) if stopped.cause == Unsolved::Infeasible => {}
                Err(stopped) => self.unproved = Some(stopped.cause),
            }
        }
        let least = least?;
        inference.allow(plan.cheaply().work);
        self.consider(alternatives(inference, &least, namer), contract);
        Ok(least.derived_at)
    }

    fn consider(&mut self, bounds: impl IntoIterator<Item = Bound>, contract: Option<&Contract>) {
        for mut bound in bounds {
            let meets = contract.is_none_or(|contract| contract.fit(&mut bound));
            self.candidates.push(Candidate { bound, meets });
        }
    }
}
