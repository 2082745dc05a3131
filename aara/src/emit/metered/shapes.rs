//! How the runtime is to measure a value: the shape of its type, and for each type in view that is
//! measured, an `impl` beside it, where its private fields can be seen.

use super::{Writer, conditions};
use crate::emit::exchange::digest;
use crate::emit::tokens::{format_ident, index, number, quote, tuple};
use crate::front::rust::items::{Crate, Data, DataId, ParameterId, Variant};
use crate::front::rust::types::{Head, Ty};
use proc_macro2::TokenStream;

/// The longest tuple that the runtime measures.
const LONGEST_TUPLE: usize = 6;

/// What a type is to the runtime. Its parts are its arguments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Opaque,
    Scalar,
    Text,
    Reference,
    Pointer,
    Each,
    Pairs,
    Fields,
}

impl Form {
    pub fn of(ty: &Ty, view: &Crate) -> Self {
        match ty.head() {
            _ if ty.is_scalar() => Self::Scalar,
            Head::Ref(_) => Self::Reference,
            Head::Slice | Head::Array(_) => Self::Each,
            Head::Tuple if ty.arguments().len() <= LONGEST_TUPLE => Self::Fields,
            Head::Data(id) => Self::of_data(&view.data(*id)),
            _ => Self::Opaque,
        }
    }

    fn of_data(data: &Data) -> Self {
        match data.name.as_str() {
            _ if is_packed(data) => Self::Opaque,
            _ if !data.is_standard() => Self::Fields,
            "str" | "String" | "Chars" => Self::Text,
            "Cow" => Self::Reference,
            "HashMap" | "BTreeMap" => Self::Pairs,
            "Option" | "Result" | "Reverse" | "Range" => Self::Fields,
            _ if data.is_marked("collection") => Self::Each,
            _ if data.is_marked("pointer") => Self::Pointer,
            _ => Self::Opaque,
        }
    }
}

/// Whether an importer may have to measure values of this type.
pub fn can_leave(id: DataId, view: &Crate) -> bool {
    let data = view.data(id);
    !is_packed(&data) && !view.is_in_body(data.module)
}

/// Its fields cannot be borrowed.
fn is_packed(data: &Data) -> bool {
    let mut lists = data.attributes.iter().filter_map(|own| own.meta.require_list().ok());
    lists.any(|list| list.path.is_ident("repr") && list.tokens.to_string().contains("packed"))
}

