//! What is known about the declared types as Rust types, and which of them are emitted where.

use super::names::{Names, angled, tuple};
use super::{ALLOW, Code, push};
use crate::base::graph::Components;
use crate::base::{FileId, Span};
use crate::front::raml::syntax::ast::Name;
use crate::front::raml::typing::store::{Head, Type, View};
use crate::front::raml::typing::tree::{Data, DataKind, Typed};
use crate::ir::{DataId, DefId, ExternId};
use std::cell::OnceCell;
use std::collections::BTreeSet;

/// How far a type must be visible.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    Unused,
    /// Only generated code names it.
    Internal,
    Module,
    Public,
}

/// What stands in the way of deriving traits.
#[derive(Clone, Copy, Default)]
pub struct Contents {
    pub heap: bool,
    pub float: bool,
    /// A Rust type, or a tuple too wide for the standard traits.
    pub foreign: bool,
}

pub struct Declarations<'a> {
    pub typed: &'a Typed,
    pub names: &'a Names,
    pub all_public: bool,
    pub mentions: Vec<Vec<usize>>,
    pub recursion: Components,
    pub contents: Vec<Contents>,
    /// Rust refuses a generic parameter that no field uses, so those are left out.
    pub used_parameters: Vec<Vec<bool>>,
    pub reach: Vec<Reach>,
    pub externs: BTreeSet<ExternId>,
    pub finite: OnceCell<Vec<Option<usize>>>,
}

fn field_types(data: &Data) -> impl Iterator<Item = Type> {
    data.constructors.iter().flat_map(|constructor| &constructor.fields).map(|field| field.ty)
}

fn visit_heads(typed: &Typed, ty: Type, visit: &mut dyn FnMut(Head, usize)) {
    if let View::Applied(head, parts) = typed.store.view(ty) {
        visit(head, parts.len());
        parts.iter().for_each(|&part| visit_heads(typed, part, visit));
    }
}

impl<'a> Declarations<'a> {
    pub fn new(typed: &'a Typed, names: &'a Names, all_public: bool) -> Self {
        let (mut mentions, mut contents) = (Vec::new(), Vec::new());
        for data in &typed.data {
            let is_opaque = matches!(data.kind, DataKind::Opaque(_));
            let (mut own, mut mentioned) =
                (Contents { heap: is_opaque, float: false, foreign: is_opaque }, Vec::new());
            for ty in field_types(data) {
                visit_heads(typed, ty, &mut |head, width| {
                    own.float |= head == Head::Float;
                    own.heap |= head == Head::Text;
                    own.foreign |= head == Head::Tuple && width > 12;
                    mentioned.extend(if let Head::Data(id) = head { Some(id.at()) } else { None });
                });
            }
            mentions.push(mentioned);
            contents.push(own);
        }
        let recursion = Components::new(&mentions);
        for (id, own) in contents.iter_mut().enumerate() {
            own.heap |= recursion.is_cyclic(id) && id != DataId::NAT.at();
        }
        let contents = recursion.accumulate(&mentions, contents, |all, one| {
            *all = Contents {
                heap: all.heap || one.heap,
                float: all.float || one.float,
                foreign: all.foreign || one.foreign,
            };
        });
        let used_parameters =
            typed.data.iter().map(|data| vec![false; data.parameters.len()]).collect();
        let (reach, externs) = (vec![Reach::Unused; typed.data.len()], BTreeSet::new());
        let mut this = Self {
            typed,
            names,
            all_public,
            mentions,
            recursion,
            contents,
            used_parameters,
            reach,
            externs,
            finite: OnceCell::new(),
        };
        while this.find_used_parameter() {}
        this
    }

    fn find_used_parameter(&mut self) -> bool {
        let mut found = false;
        for (id, data) in self.typed.data.iter().enumerate() {
            for (position, &parameter) in data.parameters.iter().enumerate() {
                if !self.used_parameters[id][position]
                    && field_types(data).any(|ty| self.uses(ty, parameter))
                {
                    (self.used_parameters[id][position], found) = (true, true);
                }
            }
        }
        found
    }

    pub fn uses(&self, ty: Type, parameter: Type) -> bool {
        match self.typed.store.view(ty) {
            View::Applied(Head::Data(id), parts) => {
                self.used(id, parts).any(|part| self.uses(part, parameter))
            }
            View::Applied(_, parts) => parts.iter().any(|&part| self.uses(part, parameter)),
            _ => self.typed.store.find(ty) == parameter,
        }
    }

    /// Those of a type's `arguments` that its Rust type takes.
    pub fn used<T: Copy>(&self, id: DataId, arguments: &[T]) -> impl Iterator<Item = T> {
        arguments
            .iter()
            .zip(&self.used_parameters[id.at()])
            .filter(|(_, used)| **used)
            .map(|(argument, _)| *argument)
    }

    /// Whether a field of `owner` is behind a `Shared`, because it would contain `owner` inline.
    pub fn is_boxed(&self, owner: DataId, field: Type) -> bool {
        match self.typed.store.view(field) {
            _ if owner.is_builtin() => false,
            View::Applied(Head::Data(DataId::LIST), _) => false,
            View::Applied(Head::Data(id), _)
                if self.recursion.of[id.at()] == self.recursion.of[owner.at()] =>
            {
                true
            }
            View::Applied(_, parts) => parts.iter().any(|&part| self.is_boxed(owner, part)),
            _ => false,
        }
    }

