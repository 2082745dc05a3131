//! The pipeline from text to a report on each function. Both front ends start here.

#[cfg(feature = "api")]
mod alone;
mod breach;
mod conclude;
mod free_time;
#[cfg(feature = "api")]
pub mod run;
#[cfg(feature = "rust")]
pub mod rust;
#[cfg(feature = "verify")]
pub mod verify;
#[cfg(feature = "cli")]
pub mod workspace;

pub use conclude::{Concluder, Interest, Subject};
pub use free_time::FreeTime;

use crate::analysis::bound::{Bound, Bounds, Namer, Question, Search};
use crate::analysis::explain::cause::Cause;
use crate::analysis::explain::{Share, blame};
use crate::analysis::inhpoly::Verdict;
use crate::base::limits::DEGREE;
use crate::base::wording::did_you_mean;
use crate::base::{Diagnostic, Sources};
use crate::front::load::{Export, Input, load};
use crate::front::raml::lower::{Lowerer, Root};
use crate::front::raml::syntax::ast::{Header, Machine, Name, Settings};
use crate::front::raml::typing::tree::{Broken, Typed};
use crate::ir::{DefId, ExternId, Metric, Program};
use std::collections::{BTreeMap, BTreeSet};

/// Settings that prevail over a program's attributes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub(crate) metric: Option<Metric>,
    pub(crate) degree: Option<usize>,
    pub(crate) univariate: bool,
    /// Whether to leave a missing bound unexplained, which is far quicker.
    pub(crate) is_curt: bool,
    /// Whether a function gets only a small part of the usual work.
    pub(crate) is_brief: bool,
}

impl Options {
    /// Counts `metric`. A declared bound is checked only under the metric it was declared for.
    #[must_use]
    pub fn metric(self, metric: Metric) -> Self {
        Self { metric: Some(metric), ..self }
    }

    /// Tries no degree above `degree`, nor above the limit on degrees.
    #[must_use]
    pub fn degree(self, degree: usize) -> Self {
        Self { degree: Some(degree.min(DEGREE.most)), ..self }
    }

    /// Uses the univariate type system for every function.
    #[must_use]
    pub fn univariate(self) -> Self {
        Self { univariate: true, ..self }
    }
}

/// What a program was written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Raml,
    /// It has been translated, and its `BOUND`s are the formulas that grow slowest.
    Rust,
}

/// A program that has been read and type-checked, as far as it can be.
pub struct Checked {
    pub sources: Sources,
    pub typed: Typed,
    pub machines: Vec<Machine>,
    pub diagnostics: Vec<Diagnostic>,
    pub language: Language,
    /// The paths that it imports, in the order that routes count them.
    pub imports: Vec<Name>,
    pub export: Option<Export>,
    defaults: Settings,
}

pub fn check(input: &Input, call: Option<&str>) -> Checked {
    let mut loaded = load(input, call);
    let typed = crate::front::raml::typing::check(
        &loaded.prelude,
        &loaded.pieces,
        loaded.call.as_ref(),
        &mut loaded.diagnostics,
    );
    loaded.diagnostics.sort_by_key(|diagnostic| diagnostic.span);
    Checked {
        sources: loaded.sources,
        typed,
        machines: loaded.machines,
        diagnostics: loaded.diagnostics,
        language: Language::Raml,
        imports: loaded.imports,
        export: loaded.export,
        defaults: loaded.settings,
    }
}

/// Who the analysis is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// Every function and the main expression, whether or not it needs a bound.
    Report,
    /// What Rust will see. In a file, everything is public.
    Compile { all_public: bool },
}

pub struct Analysis {
    pub programs: BTreeMap<Metric, Program>,
    pub reports: Vec<Report>,
}

pub struct Report {
    pub name: Name,
    pub header: Header,
    /// Whether a later definition hides it.
    pub is_shadowed: bool,
    pub outcome: Result<Conclusion, Rejection>,
}

/// Why a function could not be analysed at all.
pub enum Rejection {
    /// The error is among [`Checked::diagnostics`].
    Unchecked(Broken),
    Invalid(Diagnostic),
}

