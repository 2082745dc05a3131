//! The table of the standard library: for each operation its signature, path, cost and model.
//!
//! The table is the `.rsi` files beside this one, and `README.md` there gives their form. Only the
//! entries that a program mentions are parsed.

mod index;
#[cfg(feature = "cli")]
mod manual;

pub use index::{Entry, entries};
#[cfg(feature = "cli")]
pub use manual::manual;

use super::items::{Crate, DataId, Function, FunctionId, FunctionKind, ModuleId, Owner, name_of};
use super::tree::{Callee, ExprKind};
use super::types::{Head, Int, Mutability, Ty};
use proc_macro2::TokenStream;
use quote::quote;
use std::collections::BTreeMap;
use std::rc::Rc;
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Expr, parse_quote};

/// What the table says of an operation besides its signature.
pub struct Operation {
    /// Its full path, from `core`, `alloc` or `std`. `None` for what only models may use.
    pub path: Option<TokenStream>,
    /// What it costs, in its parameters as they are before the call.
    pub cost: Option<Expr>,
    /// A further cost, in its parameters as they are afterwards, and in `result`.
    pub after: Option<Expr>,
    /// The iterators among its parameters whose items are counted as they are drawn.
    pub draws: Vec<(syn::Ident, Price)>,
    /// Whether the number of times that it calls its closure is left open, so that the metered copy
    /// must bring a version of its own.
    pub is_open: bool,
    /// Whether it costs what [`Crate::forwarded`] does.
    pub forwards: bool,
    /// Whether the translation itself knows what it does.
    pub is_primitive: bool,
    /// What it takes on trust about `Self`.
    pub assumption: Option<String>,
    /// What to do about it when it is too dear.
    pub repair: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Price {
    One,
    /// One, and the item's weight.
    Weight,
}

/// The parts of the table that have been parsed.
#[derive(Default)]
pub struct Loaded {
    types: BTreeMap<&'static str, DataId>,
    functions: BTreeMap<usize, FunctionId>,
}

const WELL_FORMED: &str = "a test parses the whole table";

impl Crate {
    /// The table's type of this name, whether or not a programmer can name it.
    pub fn library_type(&self, name: &str) -> Option<DataId> {
        if let Some(&id) = self.loaded.borrow().types.get(name) {
            return Some(id);
        }
        let declaration = index::declaration(name)?;
        let id =
            self.add_data(ModuleId::LIBRARY, syn::parse_str(declaration.text).expect(WELL_FORMED))?;
        self.loaded.borrow_mut().types.insert(declaration.name, id);
        Some(id)
    }

    /// A type that the table is known to have.
    pub fn standard(&self, name: &str, arguments: Vec<Ty>) -> Ty {
        self.applied(self.library_type(name).expect("the table declares it"), arguments)
    }

    /// The type that a path names, if the table has it. Unless the path is certain to lead into the
    /// standard library, it is a guess, and is made only for the names that everybody imports.
    pub(super) fn standard_type(
        &self,
        path: &[String],
        arguments: Vec<Ty>,
        is_certain: bool,
    ) -> Option<Ty> {
        let (name, module) = match path {
            [.., module, name] => (name.as_str(), Some(module.as_str())),
            [name] => (name.as_str(), None),
            [] => return None,
        };
        let name = match (module, name) {
            (Some(module @ ("hash_map" | "btree_map")), _) => {
                index::renamed(module, name).unwrap_or(name)
            }
            _ => name,
        };
        let is_named = match module {
            None => index::declaration(name)?.is_common,
            Some("fmt") if name == "Result" => {
                return Some(self.standard(name, vec![Ty::unit(), foreign("Error")]));
            }
            Some("io") if name == "Result" => true,
            Some(module) => {
                // `collections::hash_map` has `HashMap` too.
                let home = index::declaration(name)?.module()?;
                if is_certain {
                    path.iter().any(|own| own == home)
                } else {
                    module == home && path.len() == 2
                }
            }
        };
        // What a `Cow<Path>` owns is out of view too.
        if name == "Cow" && arguments.iter().any(|own| matches!(own.head(), Head::Foreign(_))) {
            return None;
        }
        let implied = match (name, &arguments[..]) {
            ("Result", [_]) => Some(foreign("Error")),
            ("Peekable", [iterator]) => Some(self.item_of(iterator)),
            _ => None,
        };
        let arguments = arguments.into_iter().chain(implied).collect();
        is_named.then(|| self.standard(name, arguments))
    }

