//! `aara explain`.

use super::{Common, Outcome, Status, at_least, check, output, rust};
use crate::analysis::bound::ClosedForm;
use crate::base::wording::{quoted_list, shortened};
use crate::base::{Sources, Span};
use crate::driver::rust::Analyser;
use crate::driver::workspace::RustCrate;
use crate::driver::{self, Checked, Conclusion, Purpose};
use annotate_snippets::{Group, Level};
use serde_json::{Value, json};

#[derive(clap::Args)]
pub struct Explain {
    #[command(flatten)]
    common: Common,
    /// The function's name
    function: String,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

/// What is printed, for either language.
struct Explanation<'a> {
    name: &'a str,
    conclusion: Option<&'a Conclusion>,
    /// The dominant one first.
    sites: Vec<(Span, Option<ClosedForm>)>,
    sources: &'a Sources,
    /// Whether the verdict on inherently polynomial time applies.
    has_verdict: bool,
}

impl Explain {
    pub(super) fn execute(&self) -> Outcome {
        if rust::is_rust(&self.common.file) {
            return self.in_rust();
        }
        self.in_raml(&check(&self.common.file, None)?)
    }

    fn in_raml(&self, checked: &Checked) -> Outcome {
        let (program, conclusion) = checked.analyse_one(&self.function, self.common.options())?;
        let shares = checked.shares(&program, &conclusion);
        output::diagnostics(conclusion.complaint.as_slice(), &checked.sources);
        self.print(&Explanation {
            name: &self.function,
            conclusion: Some(&conclusion),
            sites: shares.into_iter().map(|share| (share.site, share.bound)).collect(),
            sources: &checked.sources,
            has_verdict: true,
        });
        let has_failed = conclusion.complaint.is_some_and(|complaint| complaint.is_error());
        at_least(if has_failed { Status::Failure } else { Status::Success }, checked)
    }

    fn in_rust(&self) -> Outcome {
        let (read, view) = rust::read(&self.common.file)?;
        let function = match rust::find(&view, &self.function) {
            Ok(function) => function,
            Err(missing) => return self.in_block(&read).unwrap_or(Err(missing)),
        };
        let mut analyser = Analyser::new(&view, self.common.options(), Purpose::Report);
        let finding = analyser.function(function);
        let complaint =
            finding.complaint.as_ref().map(|own| own.located(&|span| read.locate(span)));
        output::diagnostics(complaint.as_slice(), &read.sources);
        let sites =
            analyser.costs(&finding).into_iter().map(|(span, bound)| (read.locate(span), bound));
        self.print(&Explanation {
            name: &finding.name,
            conclusion: finding.conclusion(),
            sites: sites.collect(),
            sources: &read.sources,
            has_verdict: false,
        });
        Ok(rust::status(&finding))
    }

    /// In the last `raml!` block that defines the function.
    fn in_block(&self, read: &RustCrate) -> Option<Outcome> {
        let programs = read.raml_programs(&|file| file.display().to_string());
        let mut checked = programs.iter().flatten().rev().map(|input| driver::check(input, None));
        let defines =
            |own: &Checked| own.typed.entries.iter().any(|entry| entry.name.text == self.function);
        let checked = checked.find(defines)?;
        output::diagnostics(&checked.diagnostics, &checked.sources);
        Some(self.in_raml(&checked))
    }

    fn print(&self, explanation: &Explanation<'_>) {
        if self.json {
            output::print_json(&explanation.as_json());
        } else {
            output::print(&explanation.as_text());
        }
    }
}

impl Explanation<'_> {
    fn bound(&self) -> Option<&ClosedForm> {
        Some(&self.conclusion?.bound.as_ref()?.shown().closed)
    }

    fn verdict(&self) -> Option<(&'static str, String)> {
        let conclusion = self.conclusion.filter(|_| self.has_verdict)?;
        Some((conclusion.verdict.name(), verdict_reason(conclusion, self.sources)))
    }

    fn as_json(&self) -> Value {
        let site = |(span, bound): &(Span, Option<ClosedForm>)| {
            let (line, column) = self.sources.position(*span);
            json!({ "text": self.sources.text(*span), "line": line, "column": column, "bound": bound.as_ref().map(ToString::to_string) })
        };
        let (verdict, reason) = self.verdict().unzip();
        json!({
            "name": self.name,
            "bound": self.bound().map(ToString::to_string),
            "sites": self.sites.iter().map(site).collect::<Value>(),
            "inhpoly": verdict,
            "reason": reason,
        })
    }

    fn as_text(&self) -> String {
        let (name, sources) = (self.name, self.sources);
        let title = match self.bound().zip(self.conclusion) {
            Some((bound, own)) => {
                format!("`{name}` costs at most {bound} ({})", own.metric().name())
            }
            None => format!("`{name}` has no bound"),
        };
        let label = |((_, bound), rank): (&(Span, Option<ClosedForm>), usize)| {
            format!("{rank}. {}", bound.as_ref().map_or("no bound".to_owned(), ToString::to_string))
        };
        let labels: Vec<String> = self.sites.iter().zip(1..).map(label).collect();
        let spans = self.sites.iter().map(|(span, _)| *span);
        let labelled: Vec<_> =
            spans.clone().zip(labels.iter().map(|label| Some(label.as_str()))).collect();
        let group = output::excerpts(
            Group::with_title(Level::INFO.no_name().primary_title(&title)),
            &labelled,
            sources,
        );
        let mut text = output::renderer(&std::io::stdout()).render(&[group]) + "\n";
        let width = labels.iter().map(String::len).max().unwrap_or(0);
        for (span, label) in spans.zip(&labels) {
            let first_line = sources.text(span).lines().next().unwrap_or_default();
            text += &format!(
                "\n{label:<width$}   line {}: {}",
                sources.position(span).0,
                shortened(first_line, 60)
            );
        }
        let gap = if self.sites.is_empty() { "" } else { "\n\n" };
        match self.verdict() {
            Some((verdict, reason)) => format!("{text}{gap}inhpoly: {verdict}, because {reason}"),
            None => text.trim_end().to_owned(),
        }
    }
}

fn verdict_reason(conclusion: &Conclusion, sources: &Sources) -> String {
    if let Some(reason) = &conclusion.reason {
        return format!("at {} {}", sources.location(reason.span), reason.message);
    }
    let positions =
        (0..conclusion.polynomial_in.len()).filter(|&position| conclusion.polynomial_in[position]);
    match &positions.map(|position| conclusion.namer.parameter(position)).collect::<Vec<_>>()[..] {
        [] => "it runs in constant time".to_owned(),
        names => format!(
            "it recurses only as `rec` does, in time polynomial in {} alone",
            quoted_list(names)
        ),
    }
}
