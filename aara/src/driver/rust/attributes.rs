//! The attributes that steer the analysis of a Rust function: its own, its `impl`'s and its modules'.

use super::Message;
use crate::driver::Options;
use crate::front::rust::items::{Crate, FunctionId};
use crate::front::rust::translate::Counting;
use crate::ir::Metric;
use proc_macro2::Span;
use syn::{Attribute, Meta};

pub struct Attributes {
    pub metric: Metric,
    pub is_unbounded: bool,
    /// Whether the programmer has asked for a bound.
    pub is_annotated: bool,
    /// Those that RaML's parser is to read, each with its place.
    pub passed_on: Vec<(String, Span)>,
}

impl Attributes {
    /// Of each kind, the innermost counts.
    pub fn of(view: &Crate, function: FunctionId, options: Options) -> Result<Self, Message> {
        let function = view.function(function);
        let of_owner = function.owner.iter().flat_map(|owner| &owner.attributes);
        let around: Vec<&Attribute> =
            of_owner.chain(view.module_attributes(function.module)).collect();
        let own = |name: &str| {
            function
                .attributes
                .iter()
                .filter(|attribute| is_named(attribute, name))
                .collect::<Vec<_>>()
        };
        let nearest = |name: &str| {
            own(name)
                .into_iter()
                .chain(around.iter().copied().filter(|outer| is_named(outer, name)))
                .next()
        };
        if let Some(repeated) = ["bound", "metric", "degree"]
            .into_iter()
            .find_map(|name| Some((name, *own(name).get(1)?)))
        {
            return Err(Message::error(
                place(repeated.1),
                format!("`{}` is given twice", repeated.0),
            )
            .help("keep one"));
        }
        if let ([_, ..], [unbounded, ..]) = (&own("bound")[..], &own("unbounded")[..]) {
            return Err(Message::error(
                place(unbounded),
                "a function cannot be both `#[bound]` and `#[unbounded]`",
            )
            .help("keep one"));
        }
        let declared = nearest("metric").map_or(Ok(Metric::Steps), metric)?;
        let metric = options.metric.unwrap_or(declared);
        if metric == Metric::Heap {
            return Err(Message::error(function.span(), "Rust has no metric `heap`").help(METRICS));
        }
        let is_unbounded = nearest("unbounded").is_some() && own("bound").is_empty();
        let bound = nearest("bound").filter(|_| metric == declared && !is_unbounded);
        let passed_on = [
            bound,
            nearest("degree"),
            nearest("univariate"),
            nearest("unbounded").filter(|_| is_unbounded),
        ];
        Ok(Self {
            metric,
            is_unbounded,
            is_annotated: nearest("bounded").or(nearest("bound")).is_some(),
            passed_on: passed_on
                .into_iter()
                .flatten()
                .map(|attribute| (text(attribute), place(attribute)))
                .collect(),
        })
    }

    pub fn counting(&self) -> Counting {
        match self.metric {
            Metric::Ticks => Counting::Ticks,
            Metric::Stack => Counting::Stack,
            Metric::Steps | Metric::Heap => Counting::Steps,
        }
    }

    pub fn texts(&self) -> Vec<String> {
        self.passed_on.iter().map(|(text, _)| text.clone()).collect()
    }
}

const METRICS: &str = "the metrics are `steps`, `ticks` and `stack`";

fn is_named(attribute: &Attribute, name: &str) -> bool {
    let path = attribute.path();
    path.is_ident(name)
        || name == "bounded" && path.segments.last().is_some_and(|last| last.ident == name)
}

fn place(attribute: &Attribute) -> Span {
    attribute.bracket_token.span.join()
}

fn text(attribute: &Attribute) -> String {
    let name = attribute.path().get_ident().map(ToString::to_string).unwrap_or_default();
    match &attribute.meta {
        Meta::List(list) => format!("#[{name}({})]", list.tokens.to_string().replace('\n', " ")),
        _ => format!("#[{name}]"),
    }
}

fn metric(attribute: &Attribute) -> Result<Metric, Message> {
    let name = attribute.parse_args::<syn::Ident>().ok();
    let known = [Metric::Steps, Metric::Ticks, Metric::Stack]
        .into_iter()
        .find(|metric| name.as_ref().is_some_and(|name| name == metric.name()));
    known.ok_or_else(|| Message::error(place(attribute), "Rust has no such metric").help(METRICS))
}