pub struct Conclusion {
    pub definition: DefId,
    pub root: Root,
    pub settings: Settings,
    pub namer: Namer,
    pub bound: Option<Bounds>,
    /// Why there is no bound, or which attribute does not hold. An error unless a bound is optional.
    pub complaint: Option<Diagnostic>,
    /// The cause that the complaint names, for a front end that has other words for it.
    pub cause: Option<Cause>,
    /// Whether the complaint only follows from one about a callee.
    pub is_secondary: bool,
    /// Set if the bound is in ticks, and loops without one may take longer.
    pub free_time: Option<FreeTime>,
    /// What is worth knowing although the function has a bound.
    pub warnings: Vec<Diagnostic>,
    pub verdict: Verdict,
    /// Why the verdict is not `Guaranteed`.
    pub reason: Option<Diagnostic>,
    /// For each parameter, whether the judgement has the time depend on its size.
    pub polynomial_in: Vec<bool>,
    pub trusts: Trust,
}

/// What a bound takes on trust.
#[derive(Clone, Debug, Default)]
pub struct Trust {
    pub externs: BTreeSet<ExternId>,
    /// That the functions passed in cost nothing.
    pub unknown_functions: bool,
}

impl Conclusion {
    /// Every bound that anything uses.
    pub fn all_bounds(&self) -> impl Iterator<Item = &Bound> {
        self.bound.iter().flat_map(Bounds::all)
    }

    pub fn metric(&self) -> Metric {
        self.settings.metric.unwrap_or_default()
    }
}

impl Checked {
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    pub fn settings(&self, header: &Header, options: Options) -> Settings {
        let mut settings = header.settings.or(&self.defaults);
        if options.metric.is_some_and(|metric| metric != settings.metric.unwrap_or_default()) {
            (settings.metric, settings.bound) = (options.metric, None);
        }
        settings.degree = options.degree.or(settings.degree);
        settings.univariate |= options.univariate;
        settings.unbounded = settings.unbounded.filter(|_| settings.bound.is_none());
        settings
    }

    pub fn is_higher_order(&self, definition: DefId) -> bool {
        self.typed.parameter_types(definition).iter().any(|&ty| self.typed.holds_functions(ty))
    }

    /// How much a bound on this function matters. `None` if it is not to be analysed at all.
    fn interest(
        &self,
        header: &Header,
        definition: DefId,
        settings: &Settings,
        purpose: Purpose,
    ) -> Option<Interest> {
        let is_compiling = matches!(purpose, Purpose::Compile { .. });
        let is_public =
            header.visibility.is_some() || purpose == Purpose::Compile { all_public: true };
        let is_optional =
            !is_public && self.is_higher_order(definition) && settings.bound.is_none();
        match settings.unbounded {
            _ if is_compiling && is_optional && settings.inhpoly.is_none() => None,
            Some(_) if is_compiling => Some(Interest::None),
            Some(_) => Some(Interest::Quiet),
            None if is_optional => Some(Interest::Curious),
            None => Some(Interest::Required),
        }
    }

