//! Diagnostics as Rust, and stand-ins that keep one mistake to one message.

use super::declarations::{Declarations, Reach};
use super::names::{Names, camel_case};
use super::{ALLOW, Code, push};
use crate::base::{Diagnostic, Span};
use crate::front::raml::typing::tree::{DataKind, Typed};
use crate::ir::DataId;
use std::collections::{BTreeMap, BTreeSet};

pub fn report(
    code: &mut Vec<Code>,
    diagnostics: &[Diagnostic],
    render: &dyn Fn(&Diagnostic) -> (Span, String),
    typed: &Typed,
    names: &Names,
) {
    let mut errors = Vec::new();
    for diagnostic in diagnostics {
        let (span, text) = render(diagnostic);
        if diagnostic.is_error() {
            errors.push(Code::Error(Some(span), text));
            continue;
        }
        // A deprecation is the only warning that a macro can cause.
        let item = format!(
            "#[deprecated(note = {text:?})] #[allow(nonstandard_style)] const raml_warning: () = ();"
        );
        push(code, "const _: () =");
        code.push(Code::Braces(vec![
            Code::Text(item),
            Code::Warning(span, "raml_warning".to_owned()),
        ]));
        push(code, ";\n");
    }
    // Rust reports nothing about a use of a type with an error inside it, so everything that the
    // program should have defined gets such a type.
    let Some(first) = diagnostics.iter().find(|diagnostic| diagnostic.is_error()) else { return };
    let error = format!("{}_error{}", names.runtime, first.span.start);
    push(code, &format!("{ALLOW}#[doc(hidden)] pub type {error} ="));
    code.push(Code::Brackets(vec![Code::Text("();".to_owned()), errors.remove(0)]));
    code.extend(errors.into_iter().flat_map(|error| [Code::Text(";".to_owned()), error]));
    push(code, &format!(";\n{}", stand_ins(typed, names, &error)));
}

fn stand_ins(typed: &Typed, names: &Names, error: &str) -> String {
    let mut declarations = Declarations::new(typed, names, false);
    for definition in typed.entries.iter().filter_map(|entry| entry.definition.as_ref().ok()) {
        declarations.require_signature(*definition, Reach::Module);
    }
    let is_named = |&id: &usize| {
        let data = &typed.data[id];
        (data.own || declarations.reach[id] != Reach::Unused)
            && !DataId::new(id).is_builtin()
            && !matches!(data.kind, DataKind::Opaque(_))
    };
    let mut types: BTreeSet<String> =
        (0..typed.data.len()).filter(is_named).map(|id| names.data[id].clone()).collect();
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
        format!("{attributes} pub type {name}<A = (), B = (), C = ()> = ({error}, A, B, C);\n")
    };
    let arities: BTreeMap<&String, usize> =
        typed.entries.iter().map(|entry| (&entry.name.text, entry.arity)).collect();
    let stand_in_function = |(written, name): (&String, &String)| {
        let parameters = format!("_: {error}, ").repeat(arities[&written]);
        format!(
            "{attributes} pub fn {name}({parameters}) -> {error} {{ loop {{}} }}\n{attributes} pub type {name} = {error};\n"
        )
    };
    types.iter().map(stand_in_type).chain(names.functions.iter().map(stand_in_function)).collect()
}
