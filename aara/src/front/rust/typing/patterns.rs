//! Patterns, with Rust's default binding modes written out.

use super::Typer;
use super::paths::{Meaning, Named};
use crate::front::rust::items::name_of;
use crate::front::rust::tree::{LocalId, Pattern, PatternId, PatternKind};
use crate::front::rust::types::{Head, Mutability, Ty};
use syn::Pat;

/// How a pattern binds names at some point inside it.
#[derive(Clone, Copy)]
struct Mode {
    /// By a reference of this kind, once one has been passed on the way in.
    by: Option<Mutability>,
    /// The pattern's first variable. The alternatives of `a | b` bind the same ones.
    first: LocalId,
}

impl Typer<'_> {
    pub(super) fn pattern(&mut self, pattern: &Pat, ty: &Ty) -> PatternId {
        self.part(pattern, ty, Mode { by: None, first: LocalId::new(self.body.locals.len()) })
    }

    pub(super) fn add_pattern(&mut self, kind: PatternKind, ty: Ty) -> PatternId {
        self.body.patterns.push(Pattern { kind, ty });
        PatternId::new(self.body.patterns.len() - 1)
    }

    fn part(&mut self, pattern: &Pat, ty: &Ty, mode: Mode) -> PatternId {
        let kind = match pattern {
            Pat::Paren(inner) => return self.part(&inner.pat, ty, mode),
            Pat::Type(typed) => {
                let written = self.written(&typed.ty);
                if self.unify(&written, ty) {
                    return self.part(&typed.pat, ty, mode);
                }
                PatternKind::Unseen(vec![self.part(&typed.pat, &written, mode)])
            }
            Pat::Wild(_) | Pat::Rest(_) => PatternKind::Any,
            Pat::Or(or) => {
                PatternKind::Or(or.cases.iter().map(|case| self.part(case, ty, mode)).collect())
            }
            Pat::Ident(binding) if !self.names_constant(binding) => self.binding(binding, ty, mode),
            Pat::Reference(reference) => {
                let target = self.fresh();
                let is_reference =
                    self.unify(ty, &target.clone().reference(Mutability::of(reference.mutability)));
                let inner = self.part(&reference.pat, &target, Mode { by: None, ..mode });
                if is_reference {
                    PatternKind::Deref(inner)
                } else {
                    PatternKind::Unseen(vec![inner])
                }
            }
            _ => {
                let ty = self.known(ty);
                match ty.head() {
                    Head::Ref(mutability) => {
                        let by = Some(mode.by.map_or(*mutability, |outer| outer.min(*mutability)));
                        PatternKind::Deref(self.part(
                            pattern,
                            &ty.arguments()[0],
                            Mode { by, ..mode },
                        ))
                    }
                    _ => self.structure(pattern, &ty, mode),
                }
            }
        };
        self.add_pattern(kind, ty.clone())
    }

    fn names_constant(&self, binding: &syn::PatIdent) -> bool {
        let is_plain =
            binding.by_ref.is_none() && binding.mutability.is_none() && binding.subpat.is_none();
        is_plain && name_of(&binding.ident).starts_with(char::is_uppercase)
    }

    fn binding(&mut self, binding: &syn::PatIdent, ty: &Ty, mode: Mode) -> PatternKind {
        let (local, by) = self.variable(binding, ty, mode);
        PatternKind::Bind(
            local,
            by,
            binding.subpat.as_ref().map(|(_, inner)| self.part(inner, ty, mode)),
        )
    }

    /// The variable that a binding declares, and the kind of reference that it holds, if any.
    fn variable(
        &mut self,
        binding: &syn::PatIdent,
        ty: &Ty,
        mode: Mode,
    ) -> (LocalId, Option<Mutability>) {
        let (by, is_mutable) = match (binding.by_ref, binding.mutability) {
            (Some(_), mutability) => (Some(Mutability::of(mutability)), false),
            (None, Some(_)) => (None, true),
            (None, None) => (mode.by, false),
        };
        let (name, own) =
            (name_of(&binding.ident), by.map_or_else(|| ty.clone(), |by| ty.clone().reference(by)));
        let local = match self.local(&name).filter(|&local| local >= mode.first) {
            Some(local) => {
                self.unify(&self.body[local].ty.clone(), &own);
                local
            }
            None => self.declare(name, own, is_mutable),
        };
        (local, by)
    }

    /// A pattern that looks into a value, which is not a reference.
    fn structure(&mut self, pattern: &Pat, ty: &Ty, mode: Mode) -> PatternKind {
        match pattern {
            Pat::Lit(literal) => match &literal.lit {
                syn::Lit::Bool(truth) if self.unify(ty, &Head::Bool.into()) => {
                    PatternKind::Bool(truth.value)
                }
                _ => self.equal_to(self.ordinal(&syn::Expr::Lit(literal.clone())), ty),
            },
            Pat::Range(range) => self.range_pattern(range, ty),
            Pat::Ident(binding) => {
                let named = self.named(None, &binding.ident.clone().into());
                self.constant_pattern(&named, ty)
            }
            Pat::Path(path) => {
                let named = self.named(path.qself.as_ref(), &path.path);
                self.constant_pattern(&named, ty)
            }
            Pat::Tuple(tuple) => {
                if !tuple.elems.iter().any(is_rest) {
                    let parts = Ty::tuple(tuple.elems.iter().map(|_| self.fresh()).collect());
                    self.unify(ty, &parts);
                }
                let ty = self.solver.variables.shallow(ty);
                let variant = (*ty.head() == Head::Tuple).then_some(0);
                self.positional(&tuple.elems.iter().collect::<Vec<_>>(), &ty, variant, mode)
            }
            Pat::TupleStruct(tuple) => {
                let named = self.named(tuple.qself.as_ref(), &tuple.path);
                if let Some(part) = tuple.elems.first()
                    && let Some(kind) = self.whole_variant(&named, part, ty, mode)
                {
                    return kind;
                }
                let variant = self.variant_of(&named, ty);
                self.positional(
                    &tuple.elems.iter().collect::<Vec<_>>(),
                    &self.solver.variables.shallow(ty),
                    variant,
                    mode,
                )
            }
            Pat::Struct(record) => self.record(record, ty, mode),
            Pat::Slice(slice) => self.slice(&slice.elems.iter().collect::<Vec<_>>(), ty, mode),
            _ => PatternKind::Unseen(Vec::new()),
        }
    }

    /// The table keeps a `Cow` or an `Entry` as what any of its variants holds, and has a function
    /// for each variant. So `part` matches the value itself, after a test that cannot be followed.
    fn whole_variant(
        &mut self,
        named: &Named,
        part: &Pat,
        ty: &Ty,
        mode: Mode,
    ) -> Option<PatternKind> {
        let Meaning::Member(owner) = &named.meaning else { return None };
        self.unify(owner, ty).then_some(())?;
        let mut variants = self.view.library_members(owner, &named.name, false).into_iter();
        let variant = variants.find_map(|variant| self.solver.accept(variant, Some(ty), &[]))?;
        let test = PatternKind::Unseen(Vec::new());
        match part {
            Pat::Wild(_) | Pat::Rest(_) => Some(test),
            Pat::Ident(binding) if binding.subpat.is_none() => {
                let (local, by) = self.variable(binding, variant.parameters.first()?, mode);
                Some(PatternKind::Bind(local, by, Some(self.add_pattern(test, ty.clone()))))
            }
            _ => None,
        }
    }

    /// The value of a constant integer, or the code of a character.
    fn ordinal(&self, expr: &syn::Expr) -> Option<i128> {
        match expr {
            syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::Char(letter), .. }) => {
                Some(u32::from(letter.value()).into())
            }
            _ => self.view.evaluate(self.scope.module, expr),
        }
    }

    fn is_ordinal(&mut self, ty: &Ty) -> bool {
        self.solver.variables.is_integer(ty)
            || *self.solver.variables.shallow(ty).head() == Head::Char
    }

    fn equal_to(&mut self, value: Option<i128>, ty: &Ty) -> PatternKind {
        match value {
            Some(_) if self.is_ordinal(ty) => PatternKind::Range(value, value),
            _ => PatternKind::Unseen(Vec::new()),
        }
    }

    fn range_pattern(&mut self, range: &syn::ExprRange, ty: &Ty) -> PatternKind {
        let end =
            |end: Option<&syn::Expr>| end.map_or(Some(None), |end| self.ordinal(end).map(Some));
        let excess = i128::from(matches!(range.limits, syn::RangeLimits::HalfOpen(_)));
        match (end(range.start.as_deref()), end(range.end.as_deref())) {
            (Some(low), Some(high)) if self.is_ordinal(ty) => {
                PatternKind::Range(low, high.map(|high| high.saturating_sub(excess)))
            }
            _ => PatternKind::Unseen(Vec::new()),
        }
    }

    fn constant_pattern(&mut self, named: &Named, ty: &Ty) -> PatternKind {
        if let Some(variant) = self.variant_of(named, ty) {
            return PatternKind::Construct(variant, Vec::new());
        }
        let value = self.constant(named).and_then(|constant| self.view.value_of(constant));
        self.equal_to(value, ty)
    }

    fn variant_of(&mut self, named: &Named, ty: &Ty) -> Option<usize> {
        let Meaning::Constructor(own, variant) = &named.meaning else { return None };
        self.unify(own, ty).then_some(*variant)
    }

    fn positional(
        &mut self,
        parts: &[&Pat],
        ty: &Ty,
        variant: Option<usize>,
        mode: Mode,
    ) -> PatternKind {
        let types = variant.map(|variant| self.view.fields(ty, variant)).unwrap_or_default();
        let rest = parts.iter().position(|part| is_rest(part));
        let fits = if rest.is_some() {
            parts.len() <= types.len() + 1
        } else {
            parts.len() == types.len()
        };
        let Some(variant) = variant.filter(|_| fits) else { return self.unseen_parts(parts, mode) };
        let mut fields = Vec::new();
        for (at, part) in parts.iter().enumerate().filter(|(at, _)| Some(*at) != rest) {
            let position = if rest.is_some_and(|rest| at > rest) {
                types.len() + at - parts.len()
            } else {
                at
            };
            fields.push((position, self.part(part, &types[position], mode)));
        }
        PatternKind::Construct(variant, fields)
    }

    fn record(&mut self, record: &syn::PatStruct, ty: &Ty, mode: Mode) -> PatternKind {
        let named = self.named(record.qself.as_ref(), &record.path);
        let (variant, ty) = (self.variant_of(&named, ty), self.solver.variables.shallow(ty));
        let positions = variant.zip(self.view.data_of(&ty)).and_then(|(variant, data)| {
            record
                .fields
                .iter()
                .map(|field| data.variants[variant].position(&field.member))
                .collect::<Option<Vec<_>>>()
        });
        let parts: Vec<&Pat> = record.fields.iter().map(|field| &*field.pat).collect();
        let Some((variant, positions)) = variant.zip(positions) else {
            return self.unseen_parts(&parts, mode);
        };
        let types = self.view.fields(&ty, variant);
        let fields = positions
            .into_iter()
            .zip(parts)
            .map(|(at, part)| (at, self.part(part, &types[at], mode)));
        PatternKind::Construct(variant, fields.collect())
    }

    fn slice(&mut self, parts: &[&Pat], ty: &Ty, mode: Mode) -> PatternKind {
        if !matches!(ty.head(), Head::Slice | Head::Array(_)) {
            return self.unseen_parts(parts, mode);
        }
        let element = &ty.arguments()[0];
        let (mut before, mut rest, mut after) = (Vec::new(), None, Vec::new());
        for part in parts {
            match rest {
                None if is_rest(part) => {
                    rest = Some(self.part(part, &element.clone().slice(), mode))
                }
                None => before.push(self.part(part, element, mode)),
                Some(_) => after.push(self.part(part, element, mode)),
            }
        }
        PatternKind::Slice(before, rest, after)
    }

    fn unseen_parts(&mut self, parts: &[&Pat], mode: Mode) -> PatternKind {
        let unseen = |part: &&Pat| {
            let ty = self.fresh();
            self.part(part, &ty, mode)
        };
        PatternKind::Unseen(parts.iter().map(unseen).collect())
    }
}

/// `..`, or `name @ ..`
fn is_rest(pattern: &Pat) -> bool {
    match pattern {
        Pat::Ident(binding) => binding.subpat.as_ref().is_some_and(|(_, inner)| is_rest(inner)),
        pattern => matches!(pattern, Pat::Rest(_)),
    }
}
