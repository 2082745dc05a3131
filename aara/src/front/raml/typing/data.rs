//! Constructors and records, in expressions and in patterns.

use super::store::{Head, Type};
use super::tree::{DataKind, ExprKind};
use super::{Checked, Checker, Stop, distinct};
use crate::base::wording::{counted, did_you_mean, quoted_list};
use crate::base::{Diagnostic, Span};
use crate::front::raml::syntax::ast::{self, Name};
use crate::ir::DataId;

impl Checker {
    fn known_data(&self, ty: Type) -> Option<DataId> {
        if let Some(Head::Data(id)) = self.typed.store.head(ty) { Some(id) } else { None }
    }

    /// Requires `ty` to be an instance of `id`, and gives the types of a constructor's fields.
    fn field_types(
        &mut self,
        id: DataId,
        constructor: usize,
        span: Span,
        ty: Type,
    ) -> Checked<Vec<Type>> {
        let data = self.typed.data(id);
        let parameters = data.parameters.clone();
        let declared: Vec<Type> =
            data.constructors[constructor].fields.iter().map(|field| field.ty).collect();
        let arguments = self.store().fresh_like(&parameters);
        let instance = self.store().apply(Head::Data(id), &arguments);
        self.expect(span, instance, ty)?;
        declared
            .into_iter()
            .map(|field| self.substitute(field, &parameters, &arguments, span))
            .collect()
    }

    /// A constructor's position and fields. A type already known prevails over the latest one.
    pub(super) fn constructor(
        &mut self,
        name: &Name,
        span: Span,
        ty: Type,
    ) -> Checked<(usize, Vec<Type>)> {
        let in_known = self.known_data(ty).and_then(|id| {
            Some((id, self.typed.data(id).constructors.iter().position(|c| c.name == name.text)?))
        });
        let (id, position) = match (in_known, self.lookup_constructor(&name.text)) {
            (Some(found), _) | (None, Some(Some(found))) => found,
            (None, Some(None)) => return Err(Stop::Uses(name.text.clone())),
            (None, None) => {
                let is_type = self.names.types.get(&name.text.to_lowercase()).is_some();
                let help =
                    did_you_mean(&name.text, self.names.constructors.names()).or_else(|| {
                        let advice = "there are no `::` paths: write `List.length` for a function, \
                                      and a constructor's name alone";
                        is_type.then(|| advice.to_owned())
                    });
                return Err(self.unknown("constructor", name, help));
            }
        };
        Ok((position, self.field_types(id, position, span, ty)?))
    }

    pub(super) fn construct(
        &mut self,
        name: &Name,
        argument: Option<&ast::Expr>,
        span: Span,
        expected: Type,
    ) -> Checked<ExprKind> {
        let (position, fields) = self.constructor(name, span, expected)?;
        let given = match argument {
            Some(ast::Expr { kind: ast::ExprKind::Tuple(parts), .. }) if fields.len() > 1 => parts,
            other => other.map_or(&[][..], std::slice::from_ref),
        };
        field_count(name, fields.len(), given.len())?;
        Ok(ExprKind::Construct(position, self.check_all(given, &fields)?))
    }

    /// The record that has these fields: the position of each, and the types of all its fields.
    pub(super) fn record_of(
        &mut self,
        names: &[&Name],
        span: Span,
        ty: Type,
    ) -> Checked<(Vec<usize>, Vec<Type>)> {
        distinct(names.iter().copied())?;
        let fields_of =
            |id| self.typed.data(id).constructors[0].fields.iter().map(|field| field.name.as_str());
        let is_record = |&id: &DataId| matches!(self.typed.data(id).kind, DataKind::Record);
        let has_all =
            |&id: &DataId| names.iter().all(|name| fields_of(id).any(|field| field == name.text));
        let id =
            match (self.known_data(ty).filter(is_record), self.names.fields.get(&names[0].text)) {
                (Some(id), _) => id,
                (None, Some(Some((latest, _)))) => (0..=latest.0)
                    .rev()
                    .map(DataId)
                    .filter(is_record)
                    .find(has_all)
                    .unwrap_or(latest),
                (None, Some(None)) => return Err(Stop::Uses(names[0].text.clone())),
                (None, None) => {
                    return Err(self.unknown(
                        "field",
                        names[0],
                        did_you_mean(&names[0].text, self.names.fields.names()),
                    ));
                }
            };
        let position = |name: &&Name| {
            fields_of(id).position(|field| field == name.text).ok_or_else(|| {
                let message =
                    format!("`{}` has no field `{}`", self.typed.data(id).name, name.text);
                Diagnostic::error(name.span, message)
                    .maybe_help(did_you_mean(&name.text, fields_of(id)))
            })
        };
        let positions = names.iter().map(position).collect::<Result<_, _>>()?;
        Ok((positions, self.field_types(id, 0, span, ty)?))
    }

    pub(super) fn record(
        &mut self,
        base: Option<&ast::Expr>,
        fields: &[(Name, ast::Expr)],
        span: Span,
        expected: Type,
    ) -> Checked<ExprKind> {
        let base = base.map(|base| self.check(base, expected).map(Box::new)).transpose()?;
        let names: Vec<&Name> = fields.iter().map(|(name, _)| name).collect();
        let (positions, types) = self.record_of(&names, span, expected)?;
        if let (None, Some(id)) = (&base, self.known_data(expected))
            && positions.len() < types.len()
        {
            let all = self.typed.data(id).constructors[0].fields.iter().enumerate();
            let missing: Vec<_> =
                all.filter(|(i, _)| !positions.contains(i)).map(|(_, f)| &f.name).collect();
            let error =
                Diagnostic::error(span, format!("this record lacks {}", quoted_list(&missing)));
            return Err(error
                .help("give every field, or copy the rest with `{ r with ... }`")
                .into());
        }
        let values =
            fields.iter().zip(&positions).map(|((_, value), &i)| self.check(value, types[i]));
        Ok(ExprKind::Record { base, values: values.collect::<Checked<_>>()?, positions })
    }

    pub(super) fn field(
        &mut self,
        record: &ast::Expr,
        name: &Name,
        expected: Type,
    ) -> Checked<ExprKind> {
        let record = self.infer(record)?;
        let (positions, types) = self.record_of(&[name], record.span, record.ty)?;
        self.expect(record.span.to(name.span), types[positions[0]], expected)?;
        Ok(ExprKind::Field(Box::new(record), positions[0]))
    }
}

pub(super) fn field_count(constructor: &Name, declared: usize, given: usize) -> Checked<()> {
    if declared == given {
        return Ok(());
    }
    let name = &constructor.text;
    let example = match declared {
        0 => name.clone(),
        1 => format!("{name} x"),
        _ => format!("{name} ({})", vec!["_"; declared].join(", ")),
    };
    let message = format!("`{name}` has {}, not {given}", counted(declared, "field"));
    Err(Diagnostic::error(constructor.span, message).help(format!("write `{example}`")).into())
}
