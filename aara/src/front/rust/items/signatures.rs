//! Reads written types and signatures.

use super::{
    Crate, DataId, Definition, FunctionId, ModuleId, Owner, ParameterId, Resolved, name_of,
};
use crate::base::limits::TYPE_SIZE;
use crate::front::rust::types::{Bound, Head, Int, Mutability, Ty};
use std::rc::Rc;
use syn::{FnArg, GenericArgument, PathArguments, ReturnType, Type, TypeParamBound};

pub struct Signature {
    /// Its owner's, its own, and one for each `impl Trait` and each unnamed `Item` or `IntoIter`.
    pub generics: Vec<ParameterId>,
    /// The positions in `generics` that `::<...>` gives.
    pub explicit: std::ops::Range<usize>,
    pub bounds: Vec<Bound>,
    /// `Self`.
    pub owner: Option<Ty>,
    /// The receiver comes first.
    pub parameters: Vec<Ty>,
    /// Each `impl Trait` in it is unknown.
    pub result: Ty,
    pub hides_result: bool,
    pub scope: Scope,
}

/// The names that a type may mention.
#[derive(Clone)]
pub struct Scope {
    pub module: ModuleId,
    /// Type parameters and `Self`, and associated types such as `I::Item`.
    pub names: Vec<(String, Ty)>,
}

impl Scope {
    pub fn get(&self, name: &str) -> Option<&Ty> {
        self.names.iter().rev().find(|(own, _)| own == name).map(|(_, ty)| ty)
    }
}

pub(super) struct Reader<'a> {
    pub view: &'a Crate,
    pub scope: Scope,
    generics: Vec<ParameterId>,
    pub bounds: Vec<Bound>,
    /// Whether `impl Trait` is a type parameter here.
    is_parameter: bool,
    has_hidden: bool,
}

impl Crate {
    pub fn read_type(&self, scope: &Scope, ty: &Type) -> Ty {
        self.reader(scope.clone()).ty(ty)
    }

    /// The type that these segments of a path name.
    pub fn read_path(&self, scope: &Scope, segments: &[&syn::PathSegment]) -> Ty {
        self.reader(scope.clone()).path(segments)
    }

    pub fn signature(&self, id: FunctionId) -> Rc<Signature> {
        let function = self.function(id);
        let read = || {
            let reader = self.reader(Scope { module: function.module, names: Vec::new() });
            Rc::new(reader.signature(function.owner.as_deref(), &function.header))
        };
        function.signature.get_or_init(read).clone()
    }

    /// The types of the fields of a tuple, or of one variant.
    pub fn fields(&self, ty: &Ty, variant: usize) -> Vec<Ty> {
        let Head::Data(id) = ty.head() else { return ty.arguments().to_vec() };
        let data = self.data(*id);
        let (parameters, variants) = data.layout.get_or_init(|| {
            let mut reader = self.reader(Scope { module: data.module, names: Vec::new() });
            reader.declare(&data.generics);
            let own = reader.generics.iter().map(|&own| Head::Parameter(own).into()).collect();
            reader.scope.names.push(("Self".into(), Ty::new(Head::Data(*id), own)));
            let fields = |variant: &super::Variant| {
                variant.fields.iter().map(|field| reader.ty(&field.ty)).collect()
            };
            let variants = data.variants.iter().map(fields).collect();
            (reader.generics, variants)
        });
        variants[variant].iter().map(|field| field.substitute(parameters, ty.arguments())).collect()
    }

    /// The type parameters of a struct or an enum.
    pub fn parameters_of(&self, id: DataId) -> Vec<ParameterId> {
        let data = self.data(id);
        if !data.variants.is_empty() {
            self.fields(&self.applied(id, Vec::new()), 0);
        }
        data.layout.get().map(|(parameters, _)| parameters.clone()).unwrap_or_default()
    }

    /// A struct or enum, with any arguments that are missing unknown.
    pub fn applied(&self, id: DataId, mut arguments: Vec<Ty>) -> Ty {
        arguments.resize(self.data(id).generics.type_params().count(), Head::Unknown.into());
        Ty::new(Head::Data(id), arguments)
    }

    /// The type that an `impl` is for.
    pub(super) fn read_owner(&self, module: ModuleId, owner: &Owner) -> Ty {
        self.reader(Scope { module, names: Vec::new() }).owner(owner)
    }

    fn reader(&self, scope: Scope) -> Reader<'_> {
        Reader {
            view: self,
            scope,
            generics: Vec::new(),
            bounds: Vec::new(),
            is_parameter: false,
            has_hidden: false,
        }
    }
}

/// The types between a segment's angle brackets.
pub fn type_arguments(
    arguments: &syn::AngleBracketedGenericArguments,
) -> impl Iterator<Item = &Type> {
    arguments.args.iter().filter_map(|argument| match argument {
        GenericArgument::Type(ty) => Some(ty),
        _ => None,
    })
}

