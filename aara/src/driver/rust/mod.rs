//! The pipeline for plain Rust. Each function is translated to a RaML program of its own and analysed
//! as any other, and what is found is put back into Rust's terms.

mod access;
mod attributes;
mod messages;
mod parallel;
mod wording;

pub use access::{Access, End, Values};
pub use messages::Message;

use super::{Analysis, Checked, Conclusion, Language, Options, Purpose, Rejection};
use crate::analysis::bound::{ClosedForm, LENGTH};
use crate::analysis::explain::Share;
use crate::base::Rational;
use crate::base::limits::with_deep_stack;
use crate::front::load::Input;
use crate::front::raml::typing::tree::Typed;
use crate::front::rust::items::{Crate, FunctionId};
use crate::front::rust::translate::sites::Site;
use crate::front::rust::translate::{BAGS, Stop, Translation, Translator};
use crate::ir::{Label, Metric, Program};
use attributes::Attributes;
use proc_macro2::Span;
use std::collections::{BTreeMap, BTreeSet};
use wording::Reader;

/// Analyses the functions in view. It must stay on the thread that has their tokens.
pub struct Analyser<'a> {
    view: &'a Crate,
    translator: Translator<'a>,
    options: Options,
    purpose: Purpose,
    /// Whether there are so many functions that those without an attribute get less effort.
    is_hurried: bool,
}

/// What was found out about one function.
pub struct Finding {
    pub function: FunctionId,
    pub name: String,
    pub metric: Metric,
    /// What its bound takes on trust.
    pub assumptions: Vec<String>,
    /// Why it has no bound, or which of its attributes does not hold. An error unless a bound is optional.
    pub complaint: Option<Message>,
    /// Whether the complaint only follows from one about another function, or nobody asked.
    pub is_secondary: bool,
    /// Whether the complaint is about how an attribute is written.
    pub is_malformed: bool,
    /// `None` if it was not analysed.
    pub proof: Option<Proof>,
    /// The function whose text the complaint is about.
    culprit: FunctionId,
}

/// A translation, and its analysis. Their spans are in the translation's text.
pub struct Proof {
    pub checked: Checked,
    pub analysis: Analysis,
    translation: Translation,
}

/// All that the analysis needs. It holds no tokens, so it can go to another thread.
struct Translated {
    translation: Translation,
    metric: Metric,
    options: Options,
    purpose: Purpose,
}

impl Finding {
    pub fn conclusion(&self) -> Option<&Conclusion> {
        self.proof.as_ref()?.conclusion()
    }
}

impl Proof {
    fn of(Translated { translation, metric, options, purpose }: Translated) -> Self {
        let checked = check(&translation);
        let mut analysis = checked.analyse(purpose, options);
        // The translation's ticks count the metric that was asked for.
        analysis.programs =
            analysis.programs.into_values().map(|program| (metric, program)).collect();
        for conclusion in
            analysis.reports.iter_mut().filter_map(|report| report.outcome.as_mut().ok())
        {
            conclusion.settings.metric = Some(metric);
        }
        Self { checked, analysis, translation }
    }

    pub fn conclusion(&self) -> Option<&Conclusion> {
        self.analysis.reports.last()?.outcome.as_ref().ok()
    }

    pub fn program(&self) -> Option<&Program> {
        self.analysis.programs.values().next()
    }

    fn shares(&self) -> Vec<Share> {
        let (checked, found) = (&self.checked, self.conclusion().zip(self.program()));
        with_deep_stack(|| {
            found
                .map(|(conclusion, program)| checked.shares(program, conclusion))
                .unwrap_or_default()
        })
    }
}

impl<'a> Analyser<'a> {
    /// For [`Purpose::Report`], only the functions that are annotated need a bound.
    pub fn new(view: &'a Crate, options: Options, purpose: Purpose) -> Self {
        Self { view, translator: Translator::new(view), options, purpose, is_hurried: false }
    }

    pub fn function(&mut self, function: FunctionId) -> Finding {
        match self.begin(function) {
            (finding, None) => finding,
            (finding, Some((translated, attributes))) => {
                self.end(finding, with_deep_stack(|| Proof::of(translated)), &attributes)
            }
        }
    }

