//! The functions and types in view, and those of the standard library as they are asked for.

mod bounds;
mod collect;
mod constants;
mod impls;
mod imports;
mod macros;
mod modules;
mod names;
mod signatures;

pub use names::{Definition, Resolved};
pub use signatures::{Scope, Signature, type_arguments};

use super::library::{Loaded, Operation};
use super::tree::Body;
use super::types::{Bound, BoundKind, Head, Mutability, Ty};
use crate::base::budget::Budget;
use crate::base::id;
use modules::Module;
use proc_macro2::Span;
use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;
use syn::ext::IdentExt;

id!(ModuleId);
id!(FunctionId);
id!(DataId);
id!(
    /// A type parameter of some function or type.
    ParameterId
);

impl ModuleId {
    /// Where the table's own names are resolved.
    pub const LIBRARY: Self = Self(0);
    pub const ROOT: Self = Self(1);
}

/// Everything in view. It grows behind a shared reference, as entries of the table are read.
#[derive(Default)]
pub struct Crate {
    modules: Vec<Module>,
    /// Whether the root module is the crate's, so that `crate::` paths can be followed.
    is_whole: bool,
    exports: Vec<imports::Export>,
    imports: Vec<imports::Import>,
    /// The root of each other crate that is in view as a whole.
    dependencies: BTreeMap<String, ModuleId>,
    functions: RefCell<Vec<Rc<Function>>>,
    data: RefCell<Vec<Rc<Data>>>,
    parameters: RefCell<Vec<Parameter>>,
    aliases: Vec<(ModuleId, syn::ItemType)>,
    /// The functions and constants of every `impl` and trait in view, by name.
    associated: BTreeMap<String, Vec<FunctionId>>,
    /// The `impl`s of each trait, by its name.
    implementations: BTreeMap<String, Vec<(ModuleId, Rc<Owner>)>>,
    by_type: RefCell<impls::ByType>,
    resolved: Memo<(ModuleId, Vec<String>, names::Namespace), Resolved>,
    /// The functions in view that have a body, in the order of the source.
    pub in_view: Vec<FunctionId>,
    macros: BTreeMap<String, Vec<macros::Macro>>,
    /// What is left for the macro whose items are being added, and for those that it calls.
    expanding: Option<Budget>,
    pub(super) loaded: RefCell<Loaded>,
    /// `None` while a body is being typed.
    pub(super) bodies: Memo<(FunctionId, Vec<Ty>), Option<Rc<Body>>>,
    /// How deeply aliases, constants and bodies are being read on behalf of one another.
    depth: Cell<usize>,
}

/// Answers that are kept once they have been worked out.
type Memo<Question, Answer> = RefCell<BTreeMap<Question, Answer>>;

/// A function, a method, or a constant, which is a function without parameters.
pub struct Function {
    pub name: String,
    pub kind: FunctionKind,
    pub attributes: Vec<syn::Attribute>,
    pub visibility: syn::Visibility,
    pub header: syn::Signature,
    pub block: Option<syn::Block>,
    pub owner: Option<Rc<Owner>>,
    /// The module whose names its body sees, which is its own if it declares items.
    pub module: ModuleId,
    pub(super) signature: OnceCell<Rc<Signature>>,
}

pub enum FunctionKind {
    Written,
    Constant,
    /// A `static mut`, whose value is never known.
    Variable,
    Library(Box<Operation>),
}

/// An `impl` or a trait, less its functions.
pub struct Owner {
    pub attributes: Vec<syn::Attribute>,
    pub generics: syn::Generics,
    /// `None` in a trait's declaration.
    pub ty: Option<syn::Type>,
    pub of_trait: Option<syn::Path>,
    pub types: Vec<(syn::Ident, syn::Type)>,
}

/// A struct, which has one variant, or an enum.
pub struct Data {
    pub name: String,
    pub ident: syn::Ident,
    pub is_enum: bool,
    pub module: ModuleId,
    pub generics: syn::Generics,
    pub variants: Vec<Variant>,
    pub attributes: Vec<syn::Attribute>,
    /// Its parameters, and the types of each variant's fields.
    layout: OnceCell<(Vec<ParameterId>, Vec<Vec<Ty>>)>,
}

pub struct Variant {
    pub name: String,
    pub ident: syn::Ident,
    pub attributes: Vec<syn::Attribute>,
    pub fields: syn::Fields,
}

struct Parameter {
    name: String,
    bounds: Vec<Bound>,
}

/// An identifier, less any `r#`.
pub fn name_of(ident: &syn::Ident) -> String {
    let name = ident.to_string();
    if name.starts_with("r#") { ident.unraw().to_string() } else { name }
}

impl Function {
    pub fn span(&self) -> Span {
        self.header.ident.span()
    }

    pub fn operation(&self) -> Option<&Operation> {
        if let FunctionKind::Library(operation) = &self.kind { Some(operation) } else { None }
    }

    pub fn is_constant(&self) -> bool {
        matches!(self.kind, FunctionKind::Constant | FunctionKind::Variable)
    }

    /// The trait that declares it, or whose `impl` it is in.
    pub fn trait_name(&self) -> Option<String> {
        self.owner.as_ref()?.trait_name()
    }

    pub fn is_in_trait_declaration(&self) -> bool {
        self.owner.as_ref().is_some_and(|owner| owner.ty.is_none())
    }
}

impl Owner {
    fn trait_name(&self) -> Option<String> {
        Some(name_of(&self.of_trait.as_ref()?.segments.last()?.ident))
    }
}

impl Data {
    pub fn is_standard(&self) -> bool {
        self.module == ModuleId::LIBRARY
    }

