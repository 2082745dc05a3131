//! Core to Rust.
//!
//! The output is text, because the compiler's own lexer turns that into tokens far faster than an
//! unoptimised macro can build them. Everything it needs from outside goes through one alias of
//! `raml_runtime::__private`, so nothing in the user's scope can get in the way.

mod body;
mod data;
mod declarations;
mod descent;
mod docs;
mod exits;
mod interface;
mod layout;
mod liveness;
mod loops;
mod matches;
mod measure;
mod names;
mod operations;
mod ownership;
mod rebuild;
mod stubs;
mod unit;

use crate::base::{Diagnostic, Span};
use crate::driver::{Analysis, Checked, Options, Purpose};
use declarations::Declarations;
use names::Names;
use unit::Unit;

/// Generated code. Each piece of text is balanced, so it can be tokenised alone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Code {
    /// Plain Rust.
    Text(String),
    /// Text that Rust's own messages and tools should attribute to this place.
    At(Span, String),
    /// Text that must look as if the user wrote it here, for a lint to fire on it.
    Warning(Span, String),
    /// A `compile_error!` with this message.
    Error(Option<Span>, String),
    /// Code inside `{` and `}`.
    Braces(Vec<Code>),
    /// Code inside `[` and `]`.
    Brackets(Vec<Code>),
    /// The path of the runtime crate.
    Runtime,
}

/// Appends `text`, to the last piece if it can.
fn push(code: &mut Vec<Code>, text: &str) {
    match code.last_mut() {
        Some(Code::Text(last)) => *last += text,
        _ => code.push(Code::Text(text.to_owned())),
    }
}

/// Generated code cannot know which lints its crate enables, nor which of its parts are used.
const ALLOW: &str = "#[allow(unused, unreachable_pub, nonstandard_style, irrefutable_let_patterns, unconditional_recursion, \
                     private_interfaces, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]\n";

/// The Rust for a program. `render` puts a diagnostic into words, and says where it goes.
pub fn expand(
    checked: &Checked,
    all_public: bool,
    render: &dyn Fn(&Diagnostic) -> (Span, String),
) -> Vec<Code> {
    let names = Names::new(&checked.typed);
    let mut diagnostics = checked.diagnostics.clone();
    if let (Some(main), false) = (checked.typed.main, all_public) {
        let error = Diagnostic::error(
            checked.typed.definition(main).extent,
            "expected a definition, found an expression",
        );
        diagnostics.push(error.help("give it a name: `let name = ...`"));
    }
    let mut code = Vec::new();
    if !checked.has_errors() {
        let analysis = checked.analyse(Purpose::Compile { all_public }, Options::default());
        diagnostics.extend(analysis.diagnostics().into_iter().filter(Diagnostic::is_error));
        if !diagnostics.iter().any(Diagnostic::is_error) {
            code = program(checked, analysis, &names, all_public).unwrap_or_else(|error| {
                diagnostics.push(error);
                Vec::new()
            });
        }
    }
    stubs::report(&mut code, &diagnostics, render, &checked.typed, &names);
    code
}

fn program(
    checked: &Checked,
    analysis: Analysis,
    names: &Names,
    all_public: bool,
) -> Result<Vec<Code>, Diagnostic> {
    let Analysis { programs, reports } = analysis;
    let mut declarations = Declarations::new(&checked.typed, names, all_public);
    let (mut outer, mut inner) = (Vec::new(), Vec::new());
    for (metric, program) in programs {
        let exported = reports.iter().filter(|report| !report.is_shadowed);
        let concluded = exported.filter_map(|report| Some((report, report.outcome.as_ref().ok()?)));
        let roots: Vec<_> =
            concluded.filter(|(_, conclusion)| conclusion.metric() == metric).collect();
        let program = loops::merge_tail_groups(program);
        let mut unit = Unit::new(&program, metric, &mut declarations);
        unit.emit(&roots, &mut outer, &mut inner)?;
    }
    declarations.emit(&mut outer, &mut inner);
    if outer.is_empty() && inner.is_empty() {
        return Ok(Vec::new());
    }
    let mut code = vec![Code::Text("#[allow(unused)] use".to_owned()), Code::Runtime];
    push(&mut code, &format!("::__private as {};\n", names.runtime));
    code.extend(outer);
    push(&mut code, &format!("{ALLOW}const _: () ="));
    code.extend([Code::Braces(inner), Code::Text(";\n".to_owned())]);
    Ok(code)
}