    /// All that comes before the analysis, and what that needs, unless the finding is complete.
    fn begin(&mut self, function: FunctionId) -> (Finding, Option<(Translated, Attributes)>) {
        let mut finding = Finding {
            function,
            name: self.view.qualified_name(function),
            metric: Metric::Steps,
            assumptions: Vec::new(),
            complaint: None,
            is_secondary: false,
            is_malformed: false,
            proof: None,
            culprit: function,
        };
        let attributes = match Attributes::of(self.view, function, self.options) {
            Ok(attributes) => attributes,
            Err(error) => {
                return (Finding { complaint: Some(error), is_malformed: true, ..finding }, None);
            }
        };
        finding.metric = attributes.metric;
        if attributes.is_unbounded && self.is_compiling() {
            return (finding, None);
        }
        match self.translate(function, &attributes, &attributes.texts()) {
            Ok(translation) => {
                // Each experiment that explains a failure takes as long as the analysis did.
                const LONGEST_EXPLAINED: usize = 2_500;
                let is_brief = self.is_brief(&attributes);
                let is_curt = self.options.is_curt
                    || is_brief && translation.text.text.len() > LONGEST_EXPLAINED;
                let (options, purpose) =
                    (Options { metric: None, is_brief, is_curt, ..self.options }, self.purpose);
                let translated =
                    Translated { translation, metric: attributes.metric, options, purpose };
                (finding, Some((translated, attributes)))
            }
            Err(stop) => {
                finding.culprit = stop.function;
                finding.complaint = Some(self.refusal(function, stop));
                (self.graded(finding, &attributes), None)
            }
        }
    }

    fn is_brief(&self, attributes: &Attributes) -> bool {
        self.is_hurried && !attributes.is_annotated
    }

    fn is_compiling(&self) -> bool {
        matches!(self.purpose, Purpose::Compile { .. })
    }

    /// A bound may name the size of what a type parameter holds, though nothing can measure that.
    fn translate(
        &mut self,
        function: FunctionId,
        attributes: &Attributes,
        texts: &[String],
    ) -> Result<Translation, Stop> {
        let (generics, assumptions) = self.view.stand_ins(function);
        let mut translation =
            self.translator.translate(function, generics, attributes.counting(), texts)?;
        translation.assumptions.extend(assumptions);
        Ok(translation)
    }

    fn graded(&self, mut finding: Finding, attributes: &Attributes) -> Finding {
        if let Some(complaint) = finding.complaint.as_mut().filter(|_| !finding.is_malformed) {
            complaint.is_error =
                !attributes.is_unbounded && (self.is_compiling() || attributes.is_annotated);
            finding.is_secondary |= attributes.is_unbounded;
        }
        finding
    }

    /// What each loop, operation and call of a function costs alone, the dominant one first.
    pub fn costs(&self, finding: &Finding) -> Vec<(Span, Option<ClosedForm>)> {
        let Some(proof) = &finding.proof else { return Vec::new() };
        let mut totals: Vec<(&Site, Option<ClosedForm>)> = Vec::new();
        for share in proof.shares() {
            let Some(site) = self.site_at(proof, share.site) else { continue };
            // A model's text stands once for each path to it, and its ticks all have one site.
            match totals.iter_mut().find(|(own, _)| std::ptr::eq(*own, site)) {
                Some((_, total)) => *total = total.take().zip(share.bound).map(|(a, b)| sum(a, &b)),
                None => totals.push((site, share.bound)),
            }
        }
        totals.into_iter().map(|(site, bound)| (site.span, bound)).collect()
    }

    /// The whole of the RaML that a function becomes, less the operations on bags.
    pub fn translation(&mut self, function: FunctionId) -> Result<String, Message> {
        let attributes = Attributes::of(self.view, function, self.options)?;
        let unnamed: Vec<String> =
            attributes.texts().into_iter().map(|text| format!("// {text}")).collect();
        let translated = self.translate(function, &attributes, &unnamed);
        translated
            .map(|translation| translation.text.text)
            .map_err(|stop| self.refusal(function, stop))
    }

