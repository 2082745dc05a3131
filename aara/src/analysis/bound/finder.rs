//! Finds all of a function's bounds: in the program as it was lowered, and in a copy with ghosts.

use super::ghosts::name_ghosts;
use super::objective::alternatives;
use super::several::Candidate;
use super::{Bound, Bounds, Contract, Growth, Namer, Search, Stopped, search};
use crate::analysis::infer::Inference;
use crate::analysis::lp::Unsolved;
use crate::analysis::numbers::{Ghost, Goal, ghosted};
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
    /// Whether a bound without ghosts, if there is one, fixes the list of sizes. Programs give
    /// values for those by position, so a better formula must not change it.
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

impl Question<'_> {
    pub fn answer(self, inference: &mut Inference<'_>) -> Answer {
        let mut findings = Findings::default();
        if !self.keeps_plain_sizes {
            findings.add_ghosted(inference.program, self);
        }
        let (mut stopped, mut anchor) = (None, None);
        if !findings.is_met() {
            stopped = findings.add(inference, self).err();
        }
        if self.keeps_plain_sizes {
            anchor = findings.candidates.iter().position(|candidate| candidate.meets);
            findings.add_ghosted(inference.program, self);
        }
        let (is_met, cause) = (findings.is_met(), findings.unproved);
        match Bounds::new(findings.candidates, anchor) {
            Some(bounds) if is_met => Answer::Bounded(bounds),
            Some(bounds) => Answer::Breached(bounds, cause.unwrap_or(Unsolved::Infeasible)),
            None => Answer::Unbounded(stopped.expect("the plain search has failed")),
        }
    }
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

    /// The slowest-growing bound that will do.
    fn best(&self) -> Option<&Bound> {
        let met = self.candidates.iter().filter(|candidate| candidate.meets);
        met.map(|met| &met.bound).min_by_key(|bound| bound.closed.growth())
    }

    fn add_ghosted(&mut self, program: &Program, question: Question<'_>) {
        let (goal, plan) = match self.best() {
            None => (Goal::First, question.plan),
            Some(best) if best.closed.growth() == Growth::default() => return,
            // There is a bound that will do, so a better one is worth only a little work.
            Some(best) => (Goal::Better, question.plan.only(best.derived_at).cheaply()),
        };
        let Some(copy) = ghosted(program, question.function, goal) else { return };
        let inference = &mut Inference::new(&copy.program);
        let Some((namer, claims)) = name_ghosts(inference, &copy, question.plan, question.namer)
        else {
            return;
        };
        let first = self.candidates.len();
        let own = Question { function: copy.function, namer: &namer, constant_in: &[], ..question };
        let reached = self.add(inference, Question { plan, ..own }).ok();
        // To inference a logarithm is a size like any other, so `log(n)^2` has a higher degree than `n`.
        let has_log = copy.ghosts.iter().any(|ghost| matches!(ghost, Ghost::Logarithm { .. }));
        let may_fall = |Growth { degree, logs }| degree > 0 && logs == 0;
        if let Some(degree) = reached.filter(|&degree| has_log && degree < question.plan.highest)
            && self.best().is_some_and(|best| may_fall(best.closed.growth()))
        {
            let _ = self.add(inference, Question { plan: plan.only(degree + 1).cheaply(), ..own });
        }
        for Candidate { bound, .. } in &mut self.candidates[first..] {
            let all = bound.claims.drain(..).chain(claims.iter().cloned());
            bound.claims = all.map(|claim| claim.about(copy.program.clone())).collect();
        }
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
