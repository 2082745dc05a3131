//! What a path means in an expression or a pattern.

use super::Typer;
use crate::front::rust::items::{Definition, FunctionId, Resolved, name_of, type_arguments};
use crate::front::rust::tree::{ExprId, ExprKind, Literal, LocalId};
use crate::front::rust::types::{Head, Ty};
use proc_macro2::Span;

#[derive(Clone)]
pub(super) enum Meaning {
    Local(LocalId),
    /// A function or a constant.
    Function(FunctionId),
    Constructor(Ty, usize),
    /// `Type::name`
    Member(Ty),
    /// `Trait::name`, where the first argument tells the type.
    TraitMember,
    Outside,
}

/// A path's meaning, its last name, and the types given there by `::<...>`.
#[derive(Clone)]
pub(super) struct Named {
    pub meaning: Meaning,
    pub name: String,
    pub explicit: Vec<Ty>,
    pub span: Span,
    pub written: String,
}

const STANDARD_TRAITS: [&str; 14] = [
    "Clone",
    "Default",
    "From",
    "Into",
    "IntoIterator",
    "Iterator",
    "Ord",
    "PartialEq",
    "PartialOrd",
    "ToOwned",
    "ToString",
    "Extend",
    "FromIterator",
    "DoubleEndedIterator",
];

/// The standard functions that are guessed from a bare name, when no `use` is in view.
const COMMONLY_IMPORTED: [&str; 4] = ["drop", "max", "min", "swap"];

impl Named {
    /// Whether it follows the convention for constants, variants and types.
    pub fn is_capitalised(&self) -> bool {
        self.name.starts_with(char::is_uppercase)
    }
}

