//! From the typed tree to a [`Flow`], for one function at some types. This is where costs are placed.

mod calls;
mod control;
mod expressions;
mod formats;
mod implicit;
mod loops;
mod measures;
mod numbers;
mod outside;
mod patterns;
mod places;
mod primitives;
mod reserves;
mod subjects;
mod traversals;

use super::captures::borrowed_by;
use super::flow::{
    Block, BlockId, BlockKind, Exit, Flow, Instruction, Place, Slot, SlotInfo, Source, Test,
};
use super::outline::Outline;
use super::shapes::ShapeId;
use super::sites::{Activity, Site, SiteId};
use super::{Counting, Instance, Lowered, Stop, Translator};
use crate::front::rust::items::{Crate, FunctionId, Signature};
use crate::front::rust::tree::{Body, ExprId, ExprKind, LocalId, Refusal, TargetId};
use crate::front::rust::types::Ty;
use crate::ir::Comparison;
use proc_macro2::Span;
use reserves::Reserves;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;
use traversals::Traversal;

pub fn lower(shared: &mut Translator<'_>, instance: &Instance) -> Lowered {
    let body = shared.view.body(instance.function).expect("an instance has a body");
    let reserves = shared.planner.parameters(instance.function, &instance.generics);
    build(shared, instance, |lowerer, arguments, result| {
        let reserves: Vec<Slot> = reserves.iter().map(|ty| lowerer.slot(ty)).collect();
        lowerer.flow.parameters.extend(&reserves);
        lowerer.run_function(
            instance.function,
            body,
            &instance.generics,
            (arguments, &reserves),
            result,
        )
    })
}

/// A function that only calls `instance`, with full reserves.
pub fn entry(shared: &mut Translator<'_>, instance: &Instance) -> Lowered {
    let (function, callee) = (instance.function, shared.instance(instance.clone()));
    let span = shared.view.function(function).span();
    shared.sites.push(Site { span, activity: Activity::Call(function), within: None, function });
    let site = SiteId::new(shared.sites.len() - 1);
    build(shared, instance, |lowerer, arguments, result| {
        let reserves = lowerer.reserves_for(None, function, &instance.generics, arguments);
        lowerer.compute(result, Source::Call(callee, [arguments, &reserves].concat(), site))
    })
}

/// `inner` gets the arguments and the type of the result.
fn build(
    shared: &mut Translator<'_>,
    instance: &Instance,
    inner: impl FnOnce(&mut Lowerer<'_, '_>, &[Slot], &Ty) -> Slot,
) -> Lowered {
    let view = shared.view;
    let mut lowerer = Lowerer {
        view,
        shared,
        flow: Flow {
            slots: Vec::new(),
            parameters: Vec::new(),
            result: Slot(0),
            blocks: Vec::new(),
        },
        current: BlockId(0),
        ranks: 0,
        frames: Vec::new(),
        counting: instance.counting,
        site: None,
        stop: None,
        assumptions: BTreeSet::new(),
        is_charged: false,
        chains: BTreeMap::new(),
    };
    let entry = lowerer.block();
    lowerer.enter(entry);
    let signature = view.signature(instance.function);
    let concrete = |ty: &Ty| ty.substitute(&signature.generics, &instance.generics);
    let arguments: Vec<Slot> =
        signature.parameters.iter().map(|ty| lowerer.slot(&concrete(ty))).collect();
    lowerer.flow.parameters.clone_from(&arguments);
    lowerer.flow.result =
        inner(&mut lowerer, &arguments, &concrete(&view.result(instance.function)));
    lowerer.finish(Exit::Return);
    Lowered { flow: lowerer.flow, stop: lowerer.stop, assumptions: lowerer.assumptions }
}

struct Lowerer<'a, 'c> {
    view: &'a Crate,
    shared: &'c mut Translator<'a>,
    flow: Flow,
    current: BlockId,
    ranks: usize,
    frames: Vec<Frame>,
    counting: Counting,
    /// The innermost loop, operation or call under way.
    site: Option<SiteId>,
    stop: Option<Stop>,
    assumptions: BTreeSet<String>,
    /// Whether `charge!` vouches for what is out of view here.
    is_charged: bool,
    /// The traversals that each call of these closures advances.
    chains: BTreeMap<(FunctionId, ExprId), Vec<Traversal>>,
}

