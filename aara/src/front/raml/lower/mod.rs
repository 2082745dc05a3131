//! Typed tree to core: specialises each function to its types and lambdas, and inserts the
//! ticks of one metric. Only what a root can reach is compiled.

mod body;
mod closures;
mod comparison;
mod expressions;
mod instances;
mod matches;
mod primitives;
mod stack;

use crate::base::limits::SPECIALISATIONS;
use crate::base::{Diagnostic, Span};
use crate::front::raml::typing::display::Printer;
use crate::front::raml::typing::tree::{ExprKind, Typed};
use crate::ir::{
    Block, DefId, FnId, Function, Metric, Op, Program, Role, Shape, TypeId, Types, Var,
};
use body::Body;
use instances::{InstanceId, Instances};
use std::collections::BTreeMap;

type Lowered<T> = Result<T, Diagnostic>;

/// A function as it is called from outside: its type variables opaque, its function arguments unknown.
#[derive(Clone, Debug)]
pub struct Root {
    pub function: FnId,
    /// If it returns a function, what applies that to each of its arguments in turn.
    pub appliers: Vec<FnId>,
}

impl Root {
    pub fn entry_points(&self) -> impl Iterator<Item = FnId> + Clone + '_ {
        self.appliers.iter().copied().chain([self.function])
    }
}

/// `f a b`, taken apart so that the arguments can be evaluated without being counted.
pub struct SplitCall {
    /// Returns the arguments as a tuple.
    pub arguments: FnId,
    pub callee: FnId,
}

/// The function that [`Lowerer::split_call`] will find called.
pub fn called_by(typed: &Typed, constant: DefId) -> DefId {
    match typed.definition(constant).body.kind {
        // A main expression is counted whole.
        ExprKind::Call { callee, .. } if typed.main != Some(constant) => callee,
        _ => constant,
    }
}

pub struct Lowerer<'a> {
    typed: &'a Typed,
    metric: Metric,
    instances: Instances<'a>,
    functions: Vec<Function>,
    specialised: BTreeMap<(DefId, InstanceId), FnId>,
    pending: Vec<(FnId, Job)>,
    closures: BTreeMap<TypeId, closures::Closure>,
    comparisons: BTreeMap<(TypeId, comparison::Question), FnId>,
    /// Set once there are too many specialisations.
    overflow: Option<Diagnostic>,
}

enum Job {
    Specialise(DefId, InstanceId),
    Compare(TypeId, comparison::Question),
    CompareElements(TypeId, comparison::Question),
}

impl<'a> Lowerer<'a> {
    pub fn new(typed: &'a Typed, metric: Metric) -> Self {
        Self {
            typed,
            metric,
            instances: Instances::new(typed),
            functions: Vec::new(),
            specialised: BTreeMap::new(),
            pending: Vec::new(),
            closures: BTreeMap::new(),
            comparisons: BTreeMap::new(),
            overflow: None,
        }
    }

    pub fn root(&mut self, definition: DefId) -> Root {
        let mut printer = Printer::new(self.typed);
        printer.signature(definition);
        let instance = self.instances.root(definition, &printer.variables);
        let inner = self.specialise(definition, instance);
        self.drain();
        let mut root = Root { function: inner, appliers: Vec::new() };
        if self.functions[inner.at()].defect.is_none() {
            root.function = self.accept_unknown_functions(inner);
            let Function { span, .. } = self.functions[inner.at()];
            let mut result = self.functions[inner.at()].result_type();
            while let Some((_, next)) = self.types()[result].signature() {
                root.appliers.push(self.applier(result, span));
                result = next;
            }
        }
        root
    }

    /// The constant `definition` as a call of a top-level function; anything else is a call of
    /// the constant itself.
    pub fn split_call(&mut self, definition: DefId) -> SplitCall {
        let outer = self.instances.root(definition, &[]);
        let expr = &self.typed.definition(definition).body;
        let id = self.reserve("arguments", Role::Glue, expr.span, expr.span);
        let (definition, instance, arguments) = match &expr.kind {
            ExprKind::Call { callee, instance, arguments }
                if called_by(self.typed, definition) == *callee =>
            {
                (
                    *callee,
                    self.instances.callee(*callee, instance.as_deref(), outer),
                    &arguments[..],
                )
            }
            _ => (definition, outer, &[][..]),
        };
        self.build(id, outer, |body| {
            let values = body.operands(arguments)?;
            let tuple = Shape::Tuple(values.iter().map(|&value| body.type_of(value)).collect());
            let ty = body.lowerer.instances.intern(tuple);
            body.assign(Op::Construct(0, values), ty, expr.span)
        });
        let callee = self.specialise(definition, instance);
        self.drain();
        SplitCall { arguments: id, callee }
    }

    pub fn finish(mut self) -> Program {
        self.build_appliers();
        if self.metric == Metric::Stack {
            let is_adapter = |definition| self.typed.definition(definition).is_adapter;
            let adapters = self.specialised.iter().filter(|((own, _), _)| is_adapter(*own));
            stack::count_frames(&mut self.functions, &adapters.map(|(_, &id)| id).collect());
        }
        Program::new(self.instances.types, self.functions)
    }

    fn types(&self) -> &Types {
        &self.instances.types
    }

    fn specialise(&mut self, definition: DefId, instance: InstanceId) -> FnId {
        if let Some(&known) = self.specialised.get(&(definition, instance)) {
            return known;
        }
        let source = self.typed.definition(definition);
        let is_top_level = source.nesting == crate::front::raml::typing::tree::Nesting::TopLevel;
        let role = if is_top_level { Role::TopLevel(definition) } else { Role::Nested };
        let id = self.reserve(&source.name.text, role, source.name.span, source.extent);
        self.specialised.insert((definition, instance), id);
        self.pending.push((id, Job::Specialise(definition, instance)));
        id
    }

    /// Adds a function whose body [`Self::build`] will supply.
    fn reserve(&mut self, name: &str, role: Role, span: Span, extent: Span) -> FnId {
        let body = Block { statements: Vec::new(), result: Var(0) };
        let name = name.to_owned();
        self.functions.push(Function {
            name,
            role,
            span,
            extent,
            arity: 0,
            variables: Vec::new(),
            body,
            defect: None,
        });
        FnId::new(self.functions.len() - 1)
    }

    fn build(
        &mut self,
        id: FnId,
        instance: InstanceId,
        make: impl FnOnce(&mut Body<'_, 'a>) -> Lowered<Var>,
    ) {
        let mut body = Body::new(self, instance, id);
        let result = make(&mut body);
        body.finish(result);
    }

    fn drain(&mut self) {
        while let Some((id, job)) = self.pending.pop() {
            let span = self.functions[id.at()].span;
            // Every definition may be compiled once for free.
            if self.specialised.len() > self.typed.definitions.len() + SPECIALISATIONS.most {
                let overflow =
                    self.overflow.get_or_insert_with(|| SPECIALISATIONS.exceeded(span)).clone();
                self.build(id, InstanceId::NONE, |_| Err(overflow));
                continue;
            }
            match job {
                Job::Specialise(definition, instance) => {
                    self.build(id, instance, |body| body.definition(definition))
                }
                Job::CompareElements(ty, question) => {
                    self.build(id, InstanceId::NONE, |body| body.elements(ty, question, id))
                }
                Job::Compare(ty, question) => {
                    self.build(id, InstanceId::NONE, |body| body.comparison(ty, question))
                }
            }
        }
    }
}
