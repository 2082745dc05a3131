//! The functions of one core program. Each is emitted once, generic over its meter.

use super::body::routine;
use super::code::{Local, Repetition, Routine, nesting};
use super::declarations::Declarations;
use super::descent::descended;
use super::entries::{Entry, Root};
use super::frames::{Footprint, guards};
use super::layout::{Layout, parts};
use super::loops::{Jump, jump, visit_exits};
use super::meter::Scale;
use super::names::word;
use super::ownership::Ownership;
use super::reach::{Reach, Reaches};
use super::rebuild::rebuild;
use crate::base::{Diagnostic, Span, limits};
use crate::front::raml::typing::tree::Extern;
use crate::ir::{
    Block, FnId, Function, Metric, Op, Primitive, Program, Shape, Statement, TypeId, Var,
};
use std::collections::BTreeSet;

pub struct Unit {
    pub metric: Metric,
    pub layout: Layout,
    pub scale: Scale,
    /// One for each function of the core program.
    pub signatures: Vec<Signature>,
    /// The functions that can be reached, each with the room that it checks the stack for.
    pub routines: Vec<(Routine, Option<Footprint>)>,
    pub internal_types: Vec<TypeId>,
    pub entries: Vec<Entry>,
}

/// What a caller must know of a function.
pub struct Signature {
    /// Its name, as far as that can stand in an identifier.
    pub word: String,
    pub span: Span,
    /// Which parameters it borrows.
    pub borrows: Vec<bool>,
    pub generics: BTreeSet<TypeId>,
    pub needs: Needs,
    pub refunds: bool,
}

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
}

impl Unit {
    /// Also tells `reaches` what the unit's code names.
    pub fn new(
        program: &Program,
        metric: Metric,
        roots: Vec<Root>,
        declarations: &Declarations<'_>,
        reaches: &mut Reaches,
    ) -> Result<Self, Diagnostic> {
        let layout = Layout::new(&program.types, declarations);
        let mut entries = Vec::new();
        for root in roots {
            entries.extend(Entry::new(root, program, &layout, declarations)?);
        }
        let conclusions = entries.iter().map(|entry| &entry.root.conclusion);
        let functions = program.reachable(conclusions.flat_map(|c| c.root.entry_points()));
        let context = Context::new(program, &functions, &layout, &declarations.typed.externs)?;
        for Entry { root: Root { header, conclusion, .. }, .. } in &entries {
            if context.refunds[conclusion.root.function.at()] {
                context.scale.check(program, conclusion)?;
            }
            reaches.require_signature(declarations, conclusion.definition, reaches.of_item(header));
        }
        for &id in &functions {
            require_operations(program.function(id), declarations, reaches)?;
        }
        let (routines, needs) = context.routines(&functions)?;
        let guards = guards(program, &layout, &routines);
        Ok(Self {
            metric,
            scale: context.scale,
            signatures: context.signatures(needs),
            routines: routines.into_iter().zip(guards).collect(),
            internal_types: require_types(program, &functions, &layout, declarations, reaches),
            entries,
            layout,
        })
    }
}

/// What the code for any function needs to know about all of them.
pub struct Context<'a> {
    pub program: &'a Program,
    pub ownership: Ownership<'a>,
    pub refunds: Vec<bool>,
    pub scale: Scale,
}

impl<'a> Context<'a> {
    fn new(
        program: &'a Program,
        functions: &[FnId],
        layout: &'a Layout,
        externs: &'a [Extern],
    ) -> Result<Self, Diagnostic> {
        let refunds = |function: &Function| function.ticks(|amount, _| amount.is_negative());
        Ok(Self {
            program,
            ownership: Ownership::infer(program, functions, layout, externs),
            refunds: program.transitively(refunds, |all, one| *all |= one),
            scale: Scale::new(program, functions)?,
        })
    }

    pub fn jump(&self, id: FnId, function: &Function, exit: &Block) -> Option<Jump> {
        jump(exit, id, function, self.ownership.layout, !self.refunds[id.at()])
    }

    fn descended(&self, id: FnId, function: &Function) -> Option<Var> {
        descended(function, |exit| self.jump(id, function, exit))
            .filter(|parameter| !self.ownership.borrows(id)[parameter.at()])
    }

