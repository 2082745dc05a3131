//! `aara analyze`.

mod summary;
mod survey;

use super::{Flags, Outcome, output};
use crate::api::FunctionReport;
use serde_json::{Value, json};
use std::path::PathBuf;
use survey::Survey;

#[derive(clap::Args)]
pub struct Analyze {
    /// A RaML program, a Rust file, or the folder of a crate or workspace
    path: PathBuf,
    #[command(flatten)]
    flags: Flags,
    /// Also print each resource-annotated type
    #[arg(long)]
    annotations: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Analyze {
    pub(super) fn execute(&self) -> Outcome {
        let survey = Survey::of(&self.path, self.flags.options())?;
        if self.json {
            let functions: Value = survey.functions.iter().map(|own| self.as_json(own)).collect();
            output::print_json(
                &json!({ "functions": functions, "diagnostics": survey.diagnostics }),
            );
        } else if survey.functions.is_empty() {
            output::print("no functions");
        } else {
            let entries = survey.functions.iter().map(|own| self.as_text(own, survey.is_folder()));
            let summary = survey.is_folder().then(|| summary::summary(&survey.functions));
            output::print(&Vec::from_iter(entries.chain(summary)).join("\n\n"));
        }
        Ok(survey.status)
    }

    fn as_json(&self, function: &FunctionReport) -> Value {
        let mut value = json!({
            "name": function.name,
            "file": function.file,
            "line": function.line,
            "type": function.signature,
            "metric": function.metric.name(),
            "bound": function.bound,
            "degree": function.degree,
            "order": function.order,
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

    fn as_text(&self, function: &FunctionReport, with_place: bool) -> String {
        let mut lines = vec![
            function
                .signature
                .as_ref()
                .map_or(function.name.clone(), |ty| format!("{} : {ty}", function.name)),
        ];
        let mut add = |key: &str, value: Option<&str>| {
            lines.extend(value.map(|value| format!("  {key:<9}{value}")))
        };
        add("in", with_place.then(|| format!("{}:{}", function.file, function.line)).as_deref());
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
