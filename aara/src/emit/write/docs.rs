//! The rustdoc of generated items.

use crate::base::wording::quoted_list;
use crate::driver::Conclusion;
use crate::emit::tokens::quote;
use crate::front::raml::typing::display::Printer;
use crate::front::raml::typing::tree::Typed;
use crate::ir::Metric;
use proc_macro2::TokenStream;

/// The user's doc comment, or else `default`.
pub fn documentation(written: &[String], default: &str) -> TokenStream {
    let default = written.is_empty().then(|| format!(" {default}"));
    let lines = written.iter().chain(&default);
    quote!(#(#[doc = #lines])*)
}

/// The user's doc comment, and then what the function costs. Source text goes only into code
/// spans, and no name or type can contain a backtick.
pub fn function(typed: &Typed, conclusion: &Conclusion, written: &[String]) -> TokenStream {
    let name = &typed.definition(conclusion.definition).name.text;
    let signature = Printer::new(typed).signature(conclusion.definition);
    let unit = match conclusion.metric() {
        Metric::Ticks => "ticks",
        Metric::Steps => "evaluation steps",
        Metric::Heap => "heap cells",
        Metric::Stack => "nested calls",
    };
    let mut lines = vec![String::new(), "# Cost".to_owned(), String::new()];
    lines.push(match &conclusion.bound {
        Some(bound) => format!("At most `{}` {unit}.", bound.shown().closed),
        None => "No bound: this function is `#[unbounded]`.".to_owned(),
    });
    let others = conclusion.bound.iter().flat_map(|bounds| bounds.distinct()).skip(1);
    lines.extend(others.map(|other| format!("Also at most `{other}`.")));
    lines.extend(conclusion.free_time.as_ref().map(ToString::to_string));
    if conclusion.trusts.unknown_functions {
        lines.push(
            "This covers the function's own cost, and not that of the functions passed to it."
                .to_owned(),
        );
    }
    if !conclusion.root.appliers.is_empty() {
        lines.push("Calls of the function that it returns are not covered.".to_owned());
    }
    let externs = conclusion.trusts.externs.iter().map(|id| &typed.externs[id.at()]);
    let trusted: Vec<String> =
        externs.map(|declared| format!("{} cost {}", declared.name.text, declared.cost)).collect();
    if !trusted.is_empty() {
        lines.push(format!("It trusts the declared {}.", quoted_list(&trusted)));
    }
    let own = documentation(written, &format!("The RaML function `{name} : {signature}`."));
    let cost = lines.iter().map(|line| format!(" {line}").trim_end().to_owned());
    quote!(#own #(#[doc = #cost])*)
}