    pub fn repetition(&self, id: FnId, function: &Function) -> Repetition {
        if let Some(parameter) = self.descended(id, function) {
            return Repetition::Walk(Local(parameter.0));
        }
        let mut jumps = Vec::new();
        visit_exits(&function.body, &mut |exit| jumps.extend(self.jump(id, function, exit)));
        match jumps.iter().map(|jump| jump.links.len()).max() {
            None => Repetition::Once,
            Some(0) => Repetition::Loop,
            Some(_) if self.ownership.layout.is_list(function.result_type()) => {
                Repetition::FillList
            }
            Some(_) => Repetition::FillBox,
        }
    }

    /// The code of `functions`, and what each function of the program needs, callees included.
    fn routines(&self, functions: &[FnId]) -> Result<(Vec<Routine>, Vec<Needs>), Diagnostic> {
        let program = self.program;
        let mut needs = vec![Needs::default(); program.functions.len()];
        let mut routines = Vec::new();
        for &id in functions {
            let function = program.function(id);
            let function = rebuild(id, function, self.descended(id, function), &self.ownership);
            let (routine, own_needs) = routine(self, id, &function);
            limits::RUST_NESTING.check(nesting(&routine.steps), function.span)?;
            routines.push(routine);
            needs[id.at()] = own_needs;
        }
        Ok((routines, program.recursion.accumulate(&program.callees, needs, Needs::add)))
    }

    fn signatures(&self, needs: Vec<Needs>) -> Vec<Signature> {
        let own = |function: &Function| generics(function, self.ownership.layout);
        let generics = self.program.transitively(own, |all, one| all.extend(one));
        let signature = |(id, (generics, needs)): (usize, _)| Signature {
            word: word(&self.program.functions[id].name),
            span: self.program.functions[id].span,
            borrows: self.ownership.borrows(FnId::new(id)).to_vec(),
            generics,
            needs,
            refunds: self.refunds[id],
        };
        generics.into_iter().zip(needs).enumerate().map(signature).collect()
    }
}

fn generics(function: &Function, layout: &Layout) -> BTreeSet<TypeId> {
    let own: BTreeSet<TypeId> = function
        .variables
        .iter()
        .flat_map(|variable| &layout[variable.ty].generics)
        .copied()
        .collect();
    let mentioned = own.iter().flat_map(|&generic| layout.mentioned_by(generic));
    mentioned.flat_map(|ty| &layout[ty].generics).chain(&own).copied().collect()
}

/// Requires the `extern`s that `function` calls, and refuses what cannot be run.
fn require_operations(
    function: &Function,
    declarations: &Declarations<'_>,
    reaches: &mut Reaches,
) -> Result<(), Diagnostic> {
    let mut unknown = None;
    function.body.walk(&mut |statement| match statement {
        Statement::Let { op: Op::Extern(id, _), .. } => reaches.require_extern(declarations, *id),
        Statement::Let { op: Op::Primitive(Primitive::Unknown, _), span, .. } => {
            unknown.get_or_insert(*span);
        }
        _ => {}
    });
    unknown.map_or(Ok(()), |span| {
        let error = Diagnostic::error(span, "`Raml.unknown` can be analysed, but not compiled");
        Err(error.help("take the value as a parameter, or from an `extern`"))
    })
}

/// Requires the declared types that `functions` name, and gives the internal ones.
fn require_types(
    program: &Program,
    functions: &[FnId],
    layout: &Layout,
    declarations: &Declarations<'_>,
    reaches: &mut Reaches,
) -> Vec<TypeId> {
    let variables = functions.iter().flat_map(|&id| &program.function(id).variables);
    let mut pending: Vec<TypeId> = variables.map(|variable| variable.ty).collect();
    let mut seen = BTreeSet::new();
    while let Some(ty) = pending.pop() {
        if seen.insert(ty) {
            pending.extend(parts(&layout.types, ty));
            if let (Shape::Data(id, _), false) = (&layout.types[ty].shape, layout[ty].is_internal) {
                reaches.require(declarations, *id, Reach::Internal);
            }
        }
    }
    seen.into_iter().filter(|&ty| layout[ty].is_internal).collect()
}
