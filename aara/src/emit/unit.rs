//! The functions of one core program. Each is emitted once, generic over its meter.

use super::body::{Body, Mode};
use super::declarations::{Declarations, Reach};
use super::descent::descended;
use super::interface::{self, Interface};
use super::layout::Layout;
use super::loops::{Jump, jump};
use super::measure::Measures;
use super::names::{commas, word};
use super::ownership::Ownership;
use super::rebuild::rebuild;
use super::{Code, push};
use crate::base::{Diagnostic, Rational, limits};
use crate::driver::{Conclusion, Report};
use crate::ir::{Block, FnId, Function, Metric, Program, Shape, Statement, TypeId, Var};
use std::collections::BTreeSet;

/// The traits that a function needs of each type variable.
#[derive(Clone, Default)]
pub struct Needs {
    pub clone: BTreeSet<TypeId>,
    pub equatable: BTreeSet<TypeId>,
    pub ordered: BTreeSet<TypeId>,
}

impl Needs {
    pub fn add(&mut self, other: &Self) {
        self.clone.extend(&other.clone);
        self.equatable.extend(&other.equatable);
        self.ordered.extend(&other.ordered);
    }

    /// `A: Clone + PartialOrd`.
    pub fn declaration(&self, generic: TypeId, layout: &Layout<'_>) -> String {
        let (name, runtime) = (&layout[generic].rust, &layout.runtime);
        if let Shape::Foreign { parameters, result, .. } = &layout.types[generic].shape {
            return format!(
                "{name}: {runtime}::Clone + {}",
                layout.function_trait(parameters, *result)
            );
        }
        let (is_ordered, is_equatable) =
            (self.ordered.contains(&generic), self.equatable.contains(&generic));
        let traits = [
            ("Clone", self.clone.contains(&generic)),
            ("PartialEq", is_equatable && !is_ordered),
            ("PartialOrd", is_ordered),
        ];
        let bounds: Vec<String> = traits
            .iter()
            .filter(|(_, needed)| *needed)
            .map(|(name, _)| format!("{runtime}::{name}"))
            .collect();
        if bounds.is_empty() { name.clone() } else { format!("{name}: {}", bounds.join(" + ")) }
    }
}

/// What the code for any function needs to know about all of them.
pub struct Shared<'a> {
    pub program: &'a Program,
    pub ownership: Ownership<'a>,
    pub generics: Vec<BTreeSet<TypeId>>,
    pub refunds: Vec<bool>,
    /// The meter counts in units of one over this, so that every tick is whole.
    pub scale: Rational,
    pub prefix: &'static str,
}

impl Shared<'_> {
    fn name(&self, id: FnId) -> String {
        format!("__{}{}_{}", self.prefix, id.0, word(&self.program.function(id).name))
    }

    pub fn jump(&self, id: FnId, function: &Function, exit: &Block) -> Option<Jump> {
        jump(exit, id, function, self.ownership.layout, !self.refunds[id.at()])
    }

    pub fn descended(&self, id: FnId, function: &Function) -> Option<Var> {
        descended(function, |exit| self.jump(id, function, exit))
            .filter(|parameter| !self.ownership.borrows(id)[parameter.at()])
    }

    /// `from_outside`, the types of unknown functions have no names and are inferred.
    pub fn call(
        &self,
        callee: FnId,
        mut arguments: Vec<String>,
        context: &str,
        from_outside: bool,
    ) -> String {
        let layout = self.ownership.layout;
        let is_inferred =
            |ty: TypeId| from_outside && matches!(layout.types[ty].shape, Shape::Foreign { .. });
        let generics = self.generics[callee.at()].iter().map(|&ty| {
            if is_inferred(ty) { "_, ".to_owned() } else { format!("{}, ", layout[ty].rust) }
        });
        let generics: String = generics.collect();
        arguments.push(context.to_owned());
        let turbofish = if generics.is_empty() { generics } else { format!("::<{generics}_>") };
        format!("{}{turbofish}({})", self.name(callee), commas(arguments))
    }
}

pub struct Unit<'a, 'd> {
    program: &'a Program,
    metric: Metric,
    declarations: &'a mut Declarations<'d>,
}

impl<'a, 'd> Unit<'a, 'd> {
    pub fn new(
        program: &'a Program,
        metric: Metric,
        declarations: &'a mut Declarations<'d>,
    ) -> Self {
        Self { program, metric, declarations }
    }

