//! Errors and warnings about Rust, placed on its tokens.

use crate::base::{self, Diagnostic};
use proc_macro2::Span;

#[derive(Clone, Debug)]
pub struct Message {
    pub is_error: bool,
    pub span: Span,
    pub text: String,
    /// Other places involved, each with the part it plays.
    pub related: Vec<(Span, String)>,
    pub notes: Vec<String>,
    pub help: Option<String>,
}

impl Message {
    pub fn error(span: Span, text: impl Into<String>) -> Self {
        Self {
            is_error: true,
            span,
            text: text.into(),
            related: Vec::new(),
            notes: Vec::new(),
            help: None,
        }
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    /// All of it that a compiler can show at one place. The notes say what the related places are.
    pub fn plain(&self) -> String {
        let notes = self.notes.iter().map(|note| format!("\nnote: {note}"));
        let help = self.help.iter().map(|help| format!("\nhelp: {help}"));
        [self.text.clone()].into_iter().chain(notes).chain(help).collect()
    }

    pub fn located(&self, locate: &dyn Fn(Span) -> base::Span) -> Diagnostic {
        let mut diagnostic =
            Diagnostic::error(locate(self.span), &self.text).maybe_help(self.help.clone());
        diagnostic = self
            .related
            .iter()
            .fold(diagnostic, |own, (span, role)| own.related(locate(*span), role));
        diagnostic = self.notes.iter().fold(diagnostic, Diagnostic::note);
        if self.is_error { diagnostic } else { diagnostic.into_warning() }
    }
}
