//! From the typed tree to RaML that has all the costs of the Rust, and perhaps more. It is only
//! analysed, so it forgets most values and makes free choices in their place.
//!
//! ```text
//! tree -> lower -> flow -> specialise -> routine -> prune -> write -> text
//! ```
//!
//! Each run of the Rust without overflow is matched by a run of the RaML, in which the integers and
//! the lengths that are kept have the same values.

mod captures;
mod earlier;
mod flow;
mod lookahead;
mod lower;
mod names;
mod outline;
mod program;
mod prune;
mod routine;
mod scales;
mod searches;
mod shapes;
pub mod sites;
mod specialise;

mod suspects;
mod write;

pub use shapes::Form;
pub use suspects::{Suspect, Suspicion};
pub use write::Text;

use super::items::{Crate, FunctionId};
use super::tree::Refusal;
use super::types::Ty;
use crate::base::limits::{FUNCTION_SIZE, RUST_CALLEES};
use flow::{Flow, InstanceId};

use prune::{Routines, prune};
use routine::Routine;
use scales::Scales;
use searches::Planner;
use shapes::Shapes;
use sites::{Site, SiteId};
use specialise::{Convention, Failure, Interface, specialise};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::rc::Rc;

/// The operations on bags, which every translation starts with.
pub const BAGS: &str = include_str!("../library/bags.raml");

/// What the ticks of a translation count.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Counting {
    Steps,
    Ticks,
    Stack,
    Nothing,
}

/// A program whose last function stands for one Rust function.
pub struct Translation {
    pub text: Text,
    /// Where each of the attributes that it was given stands.
    pub attributes: Vec<Range<usize>>,
    /// What Rust calls each of its names.
    pub names: BTreeMap<String, String>,
    pub assumptions: BTreeSet<String>,
    pub suspects: Vec<Suspect>,
    pub has_unknown_sizes: bool,
}

/// A refusal, and the function whose text it is in.
#[derive(Clone)]
pub struct Stop {
    pub refusal: Refusal,
    pub function: FunctionId,
}

/// Translates the functions of a crate, and keeps what several of them need.
pub struct Translator<'a> {
    view: &'a Crate,
    shapes: Shapes<'a>,
    scales: Scales,
    planner: Planner<'a>,
    sites: Vec<Site>,
    ids: BTreeMap<Instance, InstanceId>,
    instances: Vec<Instance>,
    interfaces: Vec<Interface>,
    lowered: BTreeMap<InstanceId, Rc<Lowered>>,
    routines: BTreeMap<InstanceId, Routine>,
    methods: BTreeMap<(Ty, &'static str), Option<Dispatch>>,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Instance {
    function: FunctionId,
    generics: Vec<Ty>,
    counting: Counting,
}

/// A function, its generics, and the type of its result.
type Dispatch = (FunctionId, Vec<Ty>, Ty);

struct Lowered {
    flow: Flow,
    stop: Option<Stop>,
    assumptions: BTreeSet<String>,
}

impl<'a> Translator<'a> {
    pub fn new(view: &'a Crate) -> Self {
        Self {
            view,
            shapes: Shapes::new(view),
            scales: Scales::default(),
            planner: Planner::new(view),
            sites: Vec::new(),
            ids: BTreeMap::new(),
            instances: Vec::new(),
            interfaces: Vec::new(),
            lowered: BTreeMap::new(),
            routines: BTreeMap::new(),
            methods: BTreeMap::new(),
        }
    }

    pub fn site(&self, id: SiteId) -> &Site {
        &self.sites[id.at()]
    }

    pub fn form(&self, ty: &Ty) -> Form {
        self.shapes.form(ty)
    }

