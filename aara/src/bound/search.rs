//! The search for the lowest degree that has a bound.

use super::closed::closed_form;
use super::{Bound, Namer};
use crate::base::limits::WORK;
use crate::infer::{Costs, Inference, Rules};
use crate::ir::FnId;
use crate::lp::{Solved, Unsolved};

/// Every function gets its full allowance of work up to this degree.
pub const USUAL_DEGREE: usize = 4;

/// Beyond that the search goes on to this degree, while it stays this cheap.
const FURTHEST_DEGREE: usize = 8;
const SPARE_WORK: usize = WORK.most / 40;

#[derive(Clone, Copy, Debug)]
pub struct Search {
    pub costs: Costs,
    pub univariate: bool,
    /// The degrees to try in earnest.
    pub lowest: usize,
    pub highest: usize,
    /// Whether to go on from there while that is cheap.
    pub open_ended: bool,
    pub work: usize,
}

/// Where a search ended without a bound.
#[derive(Clone, Copy, Debug)]
pub struct Stopped {
    /// The highest degree that was ruled out, if any was.
    pub ruled_out: Option<usize>,
    pub cause: Unsolved,
}

impl Search {
    pub fn new(costs: Costs, univariate: bool, highest: usize) -> Self {
        Self {
            costs,
            univariate,
            lowest: highest.min(1),
            highest,
            open_ended: false,
            work: WORK.most,
        }
    }

    /// The same search on a small allowance, to answer a question about a failure.
    pub fn cheaply(self) -> Self {
        Self { work: SPARE_WORK, open_ended: false, ..self }
    }

    /// The degrees beyond this search's.
    pub fn further(self) -> Self {
        Self { lowest: self.highest + 1, highest: FURTHEST_DEGREE, ..self.cheaply() }
    }

    pub fn rules(self, degree: usize) -> Rules {
        Rules { costs: self.costs, degree, univariate: self.univariate }
    }
}

pub fn search(
    inference: &mut Inference<'_>,
    function: FnId,
    plan: Search,
    namer: &Namer,
) -> Result<Bound, Stopped> {
    inference.indices.budget.left = plan.work;
    let mut ruled_out = plan.lowest.checked_sub(1);
    for degree in plan.lowest..=plan.highest {
        match bound_at(inference, function, plan.rules(degree), namer) {
            Ok(bound) => return Ok(bound),
            Err(Unsolved::Infeasible) => ruled_out = Some(degree),
            Err(cause) => return Err(Stopped { ruled_out, cause }),
        }
    }
    let stopped = |ruled_out| Stopped { ruled_out, cause: Unsolved::Infeasible };
    if !plan.open_ended {
        return Err(stopped(ruled_out));
    }
    search(inference, function, plan.further(), namer).map_err(|further| stopped(further.ruled_out))
}

fn bound_at(
    inference: &mut Inference<'_>,
    function: FnId,
    rules: Rules,
    namer: &Namer,
) -> Solved<Bound> {
    let annotation = inference.annotation(function, rules)?;
    let exact = inference.indices.spell_polynomial(&annotation);
    let closed = closed_form(&exact, namer, &mut inference.indices)?;
    Ok(Bound { exact, closed, derived_at: rules.degree })
}
