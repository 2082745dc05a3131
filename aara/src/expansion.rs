//! What the macros call: RaML text in, Rust text out.

use crate::base::limits::with_deep_stack;
use crate::base::source::Origin;
use crate::base::wording::shortened;
use crate::base::{Diagnostic, FileId, Sources, Span};
use crate::driver::{self, Checked};
use crate::emit::{self, Code};
use crate::front::load::Input;
use crate::front::raml::syntax::unquote;
use std::ops::Range;
use std::path::Path;

/// Where a piece of generated code belongs.
pub trait Located {
    /// Its bytes in the text that was expanded; `None` if it is in one that was included.
    fn in_first_source(&self) -> Option<Range<usize>>;
}

impl Located for Span {
    fn in_first_source(&self) -> Option<Range<usize>> {
        (self.file == FileId(0)).then(|| self.range())
    }
}

/// Expands `raml! { text }`. `line_of` gives the line in the Rust file of a byte of `text`.
pub fn expand_block(
    text: String,
    directory: &Path,
    line_of: &(dyn Fn(usize) -> usize + Sync),
) -> Vec<Code> {
    with_deep_stack(|| {
        let checked = driver::check(&Input::inline("raml!", text, directory.into()), None);
        let sources = &checked.sources;
        let place = |span: Span| match span.file {
            FileId(0) => {
                format!("line {}: `{}`", line_of(span.start as usize), excerpt(sources.text(span)))
            }
            _ => sources.location(span),
        };
        expand(&checked, false, &|diagnostic| match diagnostic.span.file {
            FileId(0) => (diagnostic.span, diagnostic.plain(&place)),
            _ => (diagnostic.span, quoting_file(diagnostic, sources)),
        })
    })
}

/// Expands `raml_file!(literal)`.
///
/// # Errors
/// If the file cannot be read.
pub fn expand_file(literal: &str, directory: &Path) -> Result<Vec<Code>, String> {
    let name = literal.starts_with(['"', 'r']).then(|| unquote(literal)).flatten();
    let name = name.ok_or("expected a path in quotes, as in `raml_file!(\"src/sort.raml\")`")?;
    let input = Input::file(&directory.join(&name), name.clone()).map_err(|cause| {
        format!(
            "cannot read {name:?}: {cause}\nhelp: the path starts at the folder of `Cargo.toml`"
        )
    })?;
    Ok(with_deep_stack(|| {
        let checked = driver::check(&input, None);
        expand(&checked, true, &|diagnostic| {
            (diagnostic.span, quoting_file(diagnostic, &checked.sources))
        })
    }))
}

fn expand(
    checked: &Checked,
    all_public: bool,
    render: &dyn Fn(&Diagnostic) -> (Span, String),
) -> Vec<Code> {
    let mut code = emit::expand(checked, all_public, render);
    // Including a file's bytes is what makes Cargo rebuild when it changes.
    for source in checked.sources.iter() {
        if let Origin::File(path) = &source.origin {
            code.push(Code::Text(format!(
                "const _: () = {{ let _ = ::core::include_bytes!({path:?}); }};\n"
            )));
        }
    }
    code
}

/// Rust cannot point into a file that it has not read, so the message shows the line itself.
fn quoting_file(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let span = diagnostic.span;
    let (line, column) = sources.position(span);
    let text = sources.get(span.file).text.lines().nth(line - 1).unwrap_or_default();
    let skipped = column.saturating_sub(60);
    let shown: String = text
        .chars()
        .skip(skipped)
        .take(120)
        .map(|c| if c.is_control() { ' ' } else { c })
        .collect();
    let width = sources.text(span).lines().next().unwrap_or_default().chars().count().clamp(1, 60);
    let plain = diagnostic.plain(&|span| sources.location(span));
    let rest = &plain[diagnostic.message.len()..];
    let (indent, carets) = (" ".repeat(column - 1 - skipped), "^".repeat(width));
    format!(
        "{}\n--> {}\n | {shown}\n | {indent}{carets}{rest}",
        diagnostic.message,
        sources.location(span)
    )
}

/// Tokens come with a space between any two, which is not how people write brackets.
fn excerpt(text: &str) -> String {
    let spaced = shortened(text, 60).split_whitespace().collect::<Vec<_>>().join(" ");
    [("( ", "("), (" )", ")"), ("[ ", "["), (" ]", "]"), (" ,", ","), (" ;", ";")]
        .iter()
        .fold(spaced, |text, (from, to)| text.replace(from, to))
}
