//! `aara run`.

use super::{Common, Outcome, Status, at_least, check, output};
use crate::driver::run::{RunError, run};
use crate::run::interpret::DEFAULT_STEPS;
use serde_json::json;

#[derive(clap::Args)]
pub struct Run {
    #[command(flatten)]
    common: Common,
    /// An expression such as 'sort [3; 1; 2]'; without it, the file's main expression
    call: Option<String>,
    /// Stop a run after this many interpreter steps
    #[arg(long, value_name = "N", default_value_t = DEFAULT_STEPS)]
    max_steps: u64,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Run {
    pub(super) fn execute(&self) -> Outcome {
        let checked = check(&self.common.file, self.call.as_deref())?;
        let call = if self.call.is_some() { checked.typed.call } else { checked.typed.main };
        let (status, error) = match call.map(|call| run(&checked, call, self.common.options(), self.max_steps)) {
            Some(Ok(run)) => {
                let bound = run.bound.map(|bound| bound.to_string());
                if self.json {
                    output::print_json(&json!({ "value": run.value, "ticks": run.ticks.to_string(), "net": run.net.to_string(), "bound": bound }));
                } else {
                    let net = if run.net == run.ticks { String::new() } else { format!(" at the peak, {} net", run.net) };
                    output::print(&format!("value  {}\nticks  {}{net}\nbound  {}", run.value, run.ticks, bound.as_deref().unwrap_or("none")));
                }
                return at_least(Status::Success, &checked);
            }
            Some(Err(RunError::Failed(error))) => (Status::Failure, Some(error)),
            Some(Err(RunError::Invalid(error))) => (Status::BadInput, Some(error)),
            None if checked.has_errors() => (Status::BadInput, None),
            None => return Err("the file has no main expression; give a call, as in `aara run FILE 'sort [3; 1; 2]'`".to_owned()),
        };
        output::diagnostics(error.as_slice(), &checked.sources);
        if self.json {
            let diagnostics = output::diagnostics_json(
                checked.diagnostics.iter().chain(&error),
                &checked.sources,
            );
            output::print_json(
                &json!({ "value": null, "ticks": null, "net": null, "bound": null, "diagnostics": diagnostics }),
            );
        }
        at_least(status, &checked)
    }
}