    /// Whether it has this marker of the table's.
    pub fn is_marked(&self, marker: &str) -> bool {
        self.is_standard() && self.attributes.iter().any(|own| own.path().is_ident(marker))
    }
}

impl Variant {
    pub fn field_name(&self, position: usize) -> String {
        let ident = self.fields.iter().nth(position).and_then(|field| field.ident.as_ref());
        ident.map_or_else(|| position.to_string(), name_of)
    }

    pub fn position(&self, member: &syn::Member) -> Option<usize> {
        match member {
            syn::Member::Named(name) => {
                self.fields.iter().position(|field| field.ident.as_ref() == Some(name))
            }
            syn::Member::Unnamed(index) => Some(index.index as usize).filter(
                |&at| matches!(&self.fields, syn::Fields::Unnamed(all) if at < all.unnamed.len()),
            ),
        }
    }
}

impl Crate {
    pub fn function(&self, id: FunctionId) -> Rc<Function> {
        self.functions.borrow()[id.at()].clone()
    }

    pub fn data(&self, id: DataId) -> Rc<Data> {
        self.data.borrow()[id.at()].clone()
    }

    /// The structs and enums that the programmer's own items declare.
    pub fn own_data(&self) -> Vec<DataId> {
        let all = (0..self.data.borrow().len()).map(DataId::new);
        all.filter(|&id| self.root_of(self.data(id).module) == ModuleId::ROOT).collect()
    }

    pub fn data_of(&self, ty: &Ty) -> Option<Rc<Data>> {
        if let Head::Data(id) = ty.head() { Some(self.data(*id)) } else { None }
    }

    /// Whether `ty` is the standard library's type of this name.
    pub fn is_standard(&self, ty: &Ty, name: &str) -> bool {
        self.data_of(ty).is_some_and(|data| data.is_standard() && data.name == name)
    }

    /// The functions and constants of this name in any `impl` or trait in view.
    pub fn associated(&self, name: &str) -> &[FunctionId] {
        self.associated.get(name).map_or(&[], Vec::as_slice)
    }

    /// The arguments of the one bound of this kind that is declared for a type parameter, or for a
    /// reference to one.
    pub fn declared_bound(&self, subject: &Ty, kind: BoundKind) -> Option<Vec<Ty>> {
        let Head::Parameter(parameter) = subject.peeled().head() else { return None };
        let parameters = self.parameters.borrow();
        let mut all = (parameters[parameter.at()].bounds.iter())
            .filter(|bound| bound.kind == kind && bound.subject == *subject);
        let first = all.next()?;
        (kind != BoundKind::AsRef || all.next().is_none()).then(|| first.arguments.clone())
    }

    /// What `*` gives on a value of this type.
    pub fn target(&self, ty: &Ty) -> Option<Ty> {
        match ty.head() {
            Head::Ref(_) => Some(ty.arguments()[0].clone()),
            Head::Data(id) if self.data(*id).is_marked("deref") => self.fields(ty, 0).pop(),
            _ => None,
        }
    }

    /// `name`, `module::name` or `Type::name`.
    pub fn qualified_name(&self, id: FunctionId) -> String {
        let function = self.function(id);
        let mut path = self.module_path(function.module);
        if self.modules[function.module.at()].function == Some(id) {
            path.pop();
        }
        if function.is_in_trait_declaration() {
            path.extend(function.trait_name());
        } else if let Some(owner) = &self.signature(id).owner {
            let owner = owner.peeled();
            path.push(
                self.data_of(owner).map_or_else(|| self.show(owner), |data| data.name.clone()),
            );
        }
        path.push(function.name.clone());
        path.join("::")
    }

    /// A type, as Rust writes it.
    pub fn show(&self, ty: &Ty) -> String {
        let parts =
            || ty.arguments().iter().map(|part| self.show(part)).collect::<Vec<_>>().join(", ");
        match ty.head() {
            Head::Int(int) => int.name(),
            Head::Bool => "bool".into(),
            Head::Char => "char".into(),
            Head::Float => "{float}".into(),
            Head::Never => "!".into(),
            Head::Tuple => format!("({})", parts()),
            Head::Ref(Mutability::Shared) => format!("&{}", parts()),
            Head::Ref(Mutability::Mutable) => format!("&mut {}", parts()),
            Head::Slice => format!("[{}]", parts()),
            Head::Array(Some(length)) => format!("[{}; {length}]", parts()),
            Head::Array(None) => format!("[{}; _]", parts()),
            Head::Data(id) if ty.arguments().is_empty() => self.data(*id).name.clone(),
            Head::Data(id) => format!("{}<{}>", self.data(*id).name, parts()),
            Head::Closure(..) => "{closure}".into(),
            Head::Parameter(id) => self.parameters.borrow()[id.at()].name.clone(),
            Head::Foreign(name) => name.to_string(),
            Head::Unknown | Head::Variable(_) => "_".into(),
        }
    }

    pub(super) fn add_function(&self, function: Function) -> FunctionId {
        let mut functions = self.functions.borrow_mut();
        functions.push(Rc::new(function));
        FunctionId::new(functions.len() - 1)
    }

    fn add_parameter(&self, name: String) -> ParameterId {
        let mut parameters = self.parameters.borrow_mut();
        parameters.push(Parameter { name, bounds: Vec::new() });
        ParameterId::new(parameters.len() - 1)
    }

    /// Runs `read`, unless definitions have led to one another for so long that they must be cyclic.
    pub(super) fn nested<T>(&self, read: impl FnOnce() -> Option<T>) -> Option<T> {
        const DEEPEST: usize = 12;
        let depth = self.depth.get();
        self.depth.set(depth + 1);
        let result = if depth < DEEPEST { read() } else { None };
        self.depth.set(depth);
        result
    }
}
