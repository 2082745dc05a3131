//! Statements that pay for each size in a value.

use super::calls::{Call, Way, arguments, text};
use aara::__private::inspect::entries;
use std::collections::BTreeMap;
use syn::Type;

/// Statements from which the front end tells whether the result is an iterator, and of what.
pub const QUESTIONS: &str = "let result_item = result.next().unwrap(); \
    let operand0_item = operand0.next().unwrap();";

/// The side from which a model's claims are tested.
#[derive(Clone, Copy)]
pub enum Side {
    Above,
    Below,
}

/// For what a closure is passed, for the result, and for what the call may have changed.
pub struct Probes {
    passed: String,
    result: String,
    lent: String,
    /// Whether the model claims nothing, so that its copy need only compile.
    is_trivial: bool,
}

impl Probes {
    pub fn new(call: &Call, variables: &[(String, String)], side: Side) -> Self {
        let entry = &entries()[call.entry];
        let read = |(name, ty): &(String, String)| {
            Some((name.clone(), syn::parse_str(&ty.replace(['{', '}'], "")).ok()?))
        };
        // Of two closures, the first is probed.
        let prober = Prober { types: variables.iter().rev().filter_map(read).collect(), side };
        let has_model = !entry.text.trim_end().ends_with(';');
        let result = if has_model || call.way != Way::Plain {
            prober.variable("result")
        } else {
            String::new()
        };
        let lent: String = call.lent.iter().map(|name| prober.variable(name)).collect();
        Self {
            passed: prober.variable("passed0") + &prober.variable("passed1"),
            is_trivial: result.is_empty()
                && lent.is_empty()
                && !["Fn", "#[draws", "#[weighs", "#[after"]
                    .iter()
                    .any(|sign| entry.text.contains(sign)),
            result,
            lent,
        }
    }

    /// What goes in the first closure and what after the call, from the most to the least.
    pub fn choices(&self) -> Vec<(String, String)> {
        let Self { passed, result, lent, .. } = self;
        let both = format!("{result} {lent}").trim().to_owned();
        let mut choices = vec![(passed.clone(), both.clone())];
        for afterwards in [&both, result, lent, ""] {
            let choice = (String::new(), afterwards.to_owned());
            choices.extend((!choices.contains(&choice)).then_some(choice));
        }
        if self.is_trivial && passed.is_empty() { Vec::new() } else { choices }
    }
}

struct Prober {
    types: BTreeMap<String, Type>,
    side: Side,
}

impl Prober {
    fn variable(&self, name: &str) -> String {
        match (self.types.get(&format!("{name}_item")), self.types.get(name)) {
            (Some(item), _) if !matches!(item, Type::Infer(_)) => {
                format!("for x in {name} {{ {} }}", self.place("x", item))
            }
            (_, Some(ty)) => self.place(name, ty),
            _ => String::new(),
        }
    }

    fn pay(&self, size: &str) -> String {
        match self.side {
            Side::Above => format!("raml_runtime::charge!({size}, ()); "),
            Side::Below => format!("raml_runtime::charge!(room as i64 - {size} as i64, ()); "),
        }
    }

    fn place(&self, place: &str, ty: &Type) -> String {
        let each = |element: &Type| match self.place("(*x)", element) {
            inner if is_scalar(element) || inner.is_empty() => self.pay(&format!("{place}.len()")),
            inner => {
                self.pay(&format!("{place}.len()"))
                    + &format!("for x in {place}.iter() {{ {inner} }} ")
            }
        };
        let case = |variant: &str, inner: &Type| {
            let (binding, inner) = match inner {
                Type::Reference(own) if own.mutability.is_some() => ("x", self.place("x", inner)),
                _ => ("ref x", self.place("(*x)", inner)),
            };
            format!("{variant}({binding}) => {{ {inner} }}")
        };
        let last = match ty {
            Type::Reference(reference) if reference.mutability.is_none() => {
                return self.place(&format!("(*{place})"), &reference.elem);
            }
            // What grows through a borrow must show in what it was borrowed from.
            Type::Reference(reference) => {
                let is_lent = place == "x" || place == "result" || place.starts_with("passed");
                let is_bytes = is_lent && text(&reference.elem) == "Vec < u8 >";
                let grown = if is_bytes { format!("{place}.push(0); ") } else { String::new() };
                return grown + &self.place(&format!("(*{place})"), &reference.elem);
            }
            Type::Slice(syn::TypeSlice { elem, .. }) | Type::Array(syn::TypeArray { elem, .. }) => {
                return each(elem);
            }
            Type::Tuple(tuple) => {
                let parts = tuple.elems.iter().enumerate();
                return parts
                    .map(|(at, part)| self.place(&format!("{place}.{at}"), part))
                    .collect();
            }
            Type::Path(path) => path.path.segments.last().unwrap(),
            _ => return String::new(),
        };
        match (last.ident.to_string().as_str(), &Vec::from_iter(arguments(last))[..]) {
            ("bool", _) => match self.side {
                Side::Above => format!("if {place} {{ {} }} ", self.pay("1")),
                Side::Below => format!("if !{place} {{ {} }} ", self.pay("0")),
            },
            ("usize" | "u32" | "u8" | "i32", _) => self.pay(place),
            ("String" | "str", _) => self.pay(&format!("{place}.len()")),
            ("Vec" | "VecDeque" | "BinaryHeap" | "HashSet" | "BTreeSet", [element]) => {
                each(element)
            }
            ("HashMap" | "BTreeMap", [key, value]) => {
                let pair = self.place("x", &syn::parse_quote!((&#key, &#value)));
                self.pay(&format!("{place}.len()"))
                    + &format!("for x in {place}.iter() {{ {pair} }} ")
            }
            ("Box" | "Rc" | "Arc", [inner]) => self.place(&format!("(*{place})"), inner),
            ("Option", [inner]) => {
                format!("match {place} {{ {} None => {{}} }} ", case("Some", inner))
            }
            ("Result", [value, error]) => {
                format!("match {place} {{ {} {} }} ", case("Ok", value), case("Err", error))
            }
            _ => String::new(),
        }
    }
}

fn is_scalar(ty: &Type) -> bool {
    matches!(ty, Type::Path(path) if path.path.get_ident().is_some_and(|name| name != "String"))
}
