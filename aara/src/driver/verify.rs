//! Puts every bound of an analysis to the second check.

use super::{Analysis, Conclusion, Rejection};
use crate::analysis::bound::Bound;
use crate::analysis::verify::{Refuted, Tally, Verifier};
use crate::base::Diagnostic;
use crate::ir::Program;
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Verification {
    /// For each report, how many bounds were confirmed, or why one was not.
    pub outcomes: Vec<Result<usize, Diagnostic>>,
    pub tally: Tally,
}

/// One verifier for each program that a claim is about, by the program's address.
#[derive(Default)]
struct Verifiers<'p>(BTreeMap<*const Program, Verifier<'p>>);

impl Analysis {
    pub fn verify(&self) -> Verification {
        let mut verifiers = Verifiers::default();
        let outcomes = self.reports.iter().map(|report| match &report.outcome {
            Ok(conclusion) => verifiers.confirm(conclusion, &self.programs[&conclusion.metric()]),
            Err(_) => Ok(0),
        });
        let outcomes = outcomes.collect();
        let mut tally = Tally::default();
        verifiers.0.values().for_each(|verifier| tally += verifier.tally);
        Verification { outcomes, tally }
    }

    /// Rejects each function that has a bound that cannot be confirmed.
    pub(super) fn without_unconfirmed(mut self) -> Self {
        let Verification { outcomes, .. } = self.verify();
        for (report, outcome) in self.reports.iter_mut().zip(outcomes) {
            if let Err(error) = outcome {
                report.outcome = Err(Rejection::Invalid(error));
            }
        }
        self
    }
}

impl<'p> Verifiers<'p> {
    fn confirm(
        &mut self,
        conclusion: &'p Conclusion,
        lowered: &'p Program,
    ) -> Result<usize, Diagnostic> {
        let function = lowered.function(conclusion.root.function);
        for bound in conclusion.all_bounds() {
            self.confirm_bound(bound, lowered).map_err(|reason| {
                let message = format!("the bound of `{}` could not be confirmed", function.name);
                Diagnostic::error(function.span, message)
                    .note(format!("the analysis found `{}`, but {reason}", bound.closed))
                    .help("this is a bug in `aara`; do not rely on the bound, and please report it")
            })?;
        }
        Ok(conclusion.all_bounds().count())
    }

    fn confirm_bound(&mut self, bound: &'p Bound, lowered: &'p Program) -> Result<(), String> {
        if !bound.claims.iter().any(|claim| claim.input.terms == bound.exact.terms) {
            return Err("it recorded no annotated type for it".to_owned());
        }
        for claim in &bound.claims {
            let program = claim.program.as_deref().unwrap_or(lowered);
            let verifier = self.0.entry(program).or_insert_with(|| Verifier::new(program));
            verifier.confirm(claim).map_err(|Refuted(function)| {
                let name = &program.function(function).name;
                let callee =
                    if name.is_empty() { "a callee".to_owned() } else { format!("`{name}`") };
                format!("the typing rules do not give {callee} the type that this needs")
            })?;
        }
        Ok(())
    }
}
