//! The error for a contract that was not proved.

use crate::analysis::bound::{Bounds, Contract, Question};
use crate::analysis::explain::{Hotspot, hotspot};
use crate::analysis::lp::Unsolved;
use crate::base::limits::WORK;
use crate::base::{Diagnostic, Sources};
use crate::ir::Program;

/// A function whose bounds all exceed its contract.
pub struct Breach<'a> {
    pub program: &'a Program,
    pub question: Question<'a>,
    pub contract: &'a Contract,
    pub bounds: &'a Bounds,
    /// Why the search for a bound that meets it ended.
    pub cause: Unsolved,
}

impl Breach<'_> {
    /// The call or tick that is responsible.
    pub fn hotspot(&self) -> Option<Hotspot> {
        hotspot(self.program, self.question, &|share| !self.contract.admits(share))
    }

    pub fn error(&self, hotspot: Option<&Hotspot>, sources: &Sources) -> Diagnostic {
        let name = &self.program.function(self.question.function).name;
        let (contract, best) = (self.contract, &self.bounds.best().closed);
        let (mut error, passing) = if contract.is_order() {
            let order = best.order();
            let message =
                format!("`{name}` is declared {contract}, but the best bound found is {order}");
            (Diagnostic::error(contract.span, message), order.to_string())
        } else {
            let message = format!("the declared bound of `{name}` was not proved");
            let error = Diagnostic::error(contract.span, message)
                .note(format!("declared: {contract}"))
                .note(format!("inferred: {best}"));
            (error, best.to_string())
        };
        if let Some(hotspot) = hotspot {
            error = pointing_at(hotspot, error, sources);
        }
        if self.cause == Unsolved::Exhausted {
            error = error.note(WORK.to_string());
        }
        error.help(format!("make `{name}` cheaper, or write `#[bound({passing})]`"))
    }
}

/// Moves a complaint about a contract to `hotspot`, if that is in the user's own text.
pub fn pointing_at(hotspot: &Hotspot, complaint: Diagnostic, sources: &Sources) -> Diagnostic {
    if !sources.is_users(hotspot.site) {
        return complaint;
    }
    let declared = complaint.span;
    complaint
        .at(hotspot.site)
        .related(declared, "the bound is declared here")
        .note(hotspot.describe())
}
