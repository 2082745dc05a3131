//! Closures become data: a constructor for each lambda, holding its captures, and one function
//! per closure type that applies it. Captured values thus carry potential like any other field.

use super::body::Body;
use super::instances::InstanceId;
use super::{Lowered, Lowerer};
use crate::base::Span;
use crate::ir::{Constructor, DefId, FnId, Function, Op, Role, Shape, TypeId, Var};
use std::collections::BTreeSet;

#[derive(Default)]
pub(super) struct Closure {
    /// What each constructor does when it is applied.
    members: Vec<Member>,
    applier: Option<FnId>,
}

#[derive(Clone, Copy, PartialEq)]
enum Member {
    Lambda(FnId),
    /// An unknown function with the arguments it has had so far. It either takes one more and
    /// becomes this constructor of the result's type, or is then complete.
    Unknown {
        next: Option<usize>,
    },
}

impl Body<'_, '_> {
    pub fn closure(&mut self, lambda: DefId, ty: TypeId, span: Span) -> Lowered<Var> {
        let captures = self.captures(lambda);
        let member = Member::Lambda(self.lowerer.specialise(lambda, self.instance));
        let members = &self.lowerer.closures.entry(ty).or_default().members;
        let constructor = members.iter().position(|&other| other == member).unwrap_or_else(|| {
            let fields = captures.iter().map(|&capture| self.type_of(capture)).collect();
            self.lowerer.add_member(ty, member, fields)
        });
        self.allocate(constructor, captures, ty, span)
    }

    fn apply(&mut self, ty: TypeId, members: &[Member]) -> Lowered<Var> {
        let (parameter, result) = self.lowerer.types()[ty].signature().expect("a closure type");
        let (closure, argument, span) =
            (self.parameter(ty)?, self.parameter(parameter)?, self.span);
        if members.is_empty() {
            return self.assign(
                Op::Fail("no function can reach this call".to_owned()),
                result,
                span,
            );
        }
        let constructors: Vec<_> = (0..members.len()).map(Some).collect();
        self.case(closure, &constructors, span, &mut |body, position, held| {
            let op = match members[position] {
                Member::Lambda(lambda) => Op::Call(lambda, [&[argument], held].concat()),
                Member::Unknown { next: Some(next) } => {
                    Op::Construct(next, [held, &[argument]].concat())
                }
                Member::Unknown { next: None } => Op::Foreign([held, &[argument]].concat()),
            };
            body.assign(op, result, span)
        })
    }
}

impl Lowerer<'_> {
    fn add_member(&mut self, ty: TypeId, member: Member, fields: Vec<TypeId>) -> usize {
        self.closures.entry(ty).or_default().members.push(member);
        let constructors = &mut self.instances.types[ty].constructors;
        constructors.push(Constructor { name: format!("Closure{}", constructors.len()), fields });
        constructors.len() - 1
    }

    /// The function that applies closures of type `ty`.
    pub(super) fn applier(&mut self, ty: TypeId, span: Span) -> FnId {
        let known = self.closures.entry(ty).or_default().applier;
        let applier = known.unwrap_or_else(|| self.reserve("apply", Role::Glue, span, span));
        self.closures.entry(ty).or_default().applier = Some(applier);
        applier
    }

    /// Only now is every lambda known.
    pub(super) fn build_appliers(&mut self) {
        for (ty, Closure { members, applier }) in std::mem::take(&mut self.closures) {
            if let Some(applier) = applier {
                self.build(applier, InstanceId::NONE, |body| body.apply(ty, &members));
            }
        }
    }

    /// Lets unknown functions flow into `inner`'s parameters. If some parameters are functions,
    /// gives a wrapper that takes them as Rust passes them.
    pub(super) fn accept_unknown_functions(&mut self, inner: FnId) -> FnId {
        let Function { span, extent, ref name, .. } = self.functions[inner.at()];
        let (name, types) = (name.clone(), self.functions[inner.at()].parameter_types());
        let mut opened = BTreeSet::new();
        let unknown: Vec<_> = types.iter().map(|&ty| self.admit_unknown(ty, &mut opened)).collect();
        if unknown.iter().all(Option::is_none) {
            return inner;
        }
        let result = self.functions[inner.at()].result_type();
        let wrapper = self.reserve(&name, Role::Glue, span, extent);
        self.build(wrapper, InstanceId::NONE, |body| {
            let mut arguments = Vec::new();
            for (&ty, unknown) in types.iter().zip(&unknown) {
                arguments.push(body.parameter(unknown.map_or(ty, |(handle, _)| handle))?);
            }
            for ((argument, &ty), unknown) in arguments.iter_mut().zip(&types).zip(&unknown) {
                if let Some((_, constructor)) = unknown {
                    *argument =
                        body.assign(Op::Construct(*constructor, vec![*argument]), ty, span)?;
                }
            }
            body.assign(Op::Call(inner, arguments), result, span)
        });
        wrapper
    }

    /// Admits an unknown function wherever a value of type `ty` can hold one. If `ty` is itself a
    /// closure type, gives the type of that function and the constructor that holds it.
    fn admit_unknown(
        &mut self,
        ty: TypeId,
        opened: &mut BTreeSet<TypeId>,
    ) -> Option<(TypeId, usize)> {
        let (mut stages, mut parameters, mut result) = (Vec::new(), Vec::new(), ty);
        while let Some((parameter, next)) = self.types()[result].signature() {
            stages.push(result);
            parameters.push(parameter);
            result = next;
        }
        if opened.insert(result) {
            let info = &self.types()[result];
            for field in info.all_fields().chain(info.content()).collect::<Vec<_>>() {
                self.admit_unknown(field, opened);
            }
        }
        if stages.is_empty() {
            return None;
        }
        // Each has a type of its own, as each `impl Fn` does.
        let serial = self.types().ids().len();
        let handle = self.instances.intern(Shape::Foreign {
            serial,
            parameters: parameters.clone(),
            result,
        });
        let mut next = None;
        for (given, &stage) in stages.iter().enumerate().rev() {
            next = Some(self.add_member(
                stage,
                Member::Unknown { next },
                [&[handle], &parameters[..given]].concat(),
            ));
        }
        Some((handle, next?))
    }
}
