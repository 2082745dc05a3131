//! Plain Rust, for the tests that need no generated code.

use crate::base::limits::with_deep_stack;
use crate::driver::rust::{Analyser, Finding, Message};
use crate::driver::{Options, Purpose};
use crate::front::rust::items::Crate;

/// What was found out about a Rust function.
#[derive(Debug)]
pub struct RustReport {
    /// Its path.
    pub name: String,
    /// The bound that grows slowest.
    pub bound: Option<String>,
    /// That bound's order of growth.
    pub order: Option<String>,
    /// The degree and the logarithms of that order, if all sizes grow alike.
    pub growth: Option<(usize, usize)>,
    /// Its error in full, led by the token that it is placed on.
    pub problem: Option<String>,
    /// What its bound takes on trust.
    pub assumptions: Vec<String>,
    /// Whether the second check confirmed all its bounds.
    pub is_confirmed: bool,
}

/// Analyses those functions of a file whose paths are `wanted`.
///
/// # Panics
/// If the text is not Rust.
pub fn analyse_rust(text: &str, wanted: &(dyn Fn(&str) -> bool + Sync)) -> Vec<RustReport> {
    with_deep_stack(|| {
        let file = syn::parse_file(text).expect("the text is Rust");
        let view = Crate::new(file.attrs, file.items);
        let mut analyser = Analyser::new(&view, Options::default(), Purpose::Report);
        let functions =
            view.in_view.iter().filter(|&&function| wanted(&view.qualified_name(function)));
        functions.map(|&function| report(analyser.function(function))).collect()
    })
}

fn report(finding: Finding) -> RustReport {
    let best =
        finding.conclusion().and_then(|own| own.bound.as_ref()).map(|bounds| &bounds.best().closed);
    let placed =
        |own: &Message| format!("{}: {}", own.span.source_text().unwrap_or_default(), own.plain());
    RustReport {
        bound: best.map(ToString::to_string),
        order: best.map(|best| best.order().to_string()),
        growth: best.map(|best| (best.growth().degree, best.growth().logs)),
        problem: finding.complaint.as_ref().map(placed),
        is_confirmed: finding
            .proof
            .iter()
            .all(|proof| proof.analysis.verify().outcomes.iter().all(Result::is_ok)),
        name: finding.name,
        assumptions: finding.assumptions,
    }
}
