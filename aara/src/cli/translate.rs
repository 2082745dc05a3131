//! `aara translate`.

use super::{Flags, Outcome, Status, output, rust};
use crate::driver::Purpose;
use crate::driver::rust::Analyser;
use crate::front::rust::translate::BAGS;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Translate {
    /// A Rust file
    file: PathBuf,
    /// Only this function, or this `Type::method`
    function: Option<String>,
    #[command(flatten)]
    flags: Flags,
}

impl Translate {
    pub(super) fn execute(&self) -> Outcome {
        let (read, view) = rust::read(&self.file)?;
        let functions = match &self.function {
            Some(name) => vec![rust::find(&view, name)?],
            None => view.in_view.clone(),
        };
        let mut analyser = Analyser::new(&view, self.flags.options(), Purpose::Report);
        let (mut text, mut status) = (BAGS.to_owned(), Status::Success);
        for function in functions {
            match analyser.translation(function) {
                Ok(translation) => {
                    text += &format!(
                        "\n// {}\n{}\n",
                        view.qualified_name(function),
                        translation.trim_end()
                    )
                }
                Err(refusal) => {
                    output::diagnostics(
                        &[refusal.located(&|span| read.locate(span))],
                        &read.sources,
                    );
                    status = Status::Failure;
                }
            }
        }
        output::print(text.trim_end());
        Ok(if read.diagnostics.is_empty() { status } else { Status::BadInput })
    }
}
