//! From input annotations to bounds that people can read, declare and evaluate.
//!
//! | Modules | Job |
//! |---|---|
//! | `places`, `sizes`, `names` | What a size is, and what it is called |
//! | `form`, `order`, `compare` | Formulas in sizes, and two ways to compare them |
//! | `closed`, `objective`, `search` | One bound, in one program |
//! | `contract` | A declared bound |
//! | `ghosts`, `finder`, `several` | All of a function's bounds, with ghosts and without |
//! | `time` | The work that ticks do not count |

mod closed;
mod compare;
mod contract;
mod finder;
mod form;
mod ghosts;
mod names;
mod objective;
mod order;
mod places;
mod search;
mod several;
mod sizes;
mod time;

pub use compare::is_at_most;
pub use contract::Contract;
pub use finder::{Answer, Question};
pub use form::{ClosedForm, Growth};
pub use names::Namer;
pub use order::Order;
pub use places::{LENGTH, Place, Step, is_sequence, picks_of_length};
pub use search::{Search, Stopped, USUAL_DEGREE, search};
pub use several::Bounds;
pub use sizes::{Affine, Kind, Quantity, Size, slopes};
pub use time::{Ticks, outgrows, untimed_work};

use crate::analysis::infer::{Claim, Inference, Rules};
use crate::analysis::lp::Solved;
use crate::analysis::potential::{Monomial, ResourcePolynomial};
use crate::base::Rational;
use crate::ir::FnId;

/// One bound on a function's cost: `exact <= sharp <= closed` on all arguments.
#[derive(Clone, Debug)]
pub struct Bound {
    /// The inferred annotation of the parameters and then of the ghosts.
    pub exact: ResourcePolynomial,
    /// The value of each ghost.
    pub ghosts: Vec<ClosedForm>,
    sharp: ClosedForm,
    /// The formula that people see.
    pub closed: ClosedForm,
    /// The degree of the type system in which it was derived.
    pub derived_at: usize,
    /// The annotated types that it rests on, its own first.
    pub claims: Vec<Claim>,
}

impl Bound {
    fn new(
        inference: &mut Inference<'_>,
        function: FnId,
        rules: Rules,
        annotation: &[(Monomial, Rational)],
        namer: &Namer,
    ) -> Solved<Self> {
        let claim = inference.claim(function, rules, annotation, &[]);
        let sharp = closed::closed_form(&claim.input, namer, &mut inference.indices)?;
        Ok(Self {
            exact: claim.input.clone(),
            ghosts: namer.ghosts().to_vec(),
            closed: sharp.tidied(),
            sharp,
            derived_at: rules.degree,
            claims: vec![claim],
        })
    }

    /// Whether it was derived in the program as it was lowered, without ghosts.
    pub fn is_plain(&self) -> bool {
        self.claims[0].program.is_none()
    }

    /// Whether it needs neither ghosts nor the thorough rules.
    pub fn is_usual(&self) -> bool {
        self.is_plain() && !self.rules().thorough
    }

    fn rules(&self) -> Rules {
        self.claims[0].rules
    }
}

#[cfg(test)]
mod tests;