    /// The Rust type for `head` applied to the arguments that it takes.
    pub fn applied(&self, head: Head, arguments: Vec<String>) -> String {
        let builtin = match head {
            Head::Int => "i64",
            Head::Float => "f64",
            Head::Char => "char",
            Head::Text => "Text",
            Head::Array => "Array",
            Head::Ref => "Ref",
            Head::Data(id) if id.is_builtin() => {
                ["bool", "u64", "List", "Option", "Either"][id.at()]
            }
            Head::Data(id) => return format!("{}{}", self.names.data[id.at()], angled(arguments)),
            Head::Tuple | Head::Arrow => return tuple(arguments),
        };
        format!("{}::{builtin}{}", self.names.runtime, angled(arguments))
    }

    /// The Rust type for a type that is written in a declaration with these `parameters`.
    pub fn written(&self, ty: Type, parameters: &[Type]) -> String {
        let View::Applied(head, parts) = self.typed.store.view(ty) else {
            return self.names.generic(
                parameters.iter().position(|&p| p == self.typed.store.find(ty)).unwrap_or(0),
            );
        };
        let parts: Vec<Type> =
            if let Head::Data(id) = head { self.used(id, parts).collect() } else { parts.to_vec() };
        self.applied(head, parts.into_iter().map(|part| self.written(part, parameters)).collect())
    }

    pub fn require(&mut self, id: DataId, reach: Reach) {
        if self.reach[id.at()] < reach {
            self.reach[id.at()] = reach;
            for position in 0..self.mentions[id.at()].len() {
                self.require(DataId::new(self.mentions[id.at()][position]), reach);
            }
        }
    }

    pub fn require_all_in(&mut self, ty: Type, reach: Reach) {
        visit_heads(self.typed, ty, &mut |head, _| {
            if let Head::Data(id) = head {
                self.require(id, reach);
            }
        });
    }

    pub fn require_signature(&mut self, definition: DefId, reach: Reach) {
        for ty in self
            .typed
            .parameter_types(definition)
            .into_iter()
            .chain([self.typed.definition(definition).result])
        {
            self.require_all_in(ty, reach);
        }
    }

    /// The visibility that a declaration gets in Rust.
    pub fn visibility<'v>(&self, written: &'v Option<Name>) -> &'v str {
        written.as_ref().map_or(if self.all_public { "pub" } else { "" }, |name| &name.text)
    }

    pub fn reach_of(&self, written: &Option<Name>) -> Reach {
        if self.visibility(written).is_empty() { Reach::Module } else { Reach::Public }
    }

    pub fn emit(mut self, outer: &mut Vec<Code>, inner: &mut Vec<Code>) {
        let typed = self.typed;
        for (id, declared) in typed.externs.iter().enumerate() {
            if declared.name.span.file == FileId(0) || self.externs.contains(&ExternId::new(id)) {
                self.extern_function(ExternId::new(id), inner);
            }
        }
        for (id, data) in
            typed.data.iter().enumerate().filter(|(_, data)| data.own && !data.holds_functions)
        {
            self.require(DataId::new(id), self.reach_of(&data.header.visibility));
        }
        for (position, alias) in typed
            .aliases
            .iter()
            .enumerate()
            .filter(|(_, alias)| alias.own && !typed.holds_functions(alias.body))
        {
            self.require_all_in(alias.body, self.reach_of(&alias.header.visibility));
            self.alias(position, outer);
        }
        for (id, data) in typed.data.iter().enumerate().filter(|(_, data)| !data.holds_functions) {
            match (data.span, &data.kind, self.reach[id]) {
                (None, ..) | (.., Reach::Unused) => {}
                (Some(_), DataKind::Opaque(path), _) => {
                    self.extern_type(id, &path.text, path.span, outer, inner)
                }
                (Some(span), _, reach) => self.data_type(
                    DataId::new(id),
                    span,
                    if reach == Reach::Internal { inner } else { outer },
                ),
            }
        }
    }

    /// The only place that names the Rust function, so a wrong signature is reported at the item.
    fn extern_function(&mut self, id: ExternId, inner: &mut Vec<Code>) {
        let declared = &self.typed.externs[id.at()];
        declared
            .parameters
            .iter()
            .chain([&declared.result])
            .for_each(|&ty| self.require_all_in(ty, Reach::Internal));
        let types: Vec<String> =
            declared.parameters.iter().map(|&ty| self.written(ty, &[])).collect();
        let parameters: String =
            types.iter().enumerate().map(|(i, ty)| format!("argument{i}: {ty}, ")).collect();
        let passed = if types == ["()"] { 0 } else { types.len() };
        let arguments: String = (0..passed).map(|i| format!("argument{i}, ")).collect();
        let (result, path) = (self.written(declared.result, &[]), &declared.path);
        push(inner, "#[inline]");
        inner.push(Code::At(
            path.span,
            format!(
                "fn __extern{}({parameters}) -> {result} {{ {}({arguments}) }}\n",
                id.0, path.text
            ),
        ));
    }

    fn extern_type(
        &self,
        id: usize,
        path: &str,
        span: Span,
        outer: &mut Vec<Code>,
        inner: &mut Vec<Code>,
    ) {
        let (name, runtime) = (&self.names.data[id], &self.names.runtime);
        push(outer, &format!("{ALLOW}type {name} ="));
        outer.extend([Code::At(span, path.to_owned()), Code::Text(";\n".to_owned())]);
        inner.push(Code::At(span, format!("{runtime}::extern_types_must_be_clone::<{name}>();")));
    }
}
