//! The search for the lowest degree that has a bound.

use super::objective::slowest_growing;
use super::{Bound, Namer};
use crate::analysis::infer::{Costs, Inference, Problem, Rules};
use crate::analysis::lp::{Linear, Solved, Unsolved};
use crate::analysis::potential::Indices;
use crate::base::limits::WORK;
use crate::ir::FnId;

/// Every function gets its full allowance of work up to this degree.
pub const USUAL_DEGREE: usize = 4;

/// Beyond that the search goes on to this degree, while it stays this cheap.
const FURTHEST_DEGREE: usize = 8;
const SPARE_WORK: usize = WORK.most / 40;

#[derive(Clone, Copy, Debug)]
pub struct Search {
    pub costs: Costs,
    pub univariate: bool,
    /// See [`Rules::thorough`].
    pub thorough: bool,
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
    /// Whether it came to counting constructors alike.
    pub coarse: bool,
    pub cause: Unsolved,
}

impl Search {
    pub fn new(costs: Costs, univariate: bool, highest: usize) -> Self {
        Self {
            costs,
            univariate,
            thorough: false,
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

    /// The same search at one degree.
    pub fn only(self, degree: usize) -> Self {
        Self { lowest: degree, highest: degree, open_ended: false, ..self }
    }

    /// The degrees beyond this search's.
    pub fn further(self) -> Self {
        Self { lowest: self.highest + 1, highest: FURTHEST_DEGREE, ..self.cheaply() }
    }

    pub fn rules(self, degree: usize, coarse: bool) -> Rules {
        Rules {
            costs: self.costs,
            degree,
            univariate: self.univariate,
            coarse,
            thorough: self.thorough,
        }
    }

    /// Makes `attempt` at each degree until one succeeds. Telling constructors apart gets a part
    /// of the work; if that runs out, the rest goes to counting them alike.
    pub fn run<T>(
        self,
        inference: &mut Inference<'_>,
        function: FnId,
        attempt: &mut dyn FnMut(&mut Inference<'_>, Rules) -> Solved<T>,
    ) -> Result<T, Stopped> {
        let mut reserve = if inference.has_choices[function.at()] { self.work / 4 * 3 } else { 0 };
        inference.allow(self.work - reserve);
        let (mut degree, mut coarse) = (self.lowest, false);
        let cause = loop {
            match (degree <= self.highest).then(|| attempt(inference, self.rules(degree, coarse))) {
                Some(Ok(found)) => return Ok(found),
                Some(Err(Unsolved::Infeasible)) => degree += 1,
                Some(Err(Unsolved::Exhausted)) if reserve > 0 => {
                    inference.allow(std::mem::take(&mut reserve));
                    coarse = true;
                }
                Some(Err(cause)) => break cause,
                None => break Unsolved::Infeasible,
            }
        };
        let stopped = Stopped { ruled_out: degree.checked_sub(1), coarse, cause };
        if !self.open_ended || cause != Unsolved::Infeasible {
            return Err(stopped);
        }
        let further = self.further().run(inference, function, attempt);
        further.map_err(|further| Stopped {
            ruled_out: further.ruled_out,
            coarse: coarse || further.coarse,
            cause,
        })
    }
}

/// The least bound at the lowest degree. If it can, it leaves out the sizes of the parameters that
/// are marked in `constant_in`.
pub fn search(
    inference: &mut Inference<'_>,
    function: FnId,
    plan: Search,
    namer: &Namer,
    constant_in: &[bool],
) -> Result<Bound, Stopped> {
    plan.run(inference, function, &mut |inference, rules| {
        let mut problem = inference.problem(function, rules, &[])?;
        // The degree of an index overrates a logarithm, and data that is only deep.
        let solve = |inference: &mut Inference<'_>, problem: &Problem| match namer.ghosts() {
            [] if !rules.thorough => inference.solve(problem),
            _ => slowest_growing(inference, problem, namer),
        };
        let mut annotation = solve(inference, &problem)?;
        let is_unwanted = |indices: &Indices<'_>, monomial| {
            let mut factors = indices.factors_of(monomial).into_iter();
            factors.any(|(parameter, index)| {
                constant_in.get(parameter.at()) == Some(&true) && indices.measure(index).degree > 0
            })
        };
        if annotation.iter().any(|(monomial, _)| is_unwanted(&inference.indices, *monomial)) {
            let unwanted = problem
                .inputs
                .iter()
                .filter(|(monomial, _)| is_unwanted(&inference.indices, *monomial));
            problem.rows.extend(unwanted.map(|(_, amount)| Linear::ZERO.minus(amount)));
            annotation = solve(inference, &problem).unwrap_or(annotation);
        }
        Bound::new(inference, function, rules, &annotation, namer)
    })
}