    /// Translates `function` at these types. `attributes` are put before it as they are.
    pub fn translate(
        &mut self,
        function: FunctionId,
        generics: Vec<Ty>,
        counting: Counting,
        attributes: &[String],
    ) -> Result<Translation, Stop> {
        let root = self.instance(Instance { function, generics, counting });
        let (mut callees, assumptions) = self.reach(root)?;
        // A recursive function is analysed as its callers see it, and not unrolled once.
        let instance = self.instances[root.at()].clone();
        let entry = if callees.contains(&root)
            || !self.planner.parameters(function, &instance.generics).is_empty()
        {
            callees.extend((!callees.contains(&root)).then_some(root));
            Rc::new(lower::entry(self, &instance))
        } else {
            self.lower(root)
        };
        let entry = self.routine(root, &entry.flow, Convention::Whole)?;
        let mut routines = Routines::from([(None, entry)]);
        for callee in callees {
            if !self.routines.contains_key(&callee) {
                let lowered = self.lower(callee);
                let routine = self.routine(callee, &lowered.flow, Convention::Apart)?;
                self.routines.insert(callee, routine);
            }
            routines.insert(Some(callee), self.routines[&callee].clone());
        }
        prune(&mut routines);
        let (text, attributes, names) = self.write(root, &routines, attributes);
        Ok(Translation {
            text,
            attributes,
            names: names.in_rust,
            assumptions,
            suspects: suspects::suspects(&routines),
            has_unknown_sizes: suspects::has_unknown_sizes(&routines),
        })
    }

    fn instance(&mut self, instance: Instance) -> InstanceId {
        if let Some(&known) = self.ids.get(&instance) {
            return known;
        }
        let (id, signature) =
            (InstanceId::new(self.instances.len()), self.view.signature(instance.function));
        let mut shape =
            |ty: &Ty| self.shapes.of(&ty.substitute(&signature.generics, &instance.generics));
        let mut parameters: Vec<_> = signature.parameters.iter().map(&mut shape).collect();
        let result = shape(&self.view.result(instance.function));
        let reserves = self.planner.parameters(instance.function, &instance.generics);
        parameters.extend(reserves.iter().map(|ty| self.shapes.of(ty)));
        self.interfaces.push(Interface { parameters, result });
        self.ids.insert(instance.clone(), id);
        self.instances.push(instance);
        id
    }

    fn dispatch(&mut self, owner: &Ty, name: &'static str, receiver: &Ty) -> Option<Dispatch> {
        let find = || self.view.dispatch(owner, name, std::slice::from_ref(receiver));
        self.methods.entry((owner.clone(), name)).or_insert_with(find).clone()
    }

    fn lower(&mut self, id: InstanceId) -> Rc<Lowered> {
        if !self.lowered.contains_key(&id) {
            let lowered = lower::lower(self, &self.instances[id.at()].clone());
            self.lowered.insert(id, Rc::new(lowered));
        }
        self.lowered[&id].clone()
    }

    /// All that `root` calls, at any depth, and all that it takes on trust.
    fn reach(&mut self, root: InstanceId) -> Result<(Vec<InstanceId>, BTreeSet<String>), Stop> {
        let (mut callees, mut assumptions, mut next) = (Vec::new(), BTreeSet::new(), Some(root));
        for done in 0.. {
            let Some(instance) = next else { break };
            let lowered = self.lower(instance);
            lowered.stop.clone().map_or(Ok(()), Err)?;
            assumptions.extend(lowered.assumptions.iter().cloned());
            for callee in lowered.flow.calls() {
                callees.extend((!callees.contains(&callee)).then_some(callee));
            }
            if callees.len() > RUST_CALLEES.most {
                return Err(self.stop(root, RUST_CALLEES.to_string(), RUST_CALLEES.advice()));
            }
            next = callees.get(done).copied();
        }
        Ok((callees, assumptions))
    }

    fn routine(
        &mut self,
        instance: InstanceId,
        flow: &Flow,
        convention: Convention,
    ) -> Result<Routine, Stop> {
        match specialise(&mut self.shapes, &self.interfaces, flow, convention) {
            Ok(routine) => Ok(routine),
            Err(Failure::TooLarge) => {
                Err(self.stop(instance, FUNCTION_SIZE.to_string(), FUNCTION_SIZE.advice()))
            }
            Err(Failure::Repoints) => {
                let message =
                    "it replaces a `&mut` inside one of its arguments, and that cannot be followed";
                Err(self.stop(
                    instance,
                    message.into(),
                    "keep an index in place of the reference, or return the new reference",
                ))
            }
        }
    }

    fn stop(&self, instance: InstanceId, message: String, help: &str) -> Stop {
        let function = self.instances[instance.at()].function;
        Stop { refusal: Refusal::new(self.view.function(function).span(), message, help), function }
    }
}