    fn refusal(&self, function: FunctionId, Stop { refusal, function: culprit }: Stop) -> Message {
        let name = self.view.qualified_name(function);
        let place = if culprit == function {
            String::new()
        } else {
            format!("in `{}`, ", self.view.qualified_name(culprit))
        };
        Message::error(
            refusal.span,
            format!("no bound was found for `{name}`: {place}{}", refusal.message),
        )
        .help(refusal.help)
    }

    fn end(&self, mut finding: Finding, proof: Proof, attributes: &Attributes) -> Finding {
        finding.assumptions = proof.translation.assumptions.iter().cloned().collect();
        let reader =
            Reader { analyser: self, proof: &proof, function: finding.function, attributes };
        let outcome = proof.analysis.reports.last().map(|report| &report.outcome);
        match (proof.checked.diagnostics.iter().find(|own| own.is_error()), outcome) {
            (Some(error), _) | (None, Some(Err(Rejection::Invalid(error)))) => {
                (finding.is_malformed, finding.complaint) =
                    (reader.attribute_at(error.span).is_some(), Some(reader.rejection(error)));
            }
            (None, Some(Ok(Conclusion { bound: None, cause: None, .. })))
                if self.is_brief(attributes) =>
            {
                let text = format!(
                    "no bound was found for `{}` in the brief search that a large crate gets",
                    finding.name
                );
                let help = "analyse its file or folder alone, or mark it `#[bounded]`";
                finding.complaint = Some(
                    Message::error(self.view.function(finding.function).span(), text).help(help),
                );
            }
            (None, Some(Ok(conclusion))) => {
                if let Some((complaint, culprit)) = reader.complaint(conclusion) {
                    (finding.complaint, finding.culprit) = (Some(complaint), culprit);
                }
            }
            (None, _) => {}
        }
        finding.proof = Some(proof);
        self.graded(finding, attributes)
    }
}

/// Marks each complaint whose cause is reported on another function too.
fn mark_secondary(findings: &mut [Finding]) {
    let is_own = |finding: &&Finding| finding.culprit == finding.function && !finding.is_secondary;
    let reported = findings
        .iter()
        .filter(is_own)
        .filter_map(|own| Some((own.function, own.complaint.as_ref()?.is_error)));
    let reported: BTreeSet<(FunctionId, bool)> = reported.collect();
    for finding in findings.iter_mut().filter(|finding| finding.culprit != finding.function) {
        let is_error = finding.complaint.as_ref().is_some_and(|complaint| complaint.is_error);
        finding.is_secondary |=
            [true, is_error].iter().any(|&level| reported.contains(&(finding.culprit, level)));
    }
}

fn sum(mut total: ClosedForm, more: &ClosedForm) -> ClosedForm {
    total.0.add_scaled(&more.0, &Rational::ONE);
    total
}

/// Checks a translation, and leaves its last function as the only one to report on.
fn check(translation: &Translation) -> Checked {
    let text = format!("{BAGS}{}", translation.text.text);
    let mut checked = super::check(&Input::inline("<translation>", text, Default::default()), None);
    checked.language = Language::Rust;
    checked.diagnostics.retain(|diagnostic| diagnostic.is_error());
    checked.typed.entries = checked.typed.entries.pop().into_iter().collect();
    rename(&mut checked.typed, &translation.names);
    checked
}

/// Gives everything its Rust name, by which sizes are shown and contracts are read.
fn rename(typed: &mut Typed, names: &BTreeMap<String, String>) {
    let restore = |name: &mut String| match names.get(name) {
        Some(rust) => name.clone_from(rust),
        None if name == "Length" => *name = LENGTH.to_owned(),
        None => {}
    };
    for data in &mut typed.data {
        restore(&mut data.name);
        for constructor in &mut data.constructors {
            restore(&mut constructor.name);
            constructor.fields.iter_mut().for_each(|field| restore(&mut field.name));
        }
    }
    for definition in &mut typed.definitions {
        restore(&mut definition.name.text);
        for parameter in &mut definition.parameters {
            if let Label::Name(name) = &mut parameter.label {
                restore(name);
            }
        }
    }
    // A variable that Rust has no name for has none here either.
    typed.locals.iter_mut().for_each(|local| {
        local.name.text = names.get(&local.name.text).cloned().unwrap_or_default()
    });
    typed.entries.iter_mut().for_each(|entry| restore(&mut entry.name.text));
}
