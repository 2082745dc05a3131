//! From an entry's signature to calls of the real operation.

use aara::__private::inspect::{Entry, entries};
use quote::{ToTokens, quote};
use std::collections::BTreeMap;
use syn::parse::{ParseStream, Parser};
use syn::visit_mut::{self, VisitMut};
use syn::{FnArg, GenericArgument, PathArguments, PathSegment, ReturnType, Type, parse_quote};

pub const IMPORTS: &str = "use crate::models::any; use std::{borrow::Cow, cell::{Cell, RefCell}, \
    cmp::{Ordering, Reverse}, collections::{BTreeMap, BTreeSet, BinaryHeap, HashMap, HashSet, VecDeque}, \
    fmt::Write as _, hash::Hash as _, io::{Read as _, Write as _}, rc::{Rc, Weak}, str::FromStr as _, sync::Arc};";

/// What the type parameters that have no bound are tried as, and then the integers.
pub const TRIALS: [(&str, &str); 7] = [
    ("Vec<u8>", "usize"),
    ("&'static str", "i32"),
    ("usize", "u8"),
    ("char", "u32"),
    ("&'static usize", "usize"),
    ("&'static String", "usize"),
    ("()", "usize"),
];

/// For the types that no test can draw at random: what to draw, in the type's arguments `A` and
/// `B`, and how to make the value from that.
#[rustfmt::skip]
const MAKERS: &[(&str, &str, &str)] = &[
    ("Cell", "A", "Cell::new($)"),
    ("CharIndices", "&'static str", "$.char_indices()"),
    ("Chars", "&'static str", "$.chars()"),
    ("ChunksExact", "&'static [A]", "$.chunks_exact(2)"),
    ("DefaultHasher", "u8", "std::hash::DefaultHasher::new()"),
    ("ErrorKind", "u8", "std::io::ErrorKind::Other"),
    ("HashEntry", "(HashMap<A, B>, A)", "$.0.entry($.1)"),
    ("HashOccupied", "(HashMap<A, B>, A)", "match $.0.entry($.1) { std::collections::hash_map::Entry::Occupied(own) => own, _ => return }"),
    ("HashVacant", "(HashMap<A, B>, A)", "match $.0.entry($.1) { std::collections::hash_map::Entry::Vacant(own) => own, _ => return }"),
    ("IntoIter", "Vec<A>", "$.into_iter()"),
    ("Iter", "&'static [A]", "$.iter()"),
    ("Letters", "u8", "'a'..='e'"),
    ("Peekable", "Vec<B>", "$.into_iter().peekable()"),
    ("Range", "(A, A)", "$.0..$.1"),
    ("RangeFrom", "A", "$.."),
    ("RangeFull", "u8", ".."),
    ("RangeInclusive", "(A, A)", "$.0..=$.1"),
    ("RefCell", "A", "RefCell::new($)"),
    ("TreeEntry", "(BTreeMap<A, B>, A)", "$.0.entry($.1)"),
    ("TreeOccupied", "(BTreeMap<A, B>, A)", "match $.0.entry($.1) { std::collections::btree_map::Entry::Occupied(own) => own, _ => return }"),
    ("TreeVacant", "(BTreeMap<A, B>, A)", "match $.0.entry($.1) { std::collections::btree_map::Entry::Vacant(own) => own, _ => return }"),
    ("Weak", "Rc<A>", "Rc::downgrade(&$)"),
];

/// Type parameters that no trial suits: the entry, the parameter and its type.
const SPECIAL: &[(&str, &str, &str)] = &[
    ("abs_diff", "M", "usize"),
    ("as_ref", "T", "str"),
    ("copied", "T", "&'static &'static str"),
    ("from_be_bytes", "B", "[u8; 4]"),
    ("from_le_bytes", "B", "[u8; 4]"),
    ("from_ne_bytes", "B", "[u8; 4]"),
    ("hash", "H", "DefaultHasher"),
    ("new", "K", "ErrorKind"),
    ("range", "R", "Range<usize>"),
    ("read", "R", "&'static [u8]"),
    ("read_exact", "R", "&'static [u8]"),
    ("try_fold", "R", "Option<A>"),
    ("try_for_each", "R", "Option<()>"),
    ("try_into", "A", "[T; 3]"),
    ("unsigned_abs", "M", "u32"),
    ("write_char", "W", "String"),
    ("write_str", "W", "String"),
];

