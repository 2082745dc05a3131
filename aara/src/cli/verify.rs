//! `aara verify`.

use super::{Common, Outcome, Status, at_least, check, output};
use crate::base::Diagnostic;
use crate::base::wording::counted;
use crate::driver::verify::Verification;
use crate::driver::{Purpose, Rejection, Report};

#[derive(clap::Args)]
pub struct Verify {
    #[command(flatten)]
    common: Common,
}

impl Verify {
    pub(super) fn execute(&self) -> Outcome {
        let checked = check(&self.common.file, None)?;
        let analysis = checked.analyse(Purpose::Report, self.common.options());
        let verification = analysis.verify();
        let (mut errors, mut lines, mut status) = (Vec::new(), Vec::new(), Status::Success);
        let names = analysis.reports.iter().map(|report| report.name.text.chars().count());
        let width = names.max().unwrap_or(0);
        for (report, outcome) in analysis.reports.iter().zip(&verification.outcomes) {
            lines.push(format!("{:width$}  {}", report.name.text, verdict(report, outcome)));
            if let Err(error) = outcome {
                errors.push(error.clone());
                status = status.max(Status::Failure);
            }
            if let Err(Rejection::Invalid(error)) = &report.outcome {
                errors.extend((!errors.contains(error)).then(|| error.clone()));
                status = Status::BadInput;
            }
        }
        lines.push(summary(&verification));
        output::diagnostics(&errors, &checked.sources);
        output::print(&lines.join("\n"));
        at_least(status, &checked)
    }
}

fn verdict(report: &Report, outcome: &Result<usize, Diagnostic>) -> String {
    match (&report.outcome, outcome) {
        (Err(_), _) => "not analysed".to_owned(),
        (_, Err(_)) => "NOT CONFIRMED".to_owned(),
        (_, Ok(0)) => "no bound".to_owned(),
        (Ok(conclusion), Ok(_)) => {
            let bounds = conclusion.all_bounds().map(|bound| bound.closed.to_string());
            format!("confirmed: {}", bounds.collect::<Vec<_>>().join("; "))
        }
    }
}

fn summary(Verification { outcomes, tally }: &Verification) -> String {
    let doubts = match outcomes.iter().filter(|outcome| outcome.is_err()).count() {
        0 => String::new(),
        count => format!(", and {count} not"),
    };
    format!(
        "\n{} confirmed{doubts}\n{} checked in {}; {} needed the exact solver",
        counted(outcomes.iter().flatten().sum(), "bound"),
        counted(tally.rows, "row"),
        counted(tally.programs, "linear program"),
        tally.fallbacks
    )
}
