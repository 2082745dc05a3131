//! Reads the trait bounds of a signature.

use super::signatures::Reader;
use super::{Definition, ModuleId, Resolved, name_of};
use crate::front::rust::types::{Bound, BoundKind, Ty};
use syn::{GenericArgument, PathArguments, TypeParamBound};

impl Reader<'_> {
    pub(super) fn constrain(&mut self, generics: &syn::Generics) {
        for parameter in generics.type_params() {
            if let Some(subject) = self.scope.get(&name_of(&parameter.ident)).cloned() {
                parameter.bounds.iter().for_each(|bound| self.bound(&subject, bound));
            }
        }
        for predicate in generics.where_clause.iter().flat_map(|clause| &clause.predicates) {
            if let syn::WherePredicate::Type(predicate) = predicate {
                let subject = self.ty(&predicate.bounded_ty);
                predicate.bounds.iter().for_each(|bound| self.bound(&subject, bound));
            }
        }
    }

    pub(super) fn bound(&mut self, subject: &Ty, bound: &TypeParamBound) {
        let TypeParamBound::Trait(bound) = bound else { return };
        let Some(last) = bound.path.segments.last() else { return };
        let is_table = self.scope.module == ModuleId::LIBRARY;
        let path: Vec<String> = bound.path.segments.iter().map(|own| name_of(&own.ident)).collect();
        let is_in_view = matches!(
            self.view.resolve_type(self.scope.module, &path),
            Resolved::Defined(Definition::Trait)
        );
        let kind = match name_of(&last.ident).as_str() {
            _ if is_in_view => return self.declare_in_view(subject),
            "Iterator" | "DoubleEndedIterator" | "ExactSizeIterator" => BoundKind::Iterator,
            "IntoIterator" => BoundKind::IntoIterator,
            "Fn" | "FnMut" | "FnOnce" => BoundKind::Callable,
            "AsRef" => BoundKind::AsRef,
            "Into" => BoundKind::Into,
            "Read" | "BufRead" | "Write" => BoundKind::Stream,
            "Stream" if is_table => BoundKind::KnownStream,
            "Opaque" if is_table => BoundKind::Opaque,
            "FromIterator" if is_table => BoundKind::FromIterator,
            "Integer" if is_table => BoundKind::Integer,
            "RangeBounds" if is_table => BoundKind::Range,
            "Sized" if is_table => BoundKind::Sized,
            "Clone" if is_table => BoundKind::Clone,
            "Like" if is_table => BoundKind::Like,
            _ => return,
        };
        let mut arguments = match &last.arguments {
            PathArguments::Parenthesized(call) => {
                let parameters = call.inputs.iter().map(|input| self.ty(input)).collect();
                vec![Ty::tuple(parameters), self.result(&call.output)]
            }
            PathArguments::AngleBracketed(written) => {
                let types = written.args.iter().filter_map(|argument| match argument {
                    GenericArgument::Type(ty) => Some(ty),
                    GenericArgument::AssocType(item) if item.ident == "Item" => Some(&item.ty),
                    _ => None,
                });
                types.take(1).map(|ty| self.ty(ty)).collect()
            }
            PathArguments::None => Vec::new(),
        };
        if matches!(kind, BoundKind::Iterator | BoundKind::IntoIterator) {
            let name = format!("{}::Item", self.view.show(subject));
            let item = arguments.pop().or_else(|| self.scope.get(&name).cloned());
            let item = item.unwrap_or_else(|| self.parameter(name.clone()));
            self.scope.names.push((name, item.clone()));
            arguments = [item].into_iter().chain(self.iterator_named(last)).collect();
        }
        if kind == BoundKind::IntoIterator && !is_table && arguments.len() == 1 {
            let name = format!("{}::IntoIter", self.view.show(subject));
            let iterator = self.parameter(name);
            let (subject, kind) = (iterator.clone(), BoundKind::Iterator);
            self.bounds.push(Bound { subject, kind, arguments: arguments.clone() });
            arguments.push(iterator);
        }
        let needed = match kind {
            BoundKind::Callable => 2,
            BoundKind::AsRef | BoundKind::Into => 1,
            _ => 0,
        };
        if arguments.len() >= needed {
            self.bounds.push(Bound { subject: subject.clone(), kind, arguments });
        }
    }

    pub(super) fn declare_in_view(&mut self, subject: &Ty) {
        self.bounds.push(Bound {
            subject: subject.clone(),
            kind: BoundKind::InView,
            arguments: Vec::new(),
        });
    }

    /// The `J` of `IntoIterator<IntoIter = J>`.
    fn iterator_named(&mut self, bound: &syn::PathSegment) -> Option<Ty> {
        let PathArguments::AngleBracketed(written) = &bound.arguments else { return None };
        written.args.iter().find_map(|argument| match argument {
            GenericArgument::AssocType(iterator) if iterator.ident == "IntoIter" => {
                Some(self.ty(&iterator.ty))
            }
            _ => None,
        })
    }
}
