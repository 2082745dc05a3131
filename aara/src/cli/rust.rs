//! What the commands share for Rust files.

use super::{Status, output};
use crate::api::{FunctionReport, Report};
use crate::base::wording::did_you_mean;
use crate::driver::rust::Finding;
use crate::driver::workspace::RustCrate;
use crate::front::rust::items::{Crate, FunctionId};
use std::path::Path;
use syn::spanned::Spanned;

pub fn is_rust(file: &Path) -> bool {
    file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("rs"))
}

/// Reads a file, and prints what is wrong with it.
pub fn read(file: &Path) -> Result<(RustCrate, Crate), String> {
    let name = file.display().to_string();
    if !is_rust(file) {
        return Err(format!("{name:?} is not a `.rs` file"));
    }
    let read = RustCrate::file(file, name.clone())
        .map_err(|cause| format!("cannot read {name:?}: {cause}"))?;
    output::diagnostics(&read.diagnostics, &read.sources);
    let view = Crate::new(Vec::new(), read.items.clone());
    Ok((read, view))
}

/// The last function with this path, or else with a path that ends so.
pub fn find(view: &Crate, name: &str) -> Result<FunctionId, String> {
    let names: Vec<String> =
        view.in_view.iter().map(|&function| view.qualified_name(function)).collect();
    let exact = names.iter().rposition(|own| own == name);
    match exact.or_else(|| names.iter().rposition(|own| own.ends_with(&format!("::{name}")))) {
        Some(position) => Ok(view.in_view[position]),
        None => {
            let near = did_you_mean(name, names.iter().map(String::as_str));
            Err(format!(
                "there is no function `{name}`{}",
                near.map_or(String::new(), |near| format!("; {near}"))
            ))
        }
    }
}

pub fn status(finding: &Finding) -> Status {
    match &finding.complaint {
        Some(_) if finding.is_malformed => Status::BadInput,
        Some(complaint) if complaint.is_error => Status::Failure,
        _ => Status::Success,
    }
}

/// The parameters and the result as they are written, on one line.
fn signature(header: &syn::Signature, read: &RustCrate) -> String {
    let parameters = read.locate(header.paren_token.span.join());
    let whole = match &header.output {
        syn::ReturnType::Default => parameters,
        syn::ReturnType::Type(_, result) => parameters.to(read.locate(result.span())),
    };
    let words: Vec<&str> = read.sources.text(whole).split_whitespace().collect();
    format!("fn{}", words.join(" ").replace("( ", "(").replace(", )", ")"))
}

pub fn report(finding: &Finding, view: &Crate, read: &RustCrate) -> FunctionReport {
    let analysed = finding
        .proof
        .as_ref()
        .and_then(|proof| Report::new(&proof.checked, &proof.analysis).functions.pop());
    let FunctionReport { bound, degree, order, growth, other_bounds, .. } =
        analysed.unwrap_or_default();
    let function = view.function(finding.function);
    let name = function.span();
    FunctionReport {
        name: finding.name.clone(),
        file: read.sources.get(read.locate(name).file).name.clone(),
        line: name.start().line,
        signature: Some(signature(&function.header, read)),
        metric: finding.metric,
        assumptions: if bound.is_some() { finding.assumptions.clone() } else { Vec::new() },
        problem: finding.complaint.as_ref().map(|complaint| complaint.text.clone()),
        bound,
        degree,
        order,
        growth,
        other_bounds,
        ..FunctionReport::default()
    }
}