impl Writer<'_> {
    /// Whether values of this type may have a weight.
    pub(super) fn has_weight(&self, ty: &Ty) -> bool {
        let any_part = || ty.arguments().iter().any(|part| self.has_weight(part));
        match Form::of(ty, self.view) {
            Form::Opaque | Form::Scalar => false,
            Form::Reference => any_part(),
            Form::Fields if self.declared(ty).is_none() => any_part(),
            _ => true,
        }
    }

    fn declared(&self, ty: &Ty) -> Option<DataId> {
        let Head::Data(id) = *ty.head() else { return None };
        (!self.view.data(id).is_standard()).then_some(id)
    }

    pub(super) fn shape(&self, ty: &Ty) -> TokenStream {
        self.shape_with(ty, &[])
    }

    /// The shapes of `parameters` are themselves parameters.
    fn shape_with(&self, ty: &Ty, parameters: &[ParameterId]) -> TokenStream {
        if let Head::Parameter(id) = ty.head()
            && let Some(position) = parameters.iter().position(|own| own == id)
        {
            let name = shape_parameter(position);
            return quote!(#name);
        }
        let (rt, parts) = (&self.rt, ty.arguments().iter());
        let parts = parts.map(|part| self.shape_with(part, parameters));
        match Form::of(ty, self.view) {
            Form::Opaque => quote!(#rt::shape::Opaque),
            Form::Scalar => quote!(#rt::shape::Scalar),
            Form::Text => quote!(#rt::shape::Text),
            Form::Reference => quote!(#(#parts)*),
            Form::Pointer => quote!(#rt::shape::Pointer<#(#parts)*>),
            Form::Each => quote!(#rt::shape::Each<#(#parts)*>),
            Form::Pairs => quote!(#rt::shape::Pairs<#(#parts),*>),
            Form::Fields => {
                let is_own =
                    |&id: &DataId| self.view.imported_from(self.view.data(id).module).is_none();
                self.mentioned.borrow_mut().extend(self.declared(ty).filter(is_own));
                self.shape_of_fields(self.declared(ty), &tuple(parts))
            }
        }
    }

    fn shape_of_fields(&self, declared: Option<DataId>, parts: &TokenStream) -> TokenStream {
        let (rt, data) = (&self.rt, declared.map(|id| self.view.data(id)));
        let mark = data.and_then(|data| {
            let identity = self.identity(data.module)?;
            Some(number(digest(&(identity, self.view.module_path(data.module), &data.name))))
        });
        let mark = mark.into_iter();
        quote!(#rt::shape::Fields<#parts #(, #mark)*>)
    }

    /// Places an `impl` for each type in view that a shape has mentioned.
    pub(super) fn place_measures(&mut self) {
        while let Some(&id) = self.mentioned.get_mut().difference(&self.measured).next() {
            self.measured.insert(id);
            let (data, item) = (self.view.data(id), self.measure(id));
            self.place(data.module, &conditions(&data.attributes), &item);
        }
    }

    fn measure(&self, id: DataId) -> TokenStream {
        let (rt, data) = (&self.rt, self.view.data(id));
        let parameters = self.view.parameters_of(id);
        let arguments = parameters.iter().map(|&own| Head::Parameter(own).into()).collect();
        let ty = Ty::new(Head::Data(id), arguments);
        let shapes: Vec<_> =
            (0..data.generics.type_params().count()).map(shape_parameter).collect();

        let mut generics = data.generics.clone();
        generics.params.extend(shapes.iter().map(|s| syn::GenericParam::Type(s.clone().into())));
        let mut predicates = TokenStream::new();
        let (mut arms, mut are_flat) = (Vec::new(), Vec::new());
        for (position, variant) in data.variants.iter().enumerate() {
            let types = self.view.fields(&ty, position);
            let fields: Vec<_> = types.iter().map(|ty| self.shape_with(ty, &parameters)).collect();
            arms.push(arm(&data, position, variant, &fields));
            are_flat.extend(types.iter().map(|ty| !self.has_weight(ty) && !is_generic(ty)));
        }
        for (own, shape) in data.generics.type_params().zip(&shapes) {
            let own = &own.ident;
            predicates.extend(quote!(#own: #rt::Measured<#shape>,));
        }
        let written = data.generics.where_clause.iter().flat_map(|clause| &clause.predicates);
        let (declared, arguments) = (generics.split_for_impl().0, data.generics.split_for_impl().1);
        let (name, runtime) = (&data.ident, self.runtime);
        let shape = self.shape_of_fields(Some(id), &tuple(shapes));
        let is_flat = are_flat.iter().all(|&is_flat| is_flat);
        let total = quote!(match *self { #(#arms)* });
        let total = if is_flat { total } else { quote!(#runtime::deep(|| #total)) };
        quote! {
            impl #declared #rt::Measured<#shape> for #name #arguments
            where #predicates #(#written,)*
            {
                const IS_FLAT: ::core::primitive::bool = #is_flat;

                #[inline]
                fn measure(&self, __query: #rt::Query) -> #runtime::u128 {
                    #total
                }
            }
        }
    }
}

fn is_generic(ty: &Ty) -> bool {
    ty.mentions(&|head| matches!(head, Head::Parameter(_)))
}

fn shape_parameter(position: usize) -> syn::Ident {
    format_ident!("__Shape{}", position)
}

fn arm(data: &Data, position: usize, variant: &Variant, shapes: &[TokenStream]) -> TokenStream {
    let (name, position) = (&variant.ident, index(position));
    let path = if data.is_enum { quote!(Self::#name) } else { quote!(Self) };
    let (mut patterns, mut sums) = (Vec::new(), Vec::new());
    let fields = variant.fields.iter().zip(variant.fields.members()).zip(shapes);
    for (at, ((field, member), shape)) in fields.enumerate() {
        let (when, value) = (conditions(&field.attrs), format_ident!("__field{}", at));
        let at = index(at);
        patterns.push(quote!(#when #member: ref #value));
        sums.push(quote! {
            #when let __total = __query.field::<#shape, _>(__total, (#position, #at), #value);
        });
    }
    let when = conditions(&variant.attributes);
    quote! {
        #when #path { #(#patterns,)* .. } => {
            let __total = __query.variant(#position);
            #(#sums)*
            __total
        }
    }
}