    pub fn emit(
        &mut self,
        roots: &[(&Report, &Conclusion)],
        outer: &mut Vec<Code>,
        inner: &mut Vec<Code>,
    ) -> Result<(), Diagnostic> {
        let (program, prefix) = (self.program, self.metric.name());
        let layout = Layout::new(&program.types, self.declarations, &format!("Type_{prefix}"));
        let mut exported = Vec::new();
        for &(report, conclusion) in roots {
            if let Some(name) =
                interface::exported_name(report, conclusion, program, &layout, self.declarations)?
            {
                exported.push((name, report, conclusion));
            }
        }
        let entry_points =
            exported.iter().flat_map(|(_, _, conclusion)| conclusion.root.entry_points());
        let functions = program.reachable(entry_points);
        let shared = Shared {
            program,
            ownership: Ownership::infer(program, &functions, &layout),
            generics: program
                .transitively(|function| generics(function, &layout), |all, one| all.extend(one)),
            refunds: program.transitively(
                |function| function.ticks(|amount, _| amount.is_negative()),
                |all, one| *all |= one,
            ),
            scale: scale(program, &functions)?,
            prefix,
        };
        let needs = self.functions(&shared, &functions, inner)?;
        let mut measures = Measures::new(&layout, prefix);
        for (name, report, conclusion) in exported {
            let visibility = self.declarations.visibility(&report.header.visibility);
            let typed = self.declarations.typed;
            Interface {
                shared: &shared,
                needs: &needs,
                typed,
                name,
                visibility,
                report,
                conclusion,
            }
            .emit(&mut measures, outer, inner)?;
            let reach = self.declarations.reach_of(&report.header.visibility);
            self.declarations.require_signature(conclusion.definition, reach);
        }
        push(inner, &measures.text);
        Ok(())
    }

    /// Emits `functions` and the types that only they use; gives what every function needs.
    fn functions(
        &mut self,
        shared: &Shared<'_>,
        functions: &[FnId],
        inner: &mut Vec<Code>,
    ) -> Result<Vec<Needs>, Diagnostic> {
        let (program, layout) = (self.program, shared.ownership.layout);
        let rebuilt: Vec<Function> = functions
            .iter()
            .map(|&id| {
                let function = program.function(id);
                rebuild(id, function, shared.descended(id, function), &shared.ownership)
            })
            .collect();
        let bodies: Vec<Body<'_>> = functions
            .iter()
            .zip(&rebuilt)
            .map(|(&id, function)| Body::emit(shared, id, function))
            .collect();
        let mut needs = vec![Needs::default(); program.functions.len()];
        bodies.iter().for_each(|body| needs[body.id.at()] = body.needs.clone());
        let needs = program.recursion.accumulate(&program.callees, needs, Needs::add);
        for body in &bodies {
            limits::RUST_NESTING.check(body.nesting, body.function.span)?;
            push(inner, &definition(body, &needs[body.id.at()]));
            body.function.body.walk(&mut |statement| {
                if let Statement::Let { op: crate::ir::Op::Extern(id, _), .. } = statement {
                    self.declarations.externs.insert(*id);
                }
            });
        }
        let mut pending: Vec<TypeId> = rebuilt
            .iter()
            .flat_map(|function| &function.variables)
            .map(|variable| variable.ty)
            .collect();
        let mut seen = vec![false; program.types.ids().len()];
        while let Some(ty) = pending.pop() {
            if !std::mem::replace(&mut seen[ty.at()], true) {
                pending.extend(program.types[ty].all_fields());
                match program.types[ty].shape {
                    _ if layout[ty].is_internal => push(inner, &layout.internal_enum(ty)),
                    Shape::Data(id, _) => self.declarations.require(id, Reach::Internal),
                    _ => {}
                }
            }
        }
        Ok(needs)
    }
}

fn generics(function: &Function, layout: &Layout<'_>) -> BTreeSet<TypeId> {
    let mut all: BTreeSet<TypeId> = function
        .variables
        .iter()
        .flat_map(|variable| &layout[variable.ty].generics)
        .copied()
        .collect();
    for generic in all.clone() {
        if let Shape::Foreign { parameters, result, .. } = &layout.types[generic].shape {
            all.extend(
                parameters.iter().chain([result]).flat_map(|&ty| &layout[ty].generics).copied(),
            );
        }
    }
    all
}

fn scale(program: &Program, functions: &[FnId]) -> Result<Rational, Diagnostic> {
    let (mut scale, mut too_fine) = (Rational::ONE, None);
    for &id in functions {
        program.function(id).body.walk(&mut |statement| {
            if let (Statement::Tick { amount, site }, None) = (statement, too_fine) {
                scale = &scale * &(amount * &scale).denominator();
                too_fine = (scale > u64::MAX.into()).then_some(*site);
            }
        });
    }
    too_fine.map_or(Ok(scale), |site| Err(interface::too_fine(site)))
}

fn definition(body: &Body<'_>, needs: &Needs) -> String {
    let Body { shared, layout, id, function, names, .. } = body;
    let generics: String = shared.generics[id.at()]
        .iter()
        .map(|&generic| needs.declaration(generic, layout) + ", ")
        .collect();
    let parameter = |position: usize| {
        let reference = if body.modes[position] == Mode::Borrowed { "&'a " } else { "" };
        format!(
            "mut {}: {reference}{}, ",
            names[position], layout[function.variables[position].ty].rust
        )
    };
    let parameters: String = (0..function.arity).map(parameter).collect();
    let guard = match body.recurses {
        true => format!(
            "if __cx.is_deep() {{ return __cx.deepen(move |__cx| {}); }}\n",
            shared.call(*id, names[..function.arity].to_vec(), "__cx", false)
        ),
        false => String::new(),
    };
    let (runtime, result) = (&layout.runtime, &layout[function.result_type()].rust);
    format!(
        "fn {}<'a, {generics}__M: {runtime}::Meter>({parameters}__cx: &mut {runtime}::Context<__M>) -> {result} {{\n{guard}{}}}\n",
        shared.name(*id),
        body.text
    )
}
