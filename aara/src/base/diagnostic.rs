//! Errors and warnings as data. Each front end renders them in its own way.

use super::{Sources, Span};
use std::fmt::Write;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

/// Boxed, so that a `Result` that may hold one stays small.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Content>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Content {
    pub severity: Severity,
    pub span: Span,
    pub message: String,
    /// Other places involved, each with the part it plays.
    pub related: Vec<(Span, String)>,
    pub notes: Vec<String>,
    pub help: Option<String>,
}

impl std::ops::Deref for Diagnostic {
    type Target = Content;

    fn deref(&self) -> &Content {
        &self.0
    }
}

impl Diagnostic {
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Self(Box::new(Content {
            severity: Severity::Error,
            span,
            message: message.into(),
            related: Vec::new(),
            notes: Vec::new(),
            help: None,
        }))
    }

    /// Refuses a construct of OCaml by name.
    pub fn unsupported(span: Span, what: &str, instead: &str) -> Self {
        Self::error(span, format!("{what} are not supported")).help(instead)
    }

    pub fn into_warning(mut self) -> Self {
        self.0.severity = Severity::Warning;
        self
    }

    pub fn at(mut self, span: Span) -> Self {
        self.0.span = span;
        self
    }

    pub fn related(mut self, span: Span, role: impl Into<String>) -> Self {
        self.0.related.push((span, role.into()));
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.0.notes.push(note.into());
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    pub fn maybe_help(mut self, help: Option<String>) -> Self {
        self.0.help = help;
        self
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// The message and all that follows it as plain lines, with `place` naming related spans.
    pub fn plain(&self, place: &dyn Fn(Span) -> String) -> String {
        let mut text = self.message.clone();
        for (span, role) in &self.related {
            let _ = write!(text, "\nnote: {role} ({})", place(*span));
        }
        for note in &self.notes {
            let _ = write!(text, "\nnote: {note}");
        }
        if let Some(help) = &self.help {
            let _ = write!(text, "\nhelp: {help}");
        }
        text
    }

    /// As [`Self::plain`], led by its own location.
    pub fn located(&self, sources: &Sources) -> String {
        format!("{}: {}", sources.location(self.span), self.plain(&|span| sources.location(span)))
    }
}
