//! What Rust sees of a function: `f`, `f::metered`, `f::bound`, `f::within` and the constants.

use super::declarations::Declarations;
use super::layout::Layout;
use super::measure::Measures;
use super::names::{angled, commas, identifier, unique};
use super::unit::{Needs, Shared};
use super::{ALLOW, Code, docs, push};
use crate::analysis::bound::{Bound, ClosedForm};
use crate::base::polynomial::Polynomial;
use crate::base::{Diagnostic, Rational, Span};
use crate::driver::{Conclusion, Report};
use crate::front::raml::typing::tree::Typed;
use crate::ir::{FnId, Label, Program, Shape, TypeId};
use std::collections::BTreeSet;

/// The Rust name of a function that Rust can call. One that it cannot is an error only if `pub`
/// is written on it.
pub fn exported_name<'n>(
    report: &Report,
    conclusion: &Conclusion,
    program: &Program,
    layout: &Layout<'_>,
    declarations: &Declarations<'n>,
) -> Result<Option<&'n str>, Diagnostic> {
    let function = program.function(conclusion.root.function);
    let (returned, result) = uncurry(function.result_type(), layout);
    let parts =
        function.parameter_types().into_iter().flat_map(|ty| match &layout.types[ty].shape {
            Shape::Foreign { parameters, result, .. } => [&parameters[..], &[*result]].concat(),
            _ => vec![ty],
        });
    let is_expressible = !parts.chain(returned).chain([result]).any(|ty| layout[ty].holds_closure);
    let problem = match declarations.names.functions.get(&report.name.text) {
        Some(name) if is_expressible => return Ok(Some(name)),
        Some(_) => "a function in its type is inside data or is another's argument",
        None => "it is an operator",
    };
    let message = format!("Rust cannot call `{}`: {problem}", report.name.text);
    let error = Diagnostic::error(report.name.span, message)
        .help("remove `pub`, and call it from another RaML function");
    if report.header.visibility.is_some() { Err(error) } else { Ok(None) }
}

pub fn too_fine(span: Span) -> Diagnostic {
    Diagnostic::error(span, "the costs have no common denominator that fits in 64 bits")
        .help("use fewer different fractions, or a coarser unit")
}

/// The parameters of a closure type and of those it returns, and the final result.
fn uncurry(mut ty: TypeId, layout: &Layout<'_>) -> (Vec<TypeId>, TypeId) {
    let mut parameters = Vec::new();
    while let Some((parameter, result)) = layout.types[ty].signature() {
        parameters.push(parameter);
        ty = result;
    }
    (parameters, ty)
}

pub struct Interface<'a> {
    pub shared: &'a Shared<'a>,
    pub needs: &'a [Needs],
    pub typed: &'a Typed,
    pub name: &'a str,
    pub visibility: &'a str,
    pub report: &'a Report,
    pub conclusion: &'a Conclusion,
}

struct Parameter {
    name: String,
    ty: TypeId,
    /// `()` in the source stands for no parameter at all.
    is_omitted: bool,
}

