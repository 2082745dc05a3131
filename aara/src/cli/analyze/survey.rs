//! Analyses a file or a folder, and gathers what is found.

use crate::api::{FunctionReport, Report};
use crate::base::{Diagnostic, Sources};
use crate::cli::{Status, output, rust};
use crate::driver::rust::{Analyser, Finding};
use crate::driver::workspace::{RustCrate, Workspace};
use crate::driver::{self, Analysis, Checked, Options, Purpose, Rejection};
use crate::front::load::Input;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde_json::Value;
use std::collections::BTreeSet;
use std::path::Path;

pub struct Survey {
    pub functions: Vec<FunctionReport>,
    pub diagnostics: Vec<Value>,
    pub status: Status,
    options: Options,
    /// A folder has too many functions to explain each that lacks a bound and needs none.
    is_folder: bool,
    /// Drawn only on a terminal.
    progress: ProgressBar,
}

impl Survey {
    /// Prints each diagnostic as it comes.
    pub fn of(path: &Path, options: Options) -> Result<Self, String> {
        let style = ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let mut survey = Self {
            functions: Vec::new(),
            diagnostics: Vec::new(),
            status: Status::Success,
            options,
            is_folder: path.is_dir(),
            progress: ProgressBar::new(0).with_style(style).with_finish(ProgressFinish::AndClear),
        };
        let name = path.display().to_string();
        if survey.is_folder {
            survey.folder(&Workspace::read(path)?)?;
        } else if rust::is_rust(path) {
            let read = RustCrate::file(path, name.clone());
            survey.rust(read.map_err(|cause| format!("cannot read {name:?}: {cause}"))?, &|file| {
                file.display().to_string()
            });
        } else {
            survey.raml(path, name)?;
        }
        survey.progress.finish_and_clear();
        Ok(survey)
    }

    pub fn is_folder(&self) -> bool {
        self.is_folder
    }

    fn folder(&mut self, workspace: &Workspace) -> Result<(), String> {
        for (position, target) in workspace.targets.iter().enumerate() {
            let (name, count) = (&target.name, workspace.targets.len());
            self.progress.set_message(format!("{name} ({} of {count})", position + 1));
            let earlier = self.functions.len();
            self.rust(RustCrate::whole(target, workspace)?, &|file| workspace.name_of(file));
            // A library and a binary may both declare a module.
            let own = self.functions.split_off(earlier);
            let place = |function: &FunctionReport| (function.file.clone(), function.line);
            let known: BTreeSet<_> = self.functions.iter().map(place).collect();
            self.functions
                .extend(own.into_iter().filter(|function| !known.contains(&place(function))));
        }
        workspace.programs.iter().try_for_each(|file| self.raml(file, workspace.name_of(file)))
    }

    fn raml(&mut self, file: &Path, name: String) -> Result<(), String> {
        let input = Input::file(file, name.clone());
        self.program(&input.map_err(|cause| format!("cannot read {name:?}: {cause}"))?);
        Ok(())
    }

    fn program(&mut self, input: &Input) {
        let checked = driver::check(input, None);
        self.add(&checked, &checked.analyse(Purpose::Report, self.options));
    }

    fn rust(&mut self, mut read: RustCrate, name_of: &dyn Fn(&Path) -> String) {
        self.add_input_problems(&read.diagnostics, &read.sources);
        let programs = read.raml_programs(name_of);
        self.progress.set_length(programs.len() as u64);
        for (done, program) in programs.into_iter().enumerate() {
            self.progress.set_position(done as u64);
            match program {
                Ok(input) => self.program(&input),
                Err(error) => self.add_input_problems(&[error], &read.sources),
            }
        }
        let view = read.take_view();
        let mut functions = view.in_view.clone();
        functions.retain(|&function| read.concerns(read.locate(view.function(function).span())));
        self.progress.set_length(functions.len() as u64);
        self.progress.set_position(0);
        let report = |finding: &Finding| {
            self.progress.inc(1);
            rust::report(finding, &view, &read)
        };
        let found = Analyser::new(&view, self.options, Purpose::Report).survey(&functions, &report);
        for (finding, report) in found {
            self.functions.push(report);
            self.add_finding(&finding, &read);
        }
    }

    fn add_finding(&mut self, finding: &Finding, read: &RustCrate) {
        self.status = self.status.max(rust::status(finding));
        let shown = finding.complaint.as_ref().filter(|own| own.is_error || !self.is_folder);
        if let Some(complaint) = shown.filter(|_| !finding.is_secondary) {
            self.add_diagnostics(&[complaint.located(&|span| read.locate(span))], &read.sources);
        }
    }

    fn add(&mut self, checked: &Checked, analysis: &Analysis) {
        self.add_input_problems(&checked.diagnostics, &checked.sources);
        let mut diagnostics = analysis.diagnostics();
        if self.is_folder {
            diagnostics
                .retain(|own| own.is_error() || analysis.warnings().any(|other| other == own));
        }
        self.add_diagnostics(&diagnostics, &checked.sources);
        self.functions.extend(Report::new(checked, analysis).functions);
        let statuses = analysis.reports.iter().map(|report| match &report.outcome {
            Ok(own) if own.complaint.as_ref().is_some_and(Diagnostic::is_error) => Status::Failure,
            Err(Rejection::Invalid(problem)) if !problem.is_error() => Status::Success,
            Err(Rejection::Invalid(_) | Rejection::Unchecked(_)) => Status::BadInput,
            Ok(_) => Status::Success,
        });
        self.status = statuses.fold(self.status, Status::max);
    }

    fn add_input_problems(&mut self, diagnostics: &[Diagnostic], sources: &Sources) {
        self.add_diagnostics(diagnostics, sources);
        if diagnostics.iter().any(Diagnostic::is_error) {
            self.status = Status::BadInput;
        }
    }

    fn add_diagnostics(&mut self, diagnostics: &[Diagnostic], sources: &Sources) {
        if !diagnostics.is_empty() {
            self.progress.suspend(|| output::diagnostics(diagnostics, sources));
            self.diagnostics.extend(output::diagnostics_json(diagnostics, sources));
        }
    }
}
