//! Writes to the terminal. A reader that has gone away is no error.

use crate::base::{Diagnostic, Sources, Span};
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use serde_json::{Value, json};
use std::io::{IsTerminal, Write, stderr, stdout};

/// More than these are only counted.
const MOST_SHOWN: usize = 50;

pub fn print(text: &str) {
    let _ = writeln!(stdout(), "{text}");
}

pub fn print_json(value: &Value) {
    print(&format!("{value:#}"));
}

pub fn renderer(stream: &impl IsTerminal) -> Renderer {
    if stream.is_terminal() && std::env::var_os("NO_COLOR").is_none() {
        Renderer::styled()
    } else {
        Renderer::plain()
    }
}

pub fn error(message: &str) {
    let _ = writeln!(
        stderr(),
        "{}",
        renderer(&stderr()).render(&[Group::with_title(Level::ERROR.primary_title(message))])
    );
}

/// One excerpt for each file that the labels are in. The first label is the primary one.
pub fn excerpts<'a>(
    mut group: Group<'a>,
    labels: &[(Span, Option<&'a str>)],
    sources: &'a Sources,
) -> Group<'a> {
    let mut files = Vec::new();
    for &(span, _) in labels {
        if !files.contains(&span.file) {
            files.push(span.file);
            let own = labels.iter().enumerate().filter(|(_, (other, _))| other.file == span.file);
            let annotations = own.map(|(position, &(span, label))| {
                if position == 0 { AnnotationKind::Primary } else { AnnotationKind::Context }
                    .span(span.range())
                    .label(label)
            });
            let source = sources.get(span.file);
            group = group
                .element(Snippet::source(&source.text).path(&source.name).annotations(annotations));
        }
    }
    group
}

pub fn diagnostics(all: &[Diagnostic], sources: &Sources) {
    for diagnostic in all.iter().take(MOST_SHOWN) {
        let level = if diagnostic.is_error() { Level::ERROR } else { Level::WARNING };
        let related = diagnostic.related.iter().map(|(span, role)| (*span, Some(role.as_str())));
        let labels: Vec<_> = [(diagnostic.span, None)].into_iter().chain(related).collect();
        let group =
            excerpts(Group::with_title(level.primary_title(&diagnostic.message)), &labels, sources)
                .elements(diagnostic.notes.iter().map(|note| Level::NOTE.message(note)))
                .elements(diagnostic.help.iter().map(|help| Level::HELP.message(help)));
        let _ = writeln!(stderr(), "{}\n", renderer(&stderr()).render(&[group]));
    }
    if all.len() > MOST_SHOWN {
        let _ = writeln!(stderr(), "and {} more", all.len() - MOST_SHOWN);
    }
}

pub fn diagnostics_json<'a>(
    all: impl IntoIterator<Item = &'a Diagnostic>,
    sources: &Sources,
) -> Vec<Value> {
    let one = |diagnostic: &Diagnostic| {
        let (line, column) = sources.position(diagnostic.span);
        json!({
            "severity": if diagnostic.is_error() { "error" } else { "warning" },
            "message": diagnostic.message,
            "help": diagnostic.help,
            "file": sources.get(diagnostic.span.file).name,
            "line": line,
            "column": column,
        })
    };
    all.into_iter().take(20 * MOST_SHOWN).map(one).collect()
}
