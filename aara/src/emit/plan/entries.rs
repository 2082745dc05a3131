//! The functions that Rust can call, and their signatures.

use super::declarations::Declarations;
use super::layout::Layout;
use super::names::{identifier, unique};
use crate::base::Diagnostic;
use crate::driver::{Conclusion, Report};
use crate::front::raml::syntax::ast::{Header, Name};
use crate::ir::{Label, Program, TypeId};
use std::collections::BTreeSet;

/// A top-level function that has been analysed, and that no later one hides.
pub struct Root {
    pub name: Name,
    pub header: Header,
    pub conclusion: Conclusion,
}

pub struct Entry {
    pub root: Root,
    /// Its name in Rust.
    pub name: String,
    pub parameters: Vec<Parameter>,
    /// What the core function returns, which may be a closure.
    pub returned: TypeId,
    /// The parameters of that closure and of those that it returns.
    pub later_parameters: Vec<TypeId>,
    /// What is left after those.
    pub result: TypeId,
}

pub struct Parameter {
    pub name: String,
    pub ty: TypeId,
    /// `()` in the source stands for no parameter at all.
    pub is_omitted: bool,
}

pub fn roots(reports: Vec<Report>) -> Vec<Root> {
    let root = |Report { name, header, outcome, .. }| {
        Some(Root { name, header, conclusion: outcome.ok()? })
    };
    reports.into_iter().filter(|report| !report.is_shadowed).filter_map(root).collect()
}

impl Entry {
    /// `None` if Rust cannot call the function. That is an error only if `pub` is written on it.
    pub fn new(
        root: Root,
        program: &Program,
        layout: &Layout,
        declarations: &Declarations<'_>,
    ) -> Result<Option<Self>, Diagnostic> {
        let Some(name) = declarations.names.functions.get(&root.name.text) else {
            return refuse(&root, "it is an operator");
        };
        let function = program.function(root.conclusion.root.function);
        let parameters = parameters(&root.conclusion, function.parameter_types(), declarations);
        let returned = function.result_type();
        let (mut later_parameters, mut result) = (Vec::new(), returned);
        while let Some((parameter, next)) = layout.types[result].signature() {
            later_parameters.push(parameter);
            result = next;
        }
        let passed = parameters.iter().flat_map(|parameter| layout.mentioned_by(parameter.ty));
        let mut crossing = passed.chain(later_parameters.iter().copied()).chain([result]);
        if crossing.any(|ty| layout[ty].holds_closure) {
            return refuse(&root, "a function in its type is inside data or is another's argument");
        }
        Ok(Some(Self { root, name: name.clone(), parameters, returned, later_parameters, result }))
    }
}

fn refuse(root: &Root, problem: &str) -> Result<Option<Entry>, Diagnostic> {
    if root.header.visibility.is_none() {
        return Ok(None);
    }
    let message = format!("Rust cannot call `{}`: {problem}", root.name.text);
    let help = "remove `pub`, and call it from another RaML function";
    Err(Diagnostic::error(root.name.span, message).help(help))
}

fn parameters(
    conclusion: &Conclusion,
    types: Vec<TypeId>,
    declarations: &Declarations<'_>,
) -> Vec<Parameter> {
    let written = &declarations.typed.definition(conclusion.definition).parameters;
    let mut taken = BTreeSet::from(["budget", "__cx", "__result"].map(str::to_owned));
    let parameter = |(position, ty)| Parameter {
        name: unique(identifier(&conclusion.namer.parameter(position)), &mut taken),
        ty,
        is_omitted: written[position].label == Label::Tuple(Vec::new()),
    };
    types.into_iter().enumerate().map(parameter).collect()
}
