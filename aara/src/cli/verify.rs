//! `aara verify`.

use super::{Common, Outcome, Status, check, output, rust};
use crate::analysis::verify::Tally;
use crate::base::Diagnostic;
use crate::base::wording::counted;
use crate::driver::rust::Analyser;
use crate::driver::{self, Checked, Conclusion, Options, Purpose, Rejection};
use std::path::Path;

#[derive(clap::Args)]
pub struct Verify {
    #[command(flatten)]
    common: Common,
}

/// What has been found so far. Errors are printed as they come.
#[derive(Default)]
struct Audit {
    /// Each function's name, and what became of its bounds.
    verdicts: Vec<(String, String)>,
    confirmed: usize,
    unconfirmed: usize,
    tally: Tally,
    has_bad_input: bool,
}

impl Verify {
    pub(super) fn execute(&self) -> Outcome {
        let (file, options, mut audit) =
            (&self.common.file, self.common.options(), Audit::default());
        if rust::is_rust(file) {
            audit.rust(file, options)?;
        } else {
            audit.raml(&check(file, None)?, options);
        }
        output::print(&audit.report());
        // A bound that does not hold matters more than an error beside it.
        Ok(match audit {
            Audit { unconfirmed: 1.., .. } => Status::Failure,
            Audit { has_bad_input: true, .. } => Status::BadInput,
            _ => Status::Success,
        })
    }
}

impl Audit {
    fn raml(&mut self, checked: &Checked, options: Options) {
        let analysis = checked.analyse(Purpose::Report, options);
        let (verification, mut errors) = (analysis.verify(), Vec::new());
        self.has_bad_input |= checked.has_errors();
        self.tally += verification.tally;
        for (report, outcome) in analysis.reports.iter().zip(verification.outcomes) {
            self.add(&report.name.text, report.outcome.as_ref().ok(), outcome.is_ok());
            errors.extend(outcome.err());
            if let Err(Rejection::Invalid(error)) = &report.outcome
                && !errors.contains(error)
            {
                self.has_bad_input |= error.is_error();
                errors.push(error.clone());
            }
        }
        output::diagnostics(&errors, &checked.sources);
    }

    /// The file's `raml!` blocks, and then its functions.
    fn rust(&mut self, file: &Path, options: Options) -> Result<(), String> {
        let (read, view) = rust::read(file)?;
        let mut errors = Vec::new();
        for program in read.raml_programs(&|file| file.display().to_string()) {
            match program.map(|input| driver::check(&input, None)) {
                Ok(checked) => {
                    output::diagnostics(&checked.diagnostics, &checked.sources);
                    self.raml(&checked, options);
                }
                Err(error) => errors.push(error),
            }
        }
        self.has_bad_input |= read.diagnostics.iter().chain(&errors).any(Diagnostic::is_error);
        let mut analyser = Analyser::new(&view, options, Purpose::Report);
        for &function in &view.in_view {
            let finding = analyser.function(function);
            let verification = finding.proof.as_ref().map(|proof| proof.analysis.verify());
            let verification = verification.unwrap_or_default();
            self.tally += verification.tally;
            let error = verification.outcomes.into_iter().find_map(Result::err);
            self.add(&finding.name, finding.conclusion(), error.is_none());
            errors.extend(error.map(|error| error.at(read.locate(view.function(function).span()))));
            if let Some(complaint) = finding.complaint.filter(|_| finding.is_malformed) {
                self.has_bad_input = true;
                errors.push(complaint.located(&|span| read.locate(span)));
            }
        }
        output::diagnostics(&errors, &read.sources);
        Ok(())
    }

    fn add(&mut self, name: &str, conclusion: Option<&Conclusion>, is_confirmed: bool) {
        let bounds = conclusion.into_iter().flat_map(Conclusion::all_bounds);
        let bounds: Vec<String> = bounds.map(|bound| bound.closed.to_string()).collect();
        let verdict = if conclusion.is_none() {
            "not analysed".to_owned()
        } else if bounds.is_empty() {
            "no bound".to_owned()
        } else if is_confirmed {
            self.confirmed += bounds.len();
            format!("confirmed: {}", bounds.join("; "))
        } else {
            self.unconfirmed += 1;
            "NOT CONFIRMED".to_owned()
        };
        self.verdicts.push((name.to_owned(), verdict));
    }

    fn report(&self) -> String {
        let width = self.verdicts.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
        let lines =
            self.verdicts.iter().map(|(name, verdict)| format!("{name:width$}  {verdict}\n"));
        let doubts = match self.unconfirmed {
            0 => String::new(),
            count => format!(", and {count} not"),
        };
        format!(
            "{}\n{} confirmed{doubts}\n{} checked in {}; {} needed the exact solver",
            lines.collect::<String>(),
            counted(self.confirmed, "bound"),
            counted(self.tally.rows, "row"),
            counted(self.tally.programs, "linear program"),
            self.tally.fallbacks
        )
    }
}