    pub fn analyse(&self, purpose: Purpose, options: Options) -> Analysis {
        let mut reports = Vec::new();
        let mut lowerers: BTreeMap<Metric, (Lowerer<'_>, Vec<(usize, Subject)>)> = BTreeMap::new();
        for (report, definition) in self.candidates(purpose) {
            if let Some(definition) = definition {
                let settings = self.settings(&report.header, options);
                let Some(interest) = self.interest(&report.header, definition, &settings, purpose)
                else {
                    continue;
                };
                let is_curt = options.is_curt && interest == Interest::Required;
                let interest = if is_curt { Interest::Quiet } else { interest };
                let metric = settings.metric.unwrap_or_default();
                let (lowerer, subjects) = lowerers
                    .entry(metric)
                    .or_insert_with(|| (Lowerer::new(&self.typed, metric), Vec::new()));
                let root = lowerer.root(definition);
                subjects.push((reports.len(), Subject { definition, root, settings, interest }));
            }
            reports.push(report);
        }
        let mut programs = BTreeMap::new();
        for (metric, (lowerer, subjects)) in lowerers {
            let program = lowerer.finish();
            let mut concluder = Concluder::new(self, &program);
            concluder.work /= if options.is_brief { 10 } else { 1 };
            for (position, subject) in subjects {
                reports[position].outcome = concluder.conclude(subject).map_err(Rejection::Invalid);
            }
            if metric == Metric::Ticks && self.language == Language::Raml {
                let all = reports.iter_mut().filter_map(|report| report.outcome.as_mut().ok());
                let own = all.filter(|conclusion| conclusion.metric() == metric);
                free_time::add(&program, own.collect(), &self.sources);
            }
            programs.insert(metric, program);
        }
        let analysis = Analysis { programs, reports };
        #[cfg(feature = "verify")]
        if matches!(purpose, Purpose::Compile { .. }) {
            return analysis.without_unconfirmed();
        }
        analysis
    }

    /// What each tick and call of a function costs alone, the dominant one first.
    pub fn shares(&self, program: &Program, conclusion: &Conclusion) -> Vec<Share> {
        let function = conclusion.root.function;
        let plan = Concluder::new(self, program).plan(function, &conclusion.settings);
        let needed = conclusion.all_bounds().map(|bound| bound.derived_at);
        let question = Question {
            function,
            namer: &conclusion.namer,
            plan: Search { highest: needed.fold(plan.highest, usize::max), ..plan },
            constant_in: &[],
            contract: None,
            keeps_plain_sizes: self.language == Language::Raml,
        };
        blame(program, question)
    }

    pub fn machine(&self, name: &str) -> Result<&Machine, String> {
        self.machines.iter().rfind(|machine| machine.name.text == name).ok_or_else(|| {
            let near =
                did_you_mean(name, self.machines.iter().map(|machine| machine.name.text.as_str()));
            format!(
                "there is no valid machine `{name}`{}",
                near.map_or(String::new(), |near| format!("; {near}"))
            )
        })
    }

    /// A blank report for each function that `purpose` may concern.
    fn candidates(&self, purpose: Purpose) -> Vec<(Report, Option<DefId>)> {
        let blank =
            |name: &Name, header: &Header, is_shadowed, definition: &Result<DefId, Broken>| {
                let outcome =
                    Err(Rejection::Unchecked(definition.clone().err().unwrap_or(Broken::Itself)));
                (
                    Report { name: name.clone(), header: header.clone(), is_shadowed, outcome },
                    definition.clone().ok(),
                )
            };
        let (mut all, mut seen) = (Vec::new(), BTreeSet::new());
        if let (Purpose::Report, Some(main)) = (purpose, self.typed.main) {
            all.push(blank(
                &self.typed.definition(main).name,
                &Header::default(),
                false,
                &Ok(main),
            ));
        }
        for entry in self.typed.entries.iter().rev() {
            let is_shadowed = !seen.insert(&entry.name.text);
            all.push(blank(&entry.name, &entry.header, is_shadowed, &entry.definition));
        }
        all.reverse();
        all
    }
}

impl Analysis {
    /// What the analysis has to say, each mistake once.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let mut all: Vec<Diagnostic> = Vec::new();
        for report in &self.reports {
            let own = match &report.outcome {
                Ok(conclusion) => {
                    conclusion.complaint.as_ref().filter(|_| !conclusion.is_secondary)
                }
                Err(Rejection::Invalid(error)) => Some(error),
                Err(Rejection::Unchecked(_)) => None,
            };
            all.extend(own.filter(|own| !all.contains(own)).cloned());
            all.extend(report.outcome.iter().flat_map(|own| &own.warnings).cloned());
        }
        all
    }

    /// Those of the diagnostics that a build shows without failing.
    pub fn warnings(&self) -> impl Iterator<Item = &Diagnostic> {
        let conclusions = self.reports.iter().filter_map(|report| report.outcome.as_ref().ok());
        conclusions.flat_map(|conclusion| &conclusion.warnings)
    }
}
