//! The results of an analysis, as plain data.

use super::annotation::{Annotation, Space};
use crate::analysis::bound::{ClosedForm, Growth};
use crate::analysis::inhpoly::Verdict;
use crate::base::limits::ERRORS;
use crate::base::{FileId, Sources, Span};
use crate::driver::{self, Analysis, Checked, Conclusion, FreeTime, Rejection};
use crate::front::raml::typing::display::Printer;
use crate::front::raml::typing::tree::{Broken, Typed};
use crate::ir::{DefId, Metric, Program};
use std::collections::BTreeMap;
use std::sync::Arc;

/// What was found out about a program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// Its top-level functions and constants in order, and then `<main>` if it has a main expression.
    pub functions: Vec<FunctionReport>,
    /// Each error once, led by its location.
    pub errors: Vec<String>,
}

/// What was found out about a function. One with a syntax or type error has only a name and a problem.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FunctionReport {
    /// Its name.
    pub name: String,
    /// The file in which it is defined.
    pub file: String,
    /// The line of its name, counted from 1.
    pub line: usize,
    /// Its type, in OCaml's notation.
    pub signature: Option<String>,
    /// What its bound counts.
    pub metric: Metric,
    /// Its bound, in the notation of `#[bound(...)]`.
    pub bound: Option<String>,
    /// The degree of that bound.
    pub degree: Option<usize>,
    /// The slowest order of growth among its bounds, in the notation of `#[bound(O(...))]`.
    pub order: Option<String>,
    pub(crate) growth: Growth,
    /// Further bounds that hold too, and are lower on some arguments.
    pub other_bounds: Vec<String>,
    /// The inferred annotation of its parameters, unless each bound needs a distance, a logarithm
    /// or the length of a string or an array.
    pub annotation: Option<Annotation>,
    /// Its resource-annotated type, in the paper's notation: `<parameters, P> -> <result, Q>`.
    pub annotated_type: Option<String>,
    /// Whether it is inherently polynomial time.
    pub inhpoly: Option<Verdict>,
    /// The positions of the parameters whose size its running time may depend on: the least `V`.
    pub polynomial_in: Vec<usize>,
    /// What the bound takes on trust.
    pub assumptions: Vec<String>,
    /// If its bound is in ticks and its running time may grow faster, what is known of that.
    pub running_time: Option<String>,
    /// Why it has no bound, or which of its attributes does not hold.
    pub problem: Option<String>,
}

impl Report {
    pub(crate) fn new(checked: &Checked, analysis: &Analysis) -> Self {
        let spaces: BTreeMap<_, _> = analysis
            .programs
            .iter()
            .map(|(metric, program)| (*metric, Space::new(&program.types)))
            .collect();
        let mut lines = Lines::default();
        let function = |report: &driver::Report| {
            let (name, span) = (report.name.text.clone(), report.name.span);
            let file = checked.sources.get(span.file).name.clone();
            let line = lines.of(span, &checked.sources);
            let own = match &report.outcome {
                Ok(own) => {
                    let metric = own.metric();
                    concluded(checked, own, &analysis.programs[&metric], &spaces[&metric])
                }
                Err(rejection) => FunctionReport {
                    problem: Some(describe(rejection)),
                    ..FunctionReport::default()
                },
            };
            FunctionReport { name, file, line, ..own }
        };
        let diagnostics = checked.diagnostics.iter().cloned().chain(analysis.diagnostics());
        let errors = diagnostics
            .filter(|diagnostic| diagnostic.is_error())
            .take(10 * ERRORS.most)
            .map(|error| error.located(&checked.sources));
        Self {
            functions: analysis.reports.iter().map(function).collect(),
            errors: errors.collect(),
        }
    }

    /// The last function of this name.
    pub fn function(&self, name: &str) -> Option<&FunctionReport> {
        self.functions.iter().rfind(|function| function.name == name)
    }
}

/// All but the function's name and place.
fn concluded(
    checked: &Checked,
    conclusion: &Conclusion,
    program: &Program,
    space: &Arc<Space>,
) -> FunctionReport {
    let (typed, bounds) = (&checked.typed, conclusion.bound.as_ref());
    let shown = bounds.map(|bounds| &bounds.shown().closed);
    let best = bounds.map(|bounds| &bounds.best().closed);
    let annotation = conclusion.all_bounds().find(|bound| bound.is_plain()).map(|bound| {
        let parameters = program.function(conclusion.root.function).parameter_types();
        Annotation::new(space.clone(), parameters, bound.exact.clone())
    });
    let others = bounds.iter().flat_map(|bounds| bounds.distinct()).skip(1);
    let is_polynomial_in = |&position: &usize| conclusion.polynomial_in[position];
    FunctionReport {
        signature: Some(Printer::new(typed).signature(conclusion.definition)),
        metric: conclusion.metric(),
        bound: shown.map(ToString::to_string),
        degree: shown.map(ClosedForm::degree),
        order: best.map(|best| best.order().to_string()),
        growth: best.map(ClosedForm::growth).unwrap_or_default(),
        other_bounds: others.map(ToString::to_string).collect(),
        annotated_type: (annotation.as_ref())
            .map(|annotation| annotated_type(typed, conclusion.definition, annotation)),
        annotation,
        inhpoly: Some(conclusion.verdict),
        polynomial_in: (0..conclusion.polynomial_in.len()).filter(is_polynomial_in).collect(),
        assumptions: assumptions(typed, conclusion),
        running_time: conclusion.free_time.as_ref().map(FreeTime::finding),
        problem: conclusion.complaint.as_ref().map(|complaint| complaint.message.clone()),
        ..FunctionReport::default()
    }
}

fn assumptions(typed: &Typed, conclusion: &Conclusion) -> Vec<String> {
    let externs = conclusion.trusts.externs.iter().map(|id| &typed.externs[id.at()]);
    let mut all: Vec<String> = externs
        .map(|declared| format!("`{}` costs {}", declared.name.text, declared.cost))
        .collect();
    if conclusion.trusts.unknown_functions {
        all.push("calling a function passed in is free".to_owned());
    }
    if !conclusion.root.appliers.is_empty() {
        all.push("the function that it returns is not called".to_owned());
    }
    all
}

/// Where each source's lines end, so that many places in it are found quickly.
#[derive(Default)]
struct Lines(BTreeMap<FileId, Vec<usize>>);

impl Lines {
    fn of(&mut self, span: Span, sources: &Sources) -> usize {
        let ends = self.0.entry(span.file).or_insert_with(|| {
            sources.get(span.file).text.match_indices('\n').map(|(end, _)| end).collect()
        });
        ends.partition_point(|&end| end < span.range().start) + 1
    }
}

fn annotated_type(typed: &Typed, definition: DefId, input: &Annotation) -> String {
    let mut printer = Printer::new(typed);
    let parameters: Vec<String> =
        typed.parameter_types(definition).into_iter().map(|ty| printer.show(ty)).collect();
    let parameters = if let [only] = &parameters[..] {
        only.clone()
    } else {
        format!("({})", parameters.join(", "))
    };
    format!(
        "<{parameters}, {input}> -> <{}, {{}}>",
        printer.show(typed.definition(definition).result)
    )
}

fn describe(rejection: &Rejection) -> String {
    match rejection {
        Rejection::Unchecked(Broken::Itself) => "its definition has an error".to_owned(),
        Rejection::Unchecked(Broken::Uses(name)) => format!("it uses `{name}`, which has an error"),
        Rejection::Invalid(error) => error.message.clone(),
    }
}