/// One expansion of a function, a model or a closure.
struct Frame {
    function: FunctionId,
    body: Rc<Body>,
    signature: Rc<Signature>,
    generics: Vec<Ty>,
    is_model: bool,
    locals: BTreeMap<LocalId, Place>,
    /// The variables that some closure borrows.
    borrowed: BTreeSet<LocalId>,
    targets: BTreeMap<TargetId, Target>,
    /// Where `continue` leads.
    next_rounds: BTreeMap<TargetId, Target>,
    /// The iterators of the loops under way that have taken their collections apart.
    lendings: Vec<(Slot, Ty)>,
    /// The indexings that stand for the current element of a traversal.
    elements: BTreeMap<ExprId, Place>,
    /// The conditions whose outcomes are certain, in the first round of a loop.
    decided: BTreeMap<ExprId, bool>,
    reserves: Rc<Reserves>,
    /// Whether it is an operation that has got an iterator from which no item has been drawn.
    has_fresh_receiver: bool,
    returns: Target,
    result: Ty,
}

/// Where a value goes when its loop, block or function is left.
#[derive(Clone, Copy)]
struct Target {
    value: Slot,
    exit: BlockId,
    /// How many of the frame's lendings go on.
    lendings: usize,
}

impl<'a> Lowerer<'a, '_> {
    /// `None` in a model.
    fn outline(&self) -> Option<Outline<'a>> {
        (!self.frame().is_model).then(|| self.shared.planner.outline(self.frame().function))?
    }

    fn frame(&self) -> &Frame {
        self.frames.last().expect("a function is being lowered")
    }

    fn frame_mut(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("a function is being lowered")
    }

    fn body(&self) -> Rc<Body> {
        self.frame().body.clone()
    }

    fn frame_for(
        &mut self,
        function: FunctionId,
        body: Rc<Body>,
        generics: Vec<Ty>,
        result: &Ty,
    ) -> Frame {
        let closures = body.exprs.iter().filter_map(|expr| {
            if let ExprKind::Closure(closure) = &expr.kind { Some(closure) } else { None }
        });
        Frame {
            function,
            signature: self.view.signature(function),
            generics,
            is_model: self.view.function(function).operation().is_some(),
            locals: BTreeMap::new(),
            borrowed: closures.flat_map(|closure| borrowed_by(self.view, &body, closure)).collect(),
            targets: BTreeMap::new(),
            next_rounds: BTreeMap::new(),
            lendings: Vec::new(),
            elements: BTreeMap::new(),
            decided: BTreeMap::new(),
            reserves: Rc::default(),
            has_fresh_receiver: false,
            returns: Target { value: self.slot(result), exit: self.block(), lendings: 0 },
            result: result.clone(),
            body,
        }
    }

    /// A type of the current body, at the types that the body is used at.
    fn concrete(&self, ty: &Ty) -> Ty {
        let frame = self.frame();
        if frame.is_model {
            ty.clone()
        } else {
            ty.substitute(&frame.signature.generics, &frame.generics)
        }
    }

    fn type_of(&self, expr: ExprId) -> Ty {
        self.concrete(&self.frame().body[expr].ty)
    }

    fn slot(&mut self, ty: &Ty) -> Slot {
        let shape = self.shared.shapes.of(ty);
        self.shaped(shape)
    }

    fn shaped(&mut self, shape: ShapeId) -> Slot {
        self.flow.slots.push(SlotInfo { shape, name: String::new() });
        Slot::new(self.flow.slots.len() - 1)
    }

    fn shape(&self, slot: Slot) -> ShapeId {
        self.flow.slots[slot.at()].shape
    }

    fn emit(&mut self, instruction: Instruction) {
        self.flow.blocks[self.current.at()].instructions.push(instruction);
    }

    /// A new slot that holds what `source` gives.
    fn compute(&mut self, ty: &Ty, source: Source) -> Slot {
        let shape = self.shared.shapes.of(ty);
        self.compute_as(shape, source)
    }

    fn compute_as(&mut self, shape: ShapeId, source: Source) -> Slot {
        let slot = self.shaped(shape);
        self.emit(Instruction::Set(slot, source));
        slot
    }

    fn natural(&mut self, number: usize) -> Slot {
        self.compute_as(ShapeId::NAT, Source::Number(number as i128))
    }

    fn nothing(&mut self) -> Slot {
        self.compute_as(ShapeId::OPAQUE, Source::Unknown)
    }

    fn block(&mut self) -> BlockId {
        self.block_of(BlockKind::Plain)
    }

    fn block_of(&mut self, kind: BlockKind) -> BlockId {
        self.flow.blocks.push(Block { kind, rank: 0, instructions: Vec::new(), exit: Exit::Fail });
        BlockId::new(self.flow.blocks.len() - 1)
    }

    fn enter(&mut self, block: BlockId) {
        self.ranks += 1;
        self.flow.blocks[block.at()].rank = self.ranks;
        self.current = block;
    }

    fn finish(&mut self, exit: Exit) {
        self.flow.blocks[self.current.at()].exit = exit;
    }

    /// Goes on in `block`, from here and from wherever else leads to it.
    fn proceed(&mut self, block: BlockId) {
        self.finish(Exit::Goto(block));
        self.enter(block);
    }

    /// Leaves for good. What follows is never reached.
    fn diverge(&mut self, exit: Exit) -> Slot {
        self.finish(exit);
        let unreachable = self.block();
        self.enter(unreachable);
        self.nothing()
    }

    fn leave(&mut self, target: Target, value: Slot) -> Slot {
        self.emit(Instruction::Set(target.value, Source::Copy(value.into())));
        self.end_lendings(target.lendings);
        self.diverge(Exit::Goto(target.exit))
    }

    /// Goes on if `test` holds, and else to `otherwise`.
    fn guard(&mut self, test: Test, otherwise: BlockId) {
        let next = self.block();
        self.finish(Exit::Branch(test, next, otherwise));
        self.enter(next);
    }

    /// A block that fails, and comes after all others.
    fn failure(&mut self) -> BlockId {
        let block = self.block();
        self.flow.blocks[block.at()].rank = usize::MAX;
        block
    }

    fn assume(&mut self, a: Slot, comparison: Comparison, b: Slot) {
        let failure = self.failure();
        self.guard(Test::Compare(comparison, a, b), failure);
    }

    /// The value of one of two branches. `test` goes on for the first, and to the given block for the second.
    fn either(
        &mut self,
        shape: ShapeId,
        test: impl FnOnce(&mut Self, BlockId),
        first: impl FnOnce(&mut Self) -> Slot,
        second: impl FnOnce(&mut Self) -> Slot,
    ) -> Slot {
        let (value, otherwise, join) = (self.shaped(shape), self.block(), self.block());
        test(self, otherwise);
        let one = first(self);
        self.emit(Instruction::Set(value, Source::Copy(one.into())));
        self.finish(Exit::Goto(join));
        self.enter(otherwise);
        let other = second(self);
        self.emit(Instruction::Set(value, Source::Copy(other.into())));
        self.proceed(join);
        value
    }

    /// Runs `inner` at a new site. Inside a model, all is put down to the operation that led there.
    fn at<T>(
        &mut self,
        span: Span,
        activity: impl FnOnce(&Self) -> Activity,
        inner: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = self.site;
        if !self.frame().is_model {
            let site = Site {
                span,
                activity: activity(self),
                within: outer,
                function: self.frame().function,
            };
            self.shared.sites.push(site);
            self.site = Some(SiteId::new(self.shared.sites.len() - 1));
        }
        let result = inner(self);
        self.site = outer;
        result
    }

    fn tick(&mut self, amount: Slot) {
        let site = self.site.expect("each cost has a site");
        self.emit(Instruction::Tick(amount, site));
    }

    fn pay(&mut self, steps: Slot) {
        if self.counting == Counting::Steps {
            self.tick(steps);
        }
    }

    fn pay_one(&mut self) {
        let one = self.natural(1);
        self.pay(one);
    }

    fn refuse(&mut self, span: Span, message: impl Into<String>, help: impl Into<String>) {
        let (span, function) = match self.site.filter(|_| self.frame().is_model) {
            Some(site) => {
                (self.shared.sites[site.at()].span, self.shared.sites[site.at()].function)
            }
            None => (span, self.frame().function),
        };
        self.stop.get_or_insert(Stop { refusal: Refusal::new(span, message, help), function });
    }
}
