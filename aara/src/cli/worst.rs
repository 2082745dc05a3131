//! `aara worst`.

use super::{Common, MOST_SIZE, Outcome, Status, at_least, check, output, up_to};
use crate::driver::Conclusion;
use crate::ir::Program;
use crate::run::worst::{Searcher, Unfit, call_text};
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::json;

#[derive(clap::Args)]
pub struct Worst {
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    search: SearchFlags,
    /// The size of every list, tree, array, string and loop limit in the arguments
    #[arg(long, value_name = "N", value_parser = up_to(MOST_SIZE))]
    size: usize,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(clap::Args)]
pub(super) struct SearchFlags {
    /// The function's name
    pub function: String,
    /// The same seed gives the same search
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The interpreter steps that the search may spend
    #[arg(long, value_name = "N", default_value_t = 10_000_000)]
    pub budget: u64,
}

impl SearchFlags {
    pub fn searcher<'a>(
        &self,
        program: &'a Program,
        conclusion: &'a Conclusion,
    ) -> Result<Searcher<'a>, String> {
        let (function, bound) = (conclusion.root.function, conclusion.bound.as_ref());
        Searcher::new(program, function, bound, self.seed).map_err(|unfit| self.refusal(unfit, 0))
    }

    /// Drawn only on a terminal.
    pub fn progress(&self) -> ProgressBar {
        let style = ProgressStyle::with_template("searching {wide_bar} {percent}%")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        ProgressBar::new(self.budget)
            .with_style(style)
            .with_finish(indicatif::ProgressFinish::AndClear)
    }

    pub fn refusal(&self, unfit: Unfit, size: usize) -> String {
        let name = &self.function;
        match unfit {
            Unfit::HigherOrder => format!(
                "`{name}` is higher-order; define a function that gives it its function arguments, and name that"
            ),
            Unfit::NoValues => format!(
                "no arguments can be made for `{name}`: a parameter is of a Rust type, or of one without values"
            ),
            Unfit::CallsRust => {
                format!("`{name}` calls an `extern`, which only compiled code can do")
            }
            Unfit::TooLarge => format!(
                "arguments of size {size} for `{name}` are too large to write down; use a smaller `--size`"
            ),
            Unfit::TooSlow => format!(
                "`{name}` passes the step limit on arguments of size {size}; use a smaller `--size`"
            ),
            Unfit::AlwaysFails => format!(
                "`{name}` failed on every argument of size {size} that was tried; try another `--size`"
            ),
        }
    }
}

impl Worst {
    pub(super) fn execute(&self) -> Outcome {
        let checked = check(&self.common.file, None)?;
        let (program, conclusion) =
            checked.analyse_one(&self.search.function, self.common.options())?;
        let mut searcher = self.search.searcher(&program, &conclusion)?;
        let progress = self.search.progress();
        let found =
            searcher.worst(self.size, self.search.budget, &|spent| progress.set_position(spent));
        drop(progress);
        let found = found.map_err(|unfit| self.search.refusal(unfit, self.size))?;
        let call = call_text(&program, conclusion.root.function, &found.arguments);
        if self.json {
            output::print_json(
                &json!({ "call": call, "ticks": found.ticks.to_string(), "bound": found.bound.map(|bound| bound.to_string()) }),
            );
        } else {
            let bound = match &found.bound {
                None => "none".to_owned(),
                Some(bound) if *bound == found.ticks => format!("{bound}\ntight at this size"),
                Some(bound) => format!(
                    "{bound}\n{} below the bound: the bound is loose, or the search missed a costlier input",
                    bound - &found.ticks
                ),
            };
            output::print(&format!("call   {call}\nticks  {}\nbound  {bound}", found.ticks));
        }
        at_least(Status::Success, &checked)
    }
}