    /// The item of a written iterator type, for those that structs commonly hold.
    fn item_of(&self, iterator: &Ty) -> Ty {
        let data = self.data_of(iterator).filter(|data| data.is_standard());
        match (data.as_ref().map(|data| data.name.as_str()), iterator.arguments()) {
            (Some("Chars"), _) => Head::Char.into(),
            (Some("Bytes"), _) => Head::Int(Int::U8).into(),
            (Some("CharIndices"), _) => Ty::tuple(vec![Ty::usize(), Head::Char.into()]),
            (Some("Iter"), [item]) => item.clone().reference(Mutability::Shared),
            (Some("IntoIter"), [item]) => item.clone(),
            (Some("Enumerate"), [inner]) => Ty::tuple(vec![Ty::usize(), self.item_of(inner)]),
            _ => foreign("Item"),
        }
    }

    /// The entries of this name for a type, or for what it refers to: its own first, then those for
    /// every type.
    pub fn library_members(&self, ty: &Ty, name: &str, with_private: bool) -> Vec<FunctionId> {
        let data = self.data_of(ty.peeled()).filter(|data| data.is_standard());
        let key = match ty.peeled().head() {
            Head::Int(_) | Head::Variable(_) => "integer",
            Head::Float => "f64",
            Head::Bool => "bool",
            Head::Char => "char",
            Head::Slice => "slice",
            Head::Tuple => "tuple",
            Head::Array(_) => "array",
            _ => data.as_ref().map_or("", |data| &data.name),
        };
        let visible = || index::named(name).filter(|(_, entry)| with_private || entry.is_public);
        let owned_by = |key| visible().filter(move |(_, entry)| entry.owner == Some(key));
        owned_by(key).chain(owned_by("any")).map(|(number, _)| self.library_entry(number)).collect()
    }

    /// The free function of this name, in the module of this name if there is one.
    pub fn library_function(
        &self,
        module: Option<&str>,
        name: &str,
        with_private: bool,
    ) -> Option<FunctionId> {
        let fits = |entry: &Entry| {
            let is_there =
                module.is_none_or(|module| entry.header.ends_with(&format!("::{module}")));
            entry.owner.is_none() && is_there && (with_private || entry.is_public)
        };
        let mut found = index::named(name).filter(|(_, entry)| fits(entry));
        found.next().map(|(number, _)| self.library_entry(number))
    }

    /// The function whose cost is that of an entry marked `#[forwards]`, at these types.
    pub fn forwarded(&self, entry: FunctionId, generics: &[Ty]) -> Option<(FunctionId, Vec<Ty>)> {
        self.model(entry, generics)?.exprs.iter().find_map(|expr| match &expr.kind {
            ExprKind::Call(Callee::Function(function, generics), _) => {
                Some((*function, generics.clone()))
            }
            _ => None,
        })
    }

    /// What a call of an entry at these types takes on trust.
    pub fn assumption(&self, entry: FunctionId, generics: &[Ty]) -> Vec<String> {
        let is_public = self.function(entry).operation().is_some_and(|own| own.path.is_some());
        let overrides =
            generics.iter().filter(|_| is_public).flat_map(|ty| self.iterator_overrides(ty));
        let trusted =
            |own| format!("`{}` costs no more than the standard one", self.qualified_name(own));
        overrides.map(trusted).chain(self.stated_assumption(entry, generics)).collect()
    }

    fn stated_assumption(&self, entry: FunctionId, generics: &[Ty]) -> Option<String> {
        let (text, signature) =
            (self.function(entry).operation()?.assumption.clone()?, self.signature(entry));
        let owner = signature.owner.as_ref()?.substitute(&signature.generics, generics);
        Some(text.replace("Self", &self.show(owner.peeled())))
    }

