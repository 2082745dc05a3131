//! The results of an analysis, as plain data.

use super::annotation::{Annotation, Space};
use crate::analysis::bound::ClosedForm;
use crate::analysis::inhpoly::Verdict;
use crate::base::limits::ERRORS;
use crate::driver::{self, Analysis, Checked, FreeTime, Rejection};
use crate::front::raml::typing::display::Printer;
use crate::front::raml::typing::tree::{Broken, Typed};
use crate::ir::{DefId, Metric};
use std::collections::BTreeMap;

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
    /// Its type, in OCaml's notation.
    pub signature: Option<String>,
    /// What its bound counts.
    pub metric: Metric,
    /// Its bound, in the notation of `#[bound(...)]`.
    pub bound: Option<String>,
    /// The degree of that bound.
    pub degree: Option<usize>,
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
        let function = |report: &driver::Report| {
            let name = report.name.text.clone();
            let conclusion = match &report.outcome {
                Ok(conclusion) => conclusion,
                Err(rejection) => {
                    return FunctionReport {
                        name,
                        problem: Some(describe(rejection)),
                        ..FunctionReport::default()
                    };
                }
            };
            let (metric, bound) = (conclusion.metric(), conclusion.bound.as_ref());
            let shown = bound.map(|bounds| &bounds.shown().closed);
            let parameters =
                analysis.programs[&metric].function(conclusion.root.function).parameter_types();
            let externs =
                conclusion.trusts.externs.iter().map(|id| &checked.typed.externs[id.at()]);
            let mut assumptions: Vec<String> = externs
                .map(|declared| format!("`{}` costs {}", declared.name.text, declared.cost))
                .collect();
            assumptions.extend(
                conclusion
                    .trusts
                    .unknown_functions
                    .then(|| "calling a function passed in is free".to_owned()),
            );
            if !conclusion.root.appliers.is_empty() {
                assumptions.push("the function that it returns is not called".to_owned());
            }
            let annotation = conclusion.all_bounds().find(|bound| bound.is_plain()).map(|bound| {
                Annotation::new(spaces[&metric].clone(), parameters, bound.exact.clone())
            });
            FunctionReport {
                name,
                signature: Some(Printer::new(&checked.typed).signature(conclusion.definition)),
                metric,
                bound: shown.map(ToString::to_string),
                degree: shown.map(ClosedForm::degree),
                other_bounds: (bound.iter().flat_map(|bounds| bounds.distinct()).skip(1))
                    .map(ToString::to_string)
                    .collect(),
                annotated_type: annotation.as_ref().map(|annotation| {
                    annotated_type(&checked.typed, conclusion.definition, annotation)
                }),
                annotation,
                inhpoly: Some(conclusion.verdict),
                polynomial_in: (0..conclusion.polynomial_in.len())
                    .filter(|&i| conclusion.polynomial_in[i])
                    .collect(),
                assumptions,
                running_time: conclusion.free_time.as_ref().map(FreeTime::finding),
                problem: conclusion.complaint.as_ref().map(|complaint| complaint.message.clone()),
            }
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