/// What is done with the result before it is measured.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Way {
    Plain,
    Backwards,
    Length,
}

pub struct Call {
    pub entry: usize,
    pub way: Way,
    /// The types of `given0`, `given1` and so on.
    given: Vec<String>,
    /// Statements that bind `operand0` and so on, and `result`. Each closure's body starts with `§`.
    statements: String,
    /// The operands that it may change.
    pub lent: Vec<String>,
}

impl Call {
    pub fn parameters(&self) -> String {
        self.given.iter().enumerate().map(|(at, ty)| format!("given{at}: {ty}, ")).collect()
    }

    /// It also takes a number, `room`.
    pub fn function(&self, in_closures: &str, afterwards: &str) -> String {
        let parameters = self.parameters().replace("given", "mut given");
        let statements = self.statements.replacen('§', in_closures, 1).replace('§', "");
        format!("pub fn run(room: usize, {parameters}) {{ {statements} {afterwards} }}")
    }
}

pub fn of(number: usize, (free, integer): (&str, &str)) -> Vec<Call> {
    let entry = &entries()[number];
    let header = |input: ParseStream<'_>| {
        input.call(syn::Attribute::parse_outer)?;
        let (_, signature): (syn::Visibility, syn::Signature) = (input.parse()?, input.parse()?);
        while input.step(|cursor| Ok(((), cursor.token_tree().ok_or(cursor.error(""))?.1))).is_ok()
        {
        }
        Ok(signature)
    };
    let signature = header.parse_str(entry.text).unwrap();
    let owner: Option<syn::ItemImpl> = syn::parse_str(&format!("{} {{}}", entry.header)).ok();
    let mut writer = Writer::new(entry, owner.as_ref(), &signature, free, integer);
    let (call, result) = (writer.call(entry, &signature), writer.result(entry, &signature.output));
    let ty = result.as_ref().map_or(String::new(), |ty| format!(": {ty}"));
    // Only an iterator has a type that the table makes up.
    let ways = [(Way::Plain, ""), (Way::Backwards, ".rev()"), (Way::Length, ".len()")];
    let ways = ways.into_iter().filter(|(way, _)| *way == Way::Plain || result.is_none());
    let Writer { given, statements, lent, .. } = writer;
    ways.map(|(way, suffix)| {
        let statements = format!("{statements} let mut result{ty} = {call}{suffix};");
        Call { entry: number, way, given: given.clone(), statements, lent: lent.clone() }
    })
    .collect()
}

#[derive(Default)]
struct Writer {
    /// What each type parameter and `Self` stands for, perhaps in terms of others.
    types: BTreeMap<String, Type>,
    closures: BTreeMap<String, syn::ParenthesizedGenericArguments>,
    given: Vec<String>,
    statements: String,
    lent: Vec<String>,
}

