//! `aara analyze`.

use super::{Common, Outcome, Status, at_least, check, output};
use crate::api::{FunctionReport, Report};
use crate::driver::{Purpose, Rejection};
use serde_json::{Value, json};

#[derive(clap::Args)]
pub struct Analyze {
    #[command(flatten)]
    common: Common,
    /// Also print each resource-annotated type
    #[arg(long)]
    annotations: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Analyze {
    pub(super) fn execute(&self) -> Outcome {
        let checked = check(&self.common.file, None)?;
        let analysis = checked.analyse(Purpose::Report, self.common.options());
        let (report, diagnostics) = (Report::new(&checked, &analysis), analysis.diagnostics());
        output::diagnostics(&diagnostics, &checked.sources);
        if self.json {
            output::print_json(&json!({
                "functions": report.functions.iter().map(|function| self.as_json(function)).collect::<Value>(),
                "diagnostics": output::diagnostics_json(checked.diagnostics.iter().chain(&diagnostics), &checked.sources),
            }));
        } else if report.functions.is_empty() {
            output::print("no functions");
        } else {
            output::print(
                &report
                    .functions
                    .iter()
                    .map(|function| self.as_text(function))
                    .collect::<Vec<_>>()
                    .join("\n\n"),
            );
        }
        let statuses = analysis.reports.iter().map(|report| match &report.outcome {
            Ok(conclusion)
                if conclusion.complaint.as_ref().is_some_and(|complaint| complaint.is_error()) =>
            {
                Status::Failure
            }
            Ok(_) => Status::Success,
            Err(Rejection::Invalid(_) | Rejection::Unchecked(_)) => Status::BadInput,
        });
        at_least(statuses.max().unwrap_or(Status::Success), &checked)
    }

    fn as_json(&self, function: &FunctionReport) -> Value {
        let mut value = json!({
            "name": function.name,
            "type": function.signature,
            "metric": function.metric.name(),
            "bound": function.bound,
            "degree": function.degree,
            "other_bounds": function.other_bounds,
            "inhpoly": function.inhpoly.map(|verdict| verdict.name()),
            "assumptions": function.assumptions,
            "running_time": function.running_time,
            "problem": function.problem,
        });
        if self.annotations {
            let terms = function.annotation.as_ref().map(|annotation| annotation.terms());
            value["annotation"] = terms.map_or(Value::Null, |terms| {
                terms.into_iter().map(|(index, c)| (index, c.to_string())).collect()
            });
        }
        value
    }

    fn as_text(&self, function: &FunctionReport) -> String {
        let mut lines = vec![
            function
                .signature
                .as_ref()
                .map_or(function.name.clone(), |ty| format!("{} : {ty}", function.name)),
        ];
        let mut add = |key: &str, value: Option<&str>| {
            lines.extend(value.map(|value| format!("  {key:<9}{value}")))
        };
        add(
            function.metric.name(),
            function.bound.as_ref().map(|bound| format!("at most {bound}")).as_deref(),
        );
        function
            .other_bounds
            .iter()
            .for_each(|other| add("and", Some(&format!("at most {other}"))));
        add("time", function.running_time.as_deref());
        add("problem", function.problem.as_deref());
        function.assumptions.iter().for_each(|assumption| add("assumes", Some(assumption)));
        add("inhpoly", function.inhpoly.map(|verdict| verdict.name()));
        add("type", function.annotated_type.as_deref().filter(|_| self.annotations));
        lines.join("\n")
    }
}
