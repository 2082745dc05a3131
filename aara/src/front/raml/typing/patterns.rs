//! Patterns, and the variables they bind.

use super::data::field_count;
use super::store::{Head, Type};
use super::tree::{LocalId, Pattern, PatternKind};
use super::{Checked, Checker, Value, distinct};
use crate::base::{Diagnostic, Span};
use crate::front::raml::syntax::ast::{self, Name, PatternKind as Written};
use crate::ir::Label;

impl Pattern {
    pub fn variable(local: LocalId, ty: Type, span: Span) -> Self {
        Self {
            kind: PatternKind::Bind(local, Box::new(Self { kind: PatternKind::Any, ty, span })),
            ty,
            span,
        }
    }

    /// For a pattern that inspects nothing, the variable it binds, if any.
    pub fn as_variable(&self) -> Option<Option<LocalId>> {
        match &self.kind {
            PatternKind::Any => Some(None),
            PatternKind::Bind(local, inner) if matches!(inner.kind, PatternKind::Any) => {
                Some(Some(*local))
            }
            _ => None,
        }
    }
}

#[derive(Default)]
struct Bindings {
    /// Those of the alternative being checked.
    current: Vec<(Name, LocalId)>,
    /// Those of earlier alternatives, which a later one binds again.
    earlier: Vec<(Name, LocalId)>,
}

impl Checker {
    /// Checks a pattern, and brings its variables into scope.
    pub(super) fn pattern(&mut self, written: &ast::Pattern, ty: Type) -> Checked<Pattern> {
        let mut bindings = Bindings::default();
        let pattern = self.subpattern(written, ty, &mut bindings)?;
        if bindings.current.len() > 1 {
            distinct(bindings.current.iter().map(|(name, _)| name))?;
        }
        for (name, local) in bindings.current {
            self.names.values.bind(&name.text, Value::Local(local));
        }
        Ok(pattern)
    }

    fn subpatterns(
        &mut self,
        written: &[ast::Pattern],
        types: &[Type],
        bindings: &mut Bindings,
    ) -> Checked<Vec<Pattern>> {
        written.iter().zip(types).map(|(part, &ty)| self.subpattern(part, ty, bindings)).collect()
    }

    fn subpattern(
        &mut self,
        written: &ast::Pattern,
        ty: Type,
        bindings: &mut Bindings,
    ) -> Checked<Pattern> {
        let span = written.span;
        let any = |&ty: &Type| Pattern { kind: PatternKind::Any, ty, span };
        let kind = match &written.kind {
            Written::Any => PatternKind::Any,
            Written::Bind(name, inner) => {
                let inner = self.subpattern(inner, ty, bindings)?;
                let local = match bindings.earlier.iter().find(|(other, _)| other.text == name.text)
                {
                    Some(&(_, local)) => local,
                    None => self.local(name.clone(), ty),
                };
                self.expect(name.span, ty, self.typed.locals[local.at()].ty)?;
                bindings.current.push((name.clone(), local));
                PatternKind::Bind(local, Box::new(inner))
            }
            Written::Literal(literal) => {
                self.literal(literal, span, ty)?;
                PatternKind::Literal(literal.clone())
            }
            Written::Range(first, last) => {
                self.expect(span, Type::CHAR, ty)?;
                PatternKind::Range(*first, *last)
            }
            Written::Plus(inner, offset) => {
                self.expect(span, Type::NAT, ty)?;
                PatternKind::Plus(Box::new(self.subpattern(inner, ty, bindings)?), *offset)
            }
            Written::Tuple(parts) => match &self.shaped(Head::Tuple, parts.len(), span, ty)?[..] {
                [] => PatternKind::Any,
                types => PatternKind::Constructor(0, self.subpatterns(parts, types, bindings)?),
            },
            Written::Constructor(name, argument) => {
                let (position, fields) = self.constructor(name, span, ty)?;
                let given = match argument.as_deref() {
                    Some(ast::Pattern { kind: Written::Any, .. }) => None,
                    Some(ast::Pattern { kind: Written::Tuple(parts), .. }) if fields.len() > 1 => {
                        Some(&parts[..])
                    }
                    other => Some(other.map_or(&[][..], std::slice::from_ref)),
                };
                PatternKind::Constructor(
                    position,
                    match given {
                        None => fields.iter().map(any).collect(),
                        Some(given) => {
                            field_count(name, fields.len(), given.len())?;
                            self.subpatterns(given, &fields, bindings)?
                        }
                    },
                )
            }
            Written::Record(fields) if fields.is_empty() => PatternKind::Any,
            Written::Record(fields) => {
                let names: Vec<&Name> = fields.iter().map(|(name, _)| name).collect();
                let (positions, types) = self.record_of(&names, span, ty)?;
                let mut parts: Vec<Pattern> = types.iter().map(any).collect();
                for ((_, field), position) in fields.iter().zip(positions) {
                    parts[position] = self.subpattern(field, types[position], bindings)?;
                }
                PatternKind::Constructor(0, parts)
            }
            Written::Or(sides) => self.alternatives(sides, ty, bindings)?,
            Written::Annotated(inner, annotation) => {
                let annotated = self.annotation(annotation)?;
                self.expect(span, annotated, ty)?;
                return self.subpattern(inner, ty, bindings);
            }
        };
        Ok(Pattern { kind, ty, span })
    }

    fn alternatives(
        &mut self,
        [left, right]: &[ast::Pattern; 2],
        ty: Type,
        bindings: &mut Bindings,
    ) -> Checked<PatternKind> {
        let mark = bindings.current.len();
        let left = self.subpattern(left, ty, bindings)?;
        let in_left = bindings.current.split_off(mark);
        distinct(in_left.iter().map(|(name, _)| name))?;
        bindings.earlier.extend(in_left.iter().cloned());
        let right = self.subpattern(right, ty, bindings)?;
        let in_right = &bindings.current[mark..];
        let lacks = |side: &[(Name, LocalId)], local| side.iter().all(|&(_, other)| other != local);
        let mut all = in_left.iter().chain(in_right);
        if let Some((name, _)) =
            all.find(|&&(_, local)| lacks(&in_left, local) || lacks(in_right, local))
        {
            let message = format!("`{}` is bound on only one side of this `|`", name.text);
            return Err(Diagnostic::error(name.span, message)
                .help("bind it on both, or use `_`")
                .into());
        }
        Ok(PatternKind::Or(Box::new([left, right])))
    }
}

pub(super) fn label(pattern: &ast::Pattern) -> Label {
    match &pattern.kind {
        Written::Bind(name, _) if name.text != "function" => Label::Name(name.text.clone()),
        Written::Tuple(parts) => Label::Tuple(parts.iter().map(label).collect()),
        Written::Annotated(inner, _) => label(inner),
        _ => Label::Anonymous,
    }
}
