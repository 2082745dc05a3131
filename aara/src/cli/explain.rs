//! `aara explain`.

use super::{Common, Outcome, Status, at_least, check, output};
use crate::analysis::bound::{Question, Search};
use crate::analysis::explain::{Share, blame};
use crate::base::Sources;
use crate::base::wording::{quoted_list, shortened};
use crate::driver::{Concluder, Conclusion};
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

impl Explain {
    pub(super) fn execute(&self) -> Outcome {
        let checked = check(&self.common.file, None)?;
        let (program, conclusion) = checked.analyse_one(&self.function, self.common.options())?;
        let function = conclusion.root.function;
        let plan = Concluder::new(&checked, &program).plan(function, &conclusion.settings);
        let needed = conclusion.all_bounds().map(|bound| bound.derived_at);
        let question = Question {
            function,
            namer: &conclusion.namer,
            plan: Search { highest: needed.fold(plan.highest, usize::max), ..plan },
            constant_in: &[],
            contract: None,
            keeps_plain_sizes: true,
        };
        let shares = blame(&program, question);
        output::diagnostics(conclusion.complaint.as_slice(), &checked.sources);
        if self.json {
            output::print_json(&self.as_json(&conclusion, &shares, &checked.sources));
        } else {
            output::print(&self.as_text(&conclusion, &shares, &checked.sources));
        }
        let has_failed = conclusion.complaint.is_some_and(|complaint| complaint.is_error());
        at_least(if has_failed { Status::Failure } else { Status::Success }, &checked)
    }

    fn as_json(&self, conclusion: &Conclusion, shares: &[Share], sources: &Sources) -> Value {
        let site = |share: &Share| {
            let (line, column) = sources.position(share.site);
            json!({ "text": sources.text(share.site), "line": line, "column": column, "bound": share.bound.as_ref().map(ToString::to_string) })
        };
        json!({
            "name": self.function,
            "bound": conclusion.bound.as_ref().map(|bound| bound.shown().closed.to_string()),
            "sites": shares.iter().map(site).collect::<Value>(),
            "inhpoly": conclusion.verdict.name(),
            "reason": verdict_reason(conclusion, sources),
        })
    }

    fn as_text(&self, conclusion: &Conclusion, shares: &[Share], sources: &Sources) -> String {
        let title = match &conclusion.bound {
            Some(bound) => format!(
                "`{}` costs at most {} ({})",
                self.function,
                bound.shown().closed,
                conclusion.metric().name()
            ),
            None => format!("`{}` has no bound", self.function),
        };
        let label = |(rank, share): (usize, &Share)| {
            format!(
                "{}. {}",
                rank + 1,
                share.bound.as_ref().map_or("no bound".to_owned(), ToString::to_string)
            )
        };
        let labels: Vec<String> = shares.iter().enumerate().map(label).collect();
        let labelled: Vec<_> = shares
            .iter()
            .zip(&labels)
            .map(|(share, label)| (share.site, Some(label.as_str())))
            .collect();
        let group = output::excerpts(
            Group::with_title(Level::INFO.no_name().primary_title(&title)),
            &labelled,
            sources,
        );
        let mut text = output::renderer(&std::io::stdout()).render(&[group]) + "\n";
        let width = labels.iter().map(String::len).max().unwrap_or(0);
        for (share, label) in shares.iter().zip(&labels) {
            let first_line = sources.text(share.site).lines().next().unwrap_or_default();
            text += &format!(
                "\n{label:<width$}   line {}: {}",
                sources.position(share.site).0,
                shortened(first_line, 60)
            );
        }
        let gap = if shares.is_empty() { "" } else { "\n\n" };
        format!(
            "{text}{gap}inhpoly: {}, because {}",
            conclusion.verdict.name(),
            verdict_reason(conclusion, sources)
        )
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