impl Reader<'_> {
    fn signature(mut self, owner: Option<&Owner>, header: &syn::Signature) -> Signature {
        let own = owner.map(|owner| self.owner(owner));
        let first = self.generics.len();
        self.declare(&header.generics);
        let explicit = first..self.generics.len();
        self.constrain(&header.generics);
        self.is_parameter = true;
        let parameters = header.inputs.iter().map(|input| match input {
            FnArg::Receiver(receiver) => self.ty(&receiver.ty),
            FnArg::Typed(typed) => self.ty(&typed.ty),
        });
        let parameters = parameters.collect();
        self.is_parameter = false;
        let result = self.result(&header.output);
        for bound in &self.bounds {
            if let Head::Parameter(id) = bound.subject.peeled().head() {
                self.view.parameters.borrow_mut()[id.at()].bounds.push(bound.clone());
            }
        }
        let Self { scope, generics, bounds, has_hidden, .. } = self;
        Signature {
            generics,
            explicit,
            bounds,
            owner: own,
            parameters,
            result,
            hides_result: has_hidden,
            scope,
        }
    }

    fn owner(&mut self, owner: &Owner) -> Ty {
        self.declare(&owner.generics);
        self.constrain(&owner.generics);
        let own = match &owner.ty {
            Some(ty) => self.ty(ty),
            None => {
                let own = self.parameter("Self".into());
                self.declare_in_view(&own);
                own
            }
        };
        self.scope.names.push(("Self".into(), own.clone()));
        for (name, ty) in &owner.types {
            let ty = self.ty(ty);
            self.scope.names.push((format!("Self::{name}"), ty));
        }
        own
    }

    pub fn parameter(&mut self, name: String) -> Ty {
        let id = self.view.add_parameter(name.clone());
        self.generics.push(id);
        self.scope.names.push((name, Head::Parameter(id).into()));
        Head::Parameter(id).into()
    }

    fn declare(&mut self, generics: &syn::Generics) {
        for parameter in generics.type_params() {
            self.parameter(name_of(&parameter.ident));
        }
    }

    pub fn result(&mut self, output: &ReturnType) -> Ty {
        match output {
            ReturnType::Default => Ty::unit(),
            ReturnType::Type(_, ty) => self.ty(ty),
        }
    }

    pub fn ty(&mut self, ty: &Type) -> Ty {
        match ty {
            Type::Array(array) => {
                let length = self.view.evaluate(self.scope.module, &array.len);
                let length = length.and_then(|length| length.try_into().ok());
                Ty::new(Head::Array(length), vec![self.ty(&array.elem)])
            }
            Type::Slice(slice) => self.ty(&slice.elem).slice(),
            Type::Reference(reference) => {
                self.ty(&reference.elem).reference(Mutability::of(reference.mutability))
            }
            Type::Tuple(tuple) => Ty::tuple(tuple.elems.iter().map(|part| self.ty(part)).collect()),
            Type::Paren(inner) => self.ty(&inner.elem),
            Type::Group(inner) => self.ty(&inner.elem),
            Type::Never(_) => Head::Never.into(),
            Type::ImplTrait(hidden) if self.is_parameter => {
                let subject = self.parameter(format!("impl #{}", self.generics.len() + 1));
                hidden.bounds.iter().for_each(|bound| self.bound(&subject, bound));
                subject
            }
            Type::ImplTrait(_) => {
                self.has_hidden = true;
                Head::Unknown.into()
            }
            Type::Path(path) if path.qself.is_none() => {
                self.path(&path.path.segments.iter().collect::<Vec<_>>())
            }
            Type::BareFn(_) => Head::Foreign("fn".into()).into(),
            Type::Ptr(_) => Head::Foreign("a raw pointer".into()).into(),
            Type::TraitObject(object) => {
                let name = object.bounds.iter().find_map(|bound| match bound {
                    TypeParamBound::Trait(own) => own.path.segments.last(),
                    _ => None,
                });
                let name = name.map_or("_".into(), |last| name_of(&last.ident));
                Head::Foreign(format!("dyn {name}").into()).into()
            }
            Type::Infer(_) => Head::Unknown.into(),
            _ => Head::Foreign("_".into()).into(),
        }
    }

    fn path(&mut self, segments: &[&syn::PathSegment]) -> Ty {
        let names: Vec<String> = segments.iter().map(|segment| name_of(&segment.ident)).collect();
        let written = names.join("::");
        if let Some(ty) = self.scope.get(&written) {
            return ty.clone();
        }
        let arguments: Vec<Ty> = match segments.last().map(|last| &last.arguments) {
            Some(PathArguments::AngleBracketed(written)) => {
                type_arguments(written).map(|ty| self.ty(ty)).collect()
            }
            _ => Vec::new(),
        };
        let known = match self.view.resolve_type(self.scope.module, &names) {
            Resolved::Defined(Definition::Data(id)) => Some(self.view.applied(id, arguments)),
            Resolved::Defined(Definition::Alias(alias)) => self.alias(alias, arguments),
            Resolved::Standard(path) => self.standard(&path, arguments, true),
            Resolved::Undeclared(path) => self.standard(&path, arguments, false),
            _ => None,
        };
        known.unwrap_or_else(|| Head::Foreign(written.into()).into())
    }

    fn alias(&self, alias: usize, arguments: Vec<Ty>) -> Option<Ty> {
        let (module, alias) = &self.view.aliases[alias];
        let given = arguments.into_iter().chain(std::iter::repeat(Head::Unknown.into()));
        let names =
            alias.generics.type_params().map(|own| name_of(&own.ident)).zip(given).collect();
        let read = || Some(self.view.read_type(&Scope { module: *module, names }, &alias.ty));
        self.view.nested(read).filter(|ty| ty.is_within(TYPE_SIZE.most))
    }

    fn standard(&self, path: &[String], arguments: Vec<Ty>, is_certain: bool) -> Option<Ty> {
        let head = match path.last()?.as_str() {
            "bool" => Head::Bool,
            "char" => Head::Char,
            "f32" | "f64" => Head::Float,
            name => match Int::named(name) {
                Some(int) => Head::Int(int),
                None if self.scope.module == ModuleId::LIBRARY => {
                    return Some(self.view.applied(self.view.library_type(name)?, arguments));
                }
                None => return self.view.standard_type(path, arguments, is_certain),
            },
        };
        Some(head.into())
    }
}
