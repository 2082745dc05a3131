//! Diagnostics as Rust, and stand-ins that keep one mistake to one message.

use super::names::{Names, camel_case};
use super::{ALLOW, Code, push};
use crate::base::{Diagnostic, Span};
use crate::typing::tree::{DataKind, Typed};
use std::collections::BTreeSet;

pub fn report(
    code: &mut Vec<Code>,
    diagnostics: &[Diagnostic],
    render: &dyn Fn(&Diagnostic) -> (Span, String),
    typed: &Typed,
    names: &Names,
) {
    let mut error_type = None;
    for diagnostic in diagnostics {
        let (span, text) = render(diagnostic);
        if !diagnostic.is_error() {
            // A deprecation is the only warning that a macro can cause.
            let item = format!(
                "#[deprecated(note = {text:?})] #[allow(nonstandard_style)] const incomplete_match: () = ();"
            );
            push(code, "const _: () =");
            code.push(Code::Braces(vec![
                Code::Text(item),
                Code::Warning(span, "incomplete_match".to_owned()),
            ]));
        } else {
            let is_first = error_type.is_none();
            let name =
                error_type.get_or_insert_with(|| format!("{}_error{}", names.runtime, span.start));
            push(code, &if is_first { format!("{ALLOW}pub type {name} =") } else { String::new() });
            code.push(Code::Error(Some(span), text));
        }
        push(code, ";\n");
    }
    if let Some(error) = error_type {
        push(code, &stand_ins(typed, names, &error));
    }
}

/// Rust reports nothing about a use of a type that failed to expand, so everything gets that type.
fn stand_ins(typed: &Typed, names: &Names, error: &str) -> String {
    let declared = typed
        .data
        .iter()
        .zip(&names.data)
        .filter(|(data, _)| data.own && !matches!(data.kind, DataKind::Opaque(_)));
    let mut types: BTreeSet<String> = declared.map(|(_, name)| name.clone()).collect();
    types.extend(
        typed
            .aliases
            .iter()
            .zip(&names.aliases)
            .filter(|(alias, _)| alias.own)
            .map(|(_, name)| name.clone()),
    );
    types.extend(typed.broken_types.iter().map(|name| camel_case(&name.text)));
    let attributes = format!("{ALLOW}#[doc(hidden)]");
    let stand_in_type = |name: &String| {
        format!("{attributes} pub type {name}<A = {error}, B = {error}, C = {error}> = {error};\n")
    };
    let stand_in_function = |name: &String| {
        format!(
            "{attributes} pub fn {name}(_: {error}) -> {error} {{ loop {{}} }}\n{attributes} pub type {name} = {error};\n"
        )
    };
    types.iter().map(stand_in_type).chain(names.functions.values().map(stand_in_function)).collect()
}