impl Typer<'_> {
    pub(super) fn named(&mut self, qself: Option<&syn::QSelf>, path: &syn::Path) -> Named {
        let names: Vec<String> =
            path.segments.iter().map(|segment| name_of(&segment.ident)).collect();
        let last = path.segments.last().expect("a path has a segment");
        let explicit = match &last.arguments {
            syn::PathArguments::AngleBracketed(arguments) => self.explicit(arguments),
            _ => Vec::new(),
        };
        let meaning = match qself {
            Some(qself) => {
                let owner = self.written(&qself.ty);
                self.member(owner, &names[names.len() - 1])
            }
            None => self.meaning(path, &names),
        };
        Named {
            meaning,
            name: name_of(&last.ident),
            explicit,
            span: last.ident.span(),
            written: names.join("::"),
        }
    }

    pub(super) fn explicit(&mut self, arguments: &syn::AngleBracketedGenericArguments) -> Vec<Ty> {
        type_arguments(arguments).map(|ty| self.written(ty)).collect()
    }

    fn meaning(&mut self, path: &syn::Path, names: &[String]) -> Meaning {
        if let Some(local) =
            names.first().filter(|_| names.len() == 1).and_then(|name| self.local(name))
        {
            return Meaning::Local(local);
        }
        let (name, way) = names.split_last().expect("a path has a segment");
        let segments: Vec<&syn::PathSegment> = path.segments.iter().collect();
        let resolved = self.view.resolve_value(self.scope.module, names);
        if let Resolved::Defined(Definition::Function(id)) = resolved {
            return Meaning::Function(id);
        }
        // `str` and `char` are modules as well as types.
        if let Resolved::Standard(path) = &resolved
            && matches!(&path[..], [module, _] if module == "str" || module == "char")
            && let function @ Meaning::Function(_) = self.standard(path, true)
        {
            return function;
        }
        if let Some(owner) = self.type_path(&segments[..way.len()]) {
            return self.member(owner, name);
        }
        if let Some(ty) = self
            .type_path(&segments)
            .filter(|ty| self.view.data_of(ty).is_some_and(|data| !data.is_enum))
        {
            return Meaning::Constructor(ty, 0);
        }
        let is_trait = |last: &String| {
            STANDARD_TRAITS.contains(&last.as_str())
                || matches!(
                    self.view.resolve_type(self.scope.module, way),
                    Resolved::Defined(Definition::Trait)
                )
        };
        match resolved {
            Resolved::Defined(definition @ Definition::Variant(..)) => self.variant(definition),
            _ if way.last().is_some_and(is_trait) => Meaning::TraitMember,
            Resolved::Standard(path) => self.standard(&path, true),
            Resolved::Undeclared(path)
                if way.last().is_none_or(|last| last.starts_with(char::is_lowercase)) =>
            {
                self.standard(&path, self.solver.is_model)
            }
            _ if way.is_empty() => Meaning::Outside,
            _ => Meaning::Member(self.view.read_path(&self.scope, &segments[..way.len()])),
        }
    }

    /// The type that a part of a path names, unless it is out of view.
    fn type_path(&mut self, segments: &[&syn::PathSegment]) -> Option<Ty> {
        let ty = (!segments.is_empty()).then(|| self.view.read_path(&self.scope, segments))?;
        let is_generic =
            segments.len() == 1 && self.scope.get(&name_of(&segments[0].ident)).is_some();
        match ty.head() {
            _ if is_generic => Some(ty),
            Head::Foreign(_) => None,
            _ => Some(self.solver.variables.open(&ty)),
        }
    }

    fn member(&mut self, owner: Ty, name: &str) -> Meaning {
        if let Head::Data(id) = owner.head()
            && let Some(Definition::Variant(_, variant)) = self.view.variant(*id, name)
        {
            return Meaning::Constructor(owner, variant);
        }
        Meaning::Member(owner)
    }

    fn variant(&mut self, definition: Definition) -> Meaning {
        let Definition::Variant(id, variant) = definition else { return Meaning::Outside };
        Meaning::Constructor(
            self.solver.variables.open(&self.view.applied(id, Vec::new())),
            variant,
        )
    }

    fn standard(&mut self, path: &[String], is_certain: bool) -> Meaning {
        let Some((name, way)) = path.split_last() else { return Meaning::Outside };
        let module = way.last().map(String::as_str);
        let owner = match name.as_str() {
            "Some" | "None" => Some("Option"),
            "Ok" | "Err" => Some("Result"),
            _ => module,
        };
        if let Some(variant) =
            owner.and_then(|owner| self.view.variant(self.view.library_type(owner)?, name))
        {
            return self.variant(variant);
        }
        let is_guessed =
            way.len() == 1 || way.is_empty() && COMMONLY_IMPORTED.contains(&name.as_str());
        let function = (is_certain || is_guessed)
            .then(|| self.view.library_function(module, name, self.solver.is_model));
        function.flatten().map_or(Meaning::Outside, Meaning::Function)
    }

    /// A path as a value.
    pub(super) fn path(
        &mut self,
        expr: &syn::Expr,
        path: &syn::ExprPath,
        expected: Option<&Ty>,
    ) -> ExprId {
        let named = self.named(path.qself.as_ref(), &path.path);
        let span = named.span;
        if let Some(constant) = self.constant(&named) {
            let ty = self.solver.instantiate(constant).result;
            let literal = self.view.value_of(constant).map(Literal::Int);
            return self.add(
                literal.map_or(ExprKind::Constant(constant), ExprKind::Literal),
                ty,
                span,
            );
        }
        match &named.meaning {
            Meaning::Local(local) => {
                self.add(ExprKind::Local(*local), self.body[*local].ty.clone(), span)
            }
            Meaning::Constructor(ty, variant) if self.view.fields(ty, *variant).is_empty() => self
                .add(
                    ExprKind::Construct { variant: *variant, fields: Vec::new(), base: None },
                    ty.clone(),
                    span,
                ),
            Meaning::Member(ty) if ty.is_scalar() && named.is_capitalised() => {
                let is_greatest = named.name == "MAX" && ty.int().is_some();
                let other = if is_greatest { Literal::Greatest } else { Literal::Other };
                let literal =
                    self.view.evaluate(self.scope.module, expr).map_or(other, Literal::Int);
                let ty =
                    if named.name == "BITS" { self.solver.variables.integer() } else { ty.clone() };
                self.add(ExprKind::Literal(literal), ty, span)
            }
            _ => match self.arity(&named, expected) {
                Some(arity) => self.function_value(named, arity, expected),
                None => self.forget(Vec::new(), span),
            },
        }
    }

    pub(super) fn constant(&mut self, named: &Named) -> Option<FunctionId> {
        let candidates = match &named.meaning {
            Meaning::Function(id) => vec![*id],
            Meaning::Member(owner) => {
                self.view.associated_with(&self.solver.variables.peeled(owner), &named.name)
            }
            _ => return None,
        };
        let owner = if let Meaning::Member(owner) = &named.meaning { Some(owner) } else { None };
        let mut constants =
            candidates.into_iter().filter(|&id| self.view.function(id).is_constant());
        constants.find(|&id| self.solver.would(|solver| solver.accept(id, owner, &[]).is_some()))
    }

    /// How many arguments the path takes, if it is a function.
    fn arity(&mut self, named: &Named, expected: Option<&Ty>) -> Option<usize> {
        let declared = |id| self.view.signature(id).parameters.len();
        match (&named.meaning, expected.and_then(|expected| self.expected_signature(expected))) {
            (Meaning::Constructor(ty, variant), _) => Some(self.view.fields(ty, *variant).len()),
            (Meaning::Function(id), _) => Some(declared(*id)),
            (_, Some((parameters, _))) => Some(parameters.len()),
            (Meaning::Member(owner), None) => {
                self.solver.members(owner, &named.name).first().copied().map(declared)
            }
            _ => None,
        }
    }
}