impl Writer {
    fn new(
        entry: &Entry,
        owner: Option<&syn::ItemImpl>,
        signature: &syn::Signature,
        free: &str,
        integer: &str,
    ) -> Self {
        let (mut writer, read) = (Self::default(), |ty: &str| syn::parse_str::<Type>(ty).unwrap());
        let generics =
            || owner.map(|owner| &owner.generics).into_iter().chain([&signature.generics]);
        for parameter in generics().flat_map(|generics| generics.type_params()) {
            let name = parameter.ident.to_string();
            writer.types.insert(name.clone(), read(if name == "P" { "char" } else { free }));
        }
        for (name, bound) in generics().flat_map(bounds) {
            let item = arguments(&bound).next().cloned().unwrap_or_else(|| read(free));
            let ty = match (bound.ident.to_string().as_str(), bound.arguments) {
                (_, PathArguments::Parenthesized(call)) => {
                    writer.closures.insert(name, call);
                    continue;
                }
                ("Integer", _) => read(integer),
                ("Iterator", _) => parse_quote!(IntoIter<#item>),
                ("IntoIterator" | "FromIterator", _) if name != "T" => parse_quote!(Vec<#item>),
                ("RangeBounds", _) => read("Range<usize>"),
                ("Like", _) => item,
                _ => continue,
            };
            writer.types.insert(name, ty);
        }
        for (_, name, ty) in SPECIAL.iter().filter(|special| special.0 == entry.name) {
            let is_own = signature.generics.type_params().any(|own| own.ident == name);
            if is_own || entry.owner == Some("any") {
                writer.types.insert((*name).to_owned(), read(ty));
            }
        }
        writer.types.extend(owner.map(|owner| ("Self".to_owned(), (*owner.self_ty).clone())));
        writer
    }

    fn concrete(&mut self, ty: &Type) -> Type {
        let mut ty = ty.clone();
        self.visit_type_mut(&mut ty);
        ty
    }

    fn call(&mut self, entry: &Entry, signature: &syn::Signature) -> String {
        let operand = |(at, input): (usize, &FnArg)| {
            let (FnArg::Receiver(syn::Receiver { ty, .. }) | FnArg::Typed(syn::PatType { ty, .. })) =
                input;
            self.operand(at, ty)
        };
        let operands: Vec<String> = signature.inputs.iter().enumerate().map(operand).collect();
        let name = entry.name;
        let call = match (name, &operands[..]) {
            ("index", [base, index]) => format!("&{base}[{index}]"),
            ("index_mut", [base, index]) => format!("&mut {base}[{index}]"),
            ("add", [left, right]) => format!("{left} + {right}"),
            ("add_assign", [left, right]) => format!("*{left} += {right}"),
            ("empty" | "size_of", []) => {
                format!("{}::<{}>()", entry.path().unwrap(), text(&self.concrete(&parse_quote!(T))))
            }
            ("from_elem", [element, count]) => format!("vec![{element}; {count}]"),
            (_, [receiver, others @ ..]) if signature.receiver().is_some() => {
                format!("{receiver}.{name}({})", others.join(", "))
            }
            _ if entry.owner.is_some() => {
                format!(
                    "<{}>::{name}({})",
                    text(&self.concrete(&parse_quote!(Self))),
                    operands.join(", ")
                )
            }
            _ => {
                let path = entry.path().unwrap().replace("alloc::", "std::");
                format!("{path}({})", operands.join(", "))
            }
        };
        // Random arguments would break its promises, so it is only compiled.
        let is_unsafe =
            name.contains("unchecked") || matches!(name, "as_mut_vec" | "set_len" | "transmute");
        if is_unsafe { format!("unsafe {{ return; {call} }}") } else { call }
    }

    fn operand(&mut self, at: usize, written: &Type) -> String {
        if let Some(signature) = self.closures.get(&text(written)).cloned() {
            return self.closure(&signature);
        }
        let (ty, name) = (self.concrete(written), format!("operand{at}"));
        let (borrow, inner) = match &ty {
            Type::Reference(syn::TypeReference { mutability: Some(_), elem, .. }) => {
                ("&mut ", &**elem)
            }
            Type::Reference(reference) => ("&", &*reference.elem),
            other => ("", other),
        };
        let value = match self.made(inner) {
            Some(made) => format!("{borrow}({made})"),
            None => self.give(text(&ty)),
        };
        self.statements += &format!("let mut {name} = {value}; ");
        self.lent.extend((borrow == "&mut ").then(|| name.clone()));
        if borrow == "&mut " { format!("(&mut *{name})") } else { name }
    }

    fn give(&mut self, ty: String) -> String {
        self.given.push(ty);
        format!("given{}", self.given.len() - 1)
    }

    fn made(&mut self, ty: &Type) -> Option<String> {
        let Type::Path(path) = ty else { return None };
        let last = path.path.segments.last()?;
        let (_, drawn, maker) = MAKERS.iter().find(|maker| last.ident == maker.0)?;
        let types =
            ["A", "B"].map(str::to_owned).into_iter().zip(arguments(last).cloned()).collect();
        let drawn = Self { types, ..Self::default() }.concrete(&syn::parse_str(drawn).unwrap());
        Some(maker.replace('$', &self.give(text(&drawn))))
    }

    /// One that gives a test at random, and else a copy of a value that the function is given.
    fn closure(&mut self, signature: &syn::ParenthesizedGenericArguments) -> String {
        let parameters: String =
            (0..signature.inputs.len()).map(|at| format!("passed{at}, ")).collect();
        let value = match &signature.output {
            ReturnType::Default => String::new(),
            ReturnType::Type(_, ty) => match text(&self.concrete(ty)) {
                ty if ty == "bool" || ty == "Ordering" => format!("any::<{ty}>()"),
                ty => format!("{}.clone()", self.give(ty)),
            },
        };
        format!("|{parameters}| {{ § {value} }}")
    }

    /// The type of the result, unless that is one which the table has made up.
    fn result(&mut self, entry: &Entry, output: &ReturnType) -> Option<String> {
        let ReturnType::Type(_, written) = output else { return Some("()".to_owned()) };
        // The table takes a guard for a reference, and does not know each array's length.
        if text(written).contains("; _]")
            || matches!(**written, Type::Reference(_)) && entry.name != "as_ref"
        {
            return Some("_".to_owned());
        }
        let ty = text(&self.concrete(written)).replace("Error", "_");
        let mut words = ty.split(|letter: char| !letter.is_alphanumeric());
        let is_real = |word: &str| {
            !word.starts_with(char::is_uppercase)
                || ["Box", "Option", "Result", "String", "Vec"].contains(&word)
                || IMPORTS.split(|letter: char| !letter.is_alphanumeric()).any(|own| own == word)
        };
        words.all(is_real).then(|| ty.clone())
    }
}

impl VisitMut for Writer {
    fn visit_type_mut(&mut self, ty: &mut Type) {
        if let Some(meaning) = self.types.get(&text(ty)) {
            *ty = meaning.clone();
            return self.visit_type_mut(ty);
        }
        if let Type::Array(array) = ty
            && let syn::Expr::Infer(_) = array.len
        {
            array.len = parse_quote!(3);
        }
        visit_mut::visit_type_mut(self, ty);
    }
}

pub fn text(ty: &impl ToTokens) -> String {
    quote!(#ty).to_string()
}

/// Each type that has a bound, with the last segment of that.
fn bounds(generics: &syn::Generics) -> Vec<(String, PathSegment)> {
    let inline = generics.type_params().map(|own| (text(&own.ident), &own.bounds));
    let predicates = generics.where_clause.iter().flat_map(|clause| &clause.predicates);
    let clauses = predicates.filter_map(|predicate| match predicate {
        syn::WherePredicate::Type(own) => Some((text(&own.bounded_ty), &own.bounds)),
        _ => None,
    });
    let last = |bound: &syn::TypeParamBound| match bound {
        syn::TypeParamBound::Trait(own) => own.path.segments.last().cloned(),
        _ => None,
    };
    let all = inline.chain(clauses);
    all.filter_map(|(name, bounds)| Some((name, last(bounds.first()?)?))).collect()
}

/// The types between a segment's angle brackets, and that of an `Item`.
pub fn arguments(segment: &PathSegment) -> impl Iterator<Item = &Type> {
    let written = match &segment.arguments {
        PathArguments::AngleBracketed(written) => Some(&written.args),
        _ => None,
    };
    written.into_iter().flatten().filter_map(|argument| match argument {
        GenericArgument::Type(ty) => Some(ty),
        GenericArgument::AssocType(own) if own.ident == "Item" => Some(&own.ty),
        _ => None,
    })
}