    /// The entry at this position of [`entries`].
    pub fn library_entry(&self, number: usize) -> FunctionId {
        if let Some(&id) = self.loaded.borrow().functions.get(&number) {
            return id;
        }
        let id = self.add_function(read(&entries()[number]).expect(WELL_FORMED));
        self.loaded.borrow_mut().functions.insert(number, id);
        id
    }
}

/// Whether some standard collection, string or iterator has a method of this name and number of
/// arguments that takes more than constant time.
pub fn may_be_dear(name: &str, arguments: usize) -> bool {
    let has_arity =
        |entry| read(entry).is_ok_and(|function| function.header.inputs.len() == arguments);
    index::named(name).any(|(_, entry)| entry.is_public && entry.is_dear() && has_arity(entry))
}

fn foreign(name: &str) -> Ty {
    Head::Foreign(name.into()).into()
}

fn read(entry: &Entry) -> syn::Result<Function> {
    let parts = |input: ParseStream<'_>| {
        let attributes = input.call(Attribute::parse_outer)?;
        let (visibility, header) = (input.parse()?, input.parse::<syn::Signature>()?);
        let model = match input.parse::<Option<syn::Token![;]>>()? {
            Some(_) => None,
            None => Some(input.parse::<syn::Block>()?),
        };
        Ok((attributes, visibility, header, model))
    };
    let (attributes, visibility, header, model) = parts.parse_str(entry.text)?;
    let operation = operation(entry, &attributes, model.is_none())?;
    let block = (!operation.is_primitive).then(|| priced(&operation, model));
    let owner = entry.owner.map(|_| owner(entry.header)).transpose()?;
    let function = Function::new(attributes, visibility, header, block, ModuleId::LIBRARY);
    Ok(Function { kind: FunctionKind::Library(Box::new(operation)), owner, ..function })
}

fn owner(header: &str) -> syn::Result<Rc<Owner>> {
    let item: syn::ItemImpl = syn::parse_str(&format!("{header} {{}}"))?;
    Ok(Rc::new(Owner {
        attributes: Vec::new(),
        generics: item.generics,
        ty: Some(*item.self_ty),
        of_trait: item.trait_.map(|(_, path, _)| path),
        types: Vec::new(),
    }))
}

fn operation(
    entry: &Entry,
    attributes: &[Attribute],
    has_no_model: bool,
) -> syn::Result<Operation> {
    let mut operation = Operation {
        path: entry.path().map(|path| path.parse()).transpose()?,
        cost: None,
        after: None,
        draws: Vec::new(),
        is_open: false,
        forwards: false,
        is_primitive: has_no_model && !entry.is_public,
        repair: None,
        assumption: None,
    };
    let parameter = |attribute: &Attribute| {
        attribute.parse_args_with(<syn::Ident as syn::ext::IdentExt>::parse_any)
    };
    for attribute in attributes {
        match name_of(attribute.path().require_ident()?).as_str() {
            "cost" => operation.cost = Some(attribute.parse_args()?),
            "after" => operation.after = Some(attribute.parse_args()?),
            "draws" => operation.draws.push((parameter(attribute)?, Price::One)),
            "weighs" => operation.draws.push((parameter(attribute)?, Price::Weight)),
            "forwards" => operation.forwards = true,
            "open" => operation.is_open = true,
            "assumes" => {
                operation.assumption = Some(attribute.parse_args::<syn::LitStr>()?.value())
            }
            "repair" => operation.repair = Some(attribute.parse_args::<syn::LitStr>()?.value()),
            _ => return Err(syn::Error::new_spanned(attribute, "unknown attribute")),
        }
    }
    Ok(operation)
}

/// A model with its costs put in, from the same attributes that the metered copy reads.
fn priced(operation: &Operation, model: Option<syn::Block>) -> syn::Block {
    let mut block = model.unwrap_or_else(|| parse_quote!({ unknown() }));
    if let Some(after) = &operation.after {
        block = parse_quote!({ let result: Returned = #block; pay(#after); result });
    }
    let cost = operation.cost.iter().map(|cost| parse_quote!(pay(#cost);));
    let draws = operation.draws.iter().filter(|(iterator, _)| iterator != "result").map(
        |(iterator, price)| {
            let counter = if *price == Price::One { quote!(Drawn) } else { quote!(Weighed) };
            parse_quote!(let #iterator = #counter(#iterator.into_iter());)
        },
    );
    block.stmts.splice(0..0, cost.chain(draws));
    block
}