impl Interface<'_> {
    fn layout(&self) -> &Layout<'_> {
        self.shared.ownership.layout
    }

    pub fn emit(
        &self,
        measures: &mut Measures<'_>,
        outer: &mut Vec<Code>,
        inner: &mut Vec<Code>,
    ) -> Result<(), Diagnostic> {
        let Self { name, visibility, conclusion, .. } = *self;
        let (runtime, function) = (&self.layout().runtime, conclusion.root.function);
        let parameters = self.parameters();
        let (generics, turbofish) = self.generics();
        let (signature, arguments) =
            (self.signature(&parameters, ""), self.pass_on(&parameters, ""));
        let result = self.result_type();

        let docs = docs::function(self.typed, conclusion, &self.report.header.docs);
        push(outer, &format!("{docs}{ALLOW}#[inline] {visibility} fn"));
        outer.push(Code::At(self.report.name.span, name.to_owned()));
        push(
            outer,
            &format!(
                "{generics}({signature}) -> {result} {{ {name}::__plain{turbofish}({arguments}) }}\n"
            ),
        );
        push(
            outer,
            &format!(
                "#[doc = \" The cost of [`{}()`].\"]\n{ALLOW}{visibility}",
                name.trim_start_matches("r#")
            ),
        );
        outer.push(Code::At(self.report.name.span, format!("struct {name} {{}}\n")));

        let (call, finish) = (self.call(&parameters), self.finish());
        let meter = if self.shared.refunds[function.at()] { "Peak" } else { "Total" };
        let mut items = format!(
            "#[inline] fn __plain{generics}({signature}) -> {result} {{\n\
             let __cx = &mut {runtime}::Context::<()>::new();\nlet __result = {call};\n{finish}\n}}\n\
             #[doc = \" Calls the function, and counts what that costs.\"]\n\
             #[inline] {visibility} fn metered{generics}({signature}) -> ({result}, {runtime}::Cost) {{\n\
             let __cx = &mut {runtime}::Context::<{runtime}::{meter}>::new();\nlet __result = {call};\n({finish}, __cx.cost({}))\n}}\n\
             #[doc = \" Whether the function is inherently polynomial time.\"]\n\
             {visibility} const INHPOLY: {runtime}::Inhpoly = {runtime}::Inhpoly::{:?};\n",
            self.shared.scale, conclusion.verdict
        );
        if let Some(bound) = conclusion.all_bounds().find(|bound| bound.is_plain()) {
            items += &self.bound_function(bound, &parameters, measures)?;
            items += &self.bound_constant(&bound.closed)?;
            items += &format!(
                "#[doc = \" Calls the function if its bound on these arguments fits the budget, and otherwise does no work.\"]\n\
                 #[inline] {visibility} fn within{generics}(budget: {runtime}::Ticks, {signature}) -> {runtime}::Result<({result}, {runtime}::Cost), {runtime}::OverBudget> {{\n\
                 {runtime}::admit(Self::bound({}), budget)?;\n{runtime}::Ok(Self::metered{turbofish}({arguments}))\n}}\n",
                self.pass_on(&parameters, "&")
            );
        }
        push(inner, &format!("impl {name} {{\n{items}}}\n"));
        Ok(())
    }

    fn parameters(&self) -> Vec<Parameter> {
        let types = self.shared.program.function(self.conclusion.root.function).parameter_types();
        let labels = &self.typed.definition(self.conclusion.definition).parameters;
        let mut taken = BTreeSet::from_iter(["budget", "__cx", "__result"].map(str::to_owned));
        let parameter = |(position, ty)| Parameter {
            name: unique(identifier(&self.conclusion.namer.parameter(position)), &mut taken),
            ty,
            is_omitted: labels[position].label == Label::Tuple(Vec::new()),
        };
        types.into_iter().enumerate().map(parameter).collect()
    }

    /// The type variables among `all`, in their order in the RaML type.
    fn variables(&self, all: &BTreeSet<TypeId>) -> Vec<TypeId> {
        let types = self.layout().types;
        let mut variables: Vec<TypeId> = all
            .iter()
            .copied()
            .filter(|&ty| matches!(types[ty].shape, Shape::Parameter(_)))
            .collect();
        variables.sort_by_key(|&ty| &types[ty].shape);
        variables
    }

    /// The generic parameters with their bounds, and as a turbofish.
    fn generics(&self) -> (String, String) {
        let (root, layout) = (&self.conclusion.root, self.layout());
        let (mut all, mut needs) = (BTreeSet::new(), Needs::default());
        for function in root.entry_points() {
            all.extend(&self.shared.generics[function.at()]);
            needs.add(&self.needs[function.at()]);
        }
        if !root.appliers.is_empty() {
            layout.cloned_inline(
                self.shared.program.function(root.function).result_type(),
                &mut needs.clone,
            );
        }
        let variables = self.variables(&all);
        let names = angled(variables.iter().map(|&ty| layout[ty].rust.clone()));
        (
            angled(variables.iter().map(|&ty| needs.declaration(ty, layout))),
            if names.is_empty() { names } else { format!("::{names}") },
        )
    }

    fn signature(&self, parameters: &[Parameter], reference: &str) -> String {
        let layout = self.layout();
        commas(parameters.iter().filter(|parameter| !parameter.is_omitted).map(
            |Parameter { name, ty, .. }| match &layout.types[*ty].shape {
                Shape::Foreign { parameters, result, .. } => format!(
                    "{name}: {reference}impl {}",
                    layout.function_trait(parameters, *result)
                ),
                _ => format!("{name}: {reference}{}", layout[*ty].rust),
            },
        ))
    }

    fn pass_on(&self, parameters: &[Parameter], reference: &str) -> String {
        commas(
            parameters
                .iter()
                .filter(|parameter| !parameter.is_omitted)
                .map(|parameter| format!("{reference}{}", parameter.name)),
        )
    }

    fn result_type(&self) -> String {
        match uncurry(
            self.shared.program.function(self.conclusion.root.function).result_type(),
            self.layout(),
        ) {
            (parameters, result) if parameters.is_empty() => self.layout()[result].rust.clone(),
            (parameters, result) => {
                format!("impl {}", self.layout().function_trait(&parameters, result))
            }
        }
    }

    fn call_owned(&self, callee: FnId, values: impl IntoIterator<Item = String>) -> String {
        let lend = |(value, &is_borrowed)| if is_borrowed { format!("&({value})") } else { value };
        self.shared.call(
            callee,
            values.into_iter().zip(self.shared.ownership.borrows(callee)).map(lend).collect(),
            "__cx",
            true,
        )
    }

    fn call(&self, parameters: &[Parameter]) -> String {
        let (root, layout) = (&self.conclusion.root, self.layout());
        let value = |Parameter { name, ty, is_omitted }: &Parameter| match &layout.types[*ty].shape
        {
            _ if *is_omitted => "()".to_owned(),
            Shape::Foreign { .. } if root.appliers.is_empty() => format!("&{name}"),
            // It may be captured by the function that is returned.
            Shape::Foreign { parameters, .. } => {
                let passed = commas((0..parameters.len()).map(|i| format!("__{i}")));
                format!(
                    "{{ let {name} = {}::Shared::new({name}); move |{passed}| (*{name})({passed}) }}",
                    layout.runtime
                )
            }
            _ => name.clone(),
        };
        self.call_owned(root.function, parameters.iter().map(value))
    }

    /// `__result` as the caller gets it: a closure becomes a Rust one.
    fn finish(&self) -> String {
        let (appliers, runtime) = (&self.conclusion.root.appliers, &self.layout().runtime);
        if appliers.is_empty() {
            return "__result".to_owned();
        }
        let apply = |(i, &applier)| {
            format!(
                "let __result = {}; ",
                self.call_owned(applier, ["__result".to_owned(), format!("__{i}")])
            )
        };
        format!(
            "move |{}| {{ let __cx = &mut {runtime}::Context::<()>::new(); let __result = {runtime}::Clone::clone(&__result); {}__result }}",
            commas((0..appliers.len()).map(|i| format!("__{i}"))),
            appliers.iter().enumerate().map(apply).collect::<String>()
        )
    }

    /// Whole numerators over one denominator. A numerator too large to hold saturates.
    fn scaled<'c>(
        &self,
        coefficients: impl Iterator<Item = &'c Rational> + Clone,
    ) -> Result<(Vec<u128>, Rational), Diagnostic> {
        let denominator = Rational::common_denominator(coefficients.clone());
        if denominator > u64::MAX.into() {
            return Err(too_fine(self.report.name.span));
        }
        Ok((
            coefficients
                .map(|c| (&c.abs() * &denominator).to_u128().unwrap_or(u128::MAX))
                .collect(),
            denominator,
        ))
    }

    fn bound_function(
        &self,
        bound: &Bound,
        parameters: &[Parameter],
        measures: &mut Measures<'_>,
    ) -> Result<String, Diagnostic> {
        let (layout, terms) = (self.layout(), &bound.exact.terms);
        let (numerators, denominator) =
            self.scaled(terms.iter().map(|(_, coefficient)| coefficient))?;
        let values: Vec<_> =
            parameters.iter().map(|parameter| (parameter.name.clone(), parameter.ty)).collect();
        let (statements, products) =
            measures.products(&values, terms.iter().map(|(factors, _)| &factors[..]));
        let terms = commas(
            numerators
                .iter()
                .zip(products)
                .map(|(numerator, product)| format!("({numerator}, &[{product}])")),
        );
        let mentioned =
            parameters.iter().flat_map(|parameter| match &layout.types[parameter.ty].shape {
                Shape::Foreign { parameters, result, .. } => [&parameters[..], &[*result]].concat(),
                _ => vec![parameter.ty],
            });
        let variables =
            self.variables(&mentioned.flat_map(|ty| &layout[ty].generics).copied().collect());
        Ok(format!(
            "#[doc = \" The most that a call with these arguments can cost.\"]\n\
             {} fn bound{}({}) -> {runtime}::Ticks {{\n{statements}{runtime}::polynomial(&[{terms}], {denominator})\n}}\n",
            self.visibility,
            angled(variables.iter().map(|&ty| layout[ty].rust.clone())),
            self.signature(parameters, "&"),
            runtime = layout.runtime,
        ))
    }

    fn bound_constant(&self, closed: &ClosedForm) -> Result<String, Diagnostic> {
        let sizes = closed.sizes();
        let position = |size: &_| sizes.iter().take_while(|own| *own != size).count();
        let terms =
            closed.0.substituted(|size| Polynomial::variable(position(size))).in_binomial_basis();
        let (numerators, denominator) =
            self.scaled(terms.iter().map(|(_, coefficient)| coefficient))?;
        let term = |((choices, coefficient), numerator): (&(_, Rational), u128)| {
            format!("({}, {numerator}, &{choices:?})", coefficient.is_negative())
        };
        let text = closed.to_string();
        Ok(format!(
            "#[doc = {:?}]\n{} const BOUND: {runtime}::Bound = {runtime}::bound({text:?}, &{:?}, &[{}], {denominator});\n",
            format!(" `{text}`"),
            self.visibility,
            sizes.iter().map(ToString::to_string).collect::<Vec<_>>(),
            commas(terms.iter().zip(numerators).map(term)),
            runtime = self.layout().runtime,
        ))
    }
}
