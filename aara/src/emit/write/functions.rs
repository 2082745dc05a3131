//! A function's definition, and its steps as statements.
//!
//! Each function takes `__cx`, which holds the meter and watches the stack. A loop has the
//! arguments of its next round in `__next`, and the place for its result in `__hole`.

use super::layout::UnitWriter;
use crate::base;
use crate::emit::plan::code::{Field, Local, Pattern, Repetition, Routine, Step, Subject};
use crate::emit::plan::frames::Footprint;
use crate::emit::tokens::{Runtime, format_ident, index, number, quote, tuple};
use crate::ir::{FnId, Shape, TypeId};
use proc_macro2::{Ident, Span, TokenStream};
use quote::ToTokens;
use syn::Lifetime;

/// Who makes a call. Outside, the types of unknown functions have no names and are inferred.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Caller {
    Inside,
    Outside,
}

impl UnitWriter<'_> {
    /// Unlike a variable's name, it does not end in `_` and a number.
    fn function_name(&self, id: FnId) -> Ident {
        let word = &self.unit.signatures[id.at()].word;
        format_ident!("__{}_{}{}", word, self.unit.metric.name(), id.0)
    }

    fn callee(&self, id: FnId, caller: Caller) -> TokenStream {
        let (name, generics) = (self.function_name(id), &self.unit.signatures[id.at()].generics);
        if generics.is_empty() {
            return quote!(#name);
        }
        let generics = generics.iter().map(|&ty| match self.layout.types[ty].shape {
            Shape::Foreign { .. } if caller == Caller::Outside => quote!(_),
            _ => self.ty(ty).clone(),
        });
        quote!(#name::<#(#generics,)* _>)
    }

    pub fn call(&self, id: FnId, arguments: &[impl ToTokens], caller: Caller) -> TokenStream {
        let callee = self.callee(id, caller);
        quote!(#callee(#(#arguments,)* __cx))
    }

    /// A call that the program makes at `span`.
    pub fn call_at(&self, id: FnId, arguments: &[TokenStream], span: base::Span) -> TokenStream {
        if !self.blames_its_caller(id) {
            return self.call(id, arguments, Caller::Inside);
        }
        let callee = self.callee(id, Caller::Inside);
        self.writer.host.call_at(&callee, &quote!(#(#arguments,)* __cx), span)
    }

    /// The prelude has no lines that the user can see.
    fn blames_its_caller(&self, id: FnId) -> bool {
        !self.writer.host.sources.is_users(self.unit.signatures[id.at()].span)
    }

    pub fn function(&self, routine: &Routine, guard: Option<&Footprint>) -> TokenStream {
        let (runtime, signature) = (self.writer.runtime, &self.unit.signatures[routine.id.at()]);
        let body = Body::new(self, routine);
        let generics = signature.generics.iter().map(|&ty| self.declaration(ty, &signature.needs));
        let parameters = &body.locals[..routine.parameters.len()];
        let types = routine.parameters.iter().zip(&signature.borrows).map(|(&ty, &is_borrowed)| {
            let ty = self.ty(ty);
            if is_borrowed { quote!(&'a #ty) } else { ty.clone() }
        });
        let guard = guard.map(|room| self.guard(routine.id, parameters, room));
        let (name, result, statements) =
            (self.function_name(routine.id), self.ty(routine.result), body.statements());
        let tracked = self.blames_its_caller(routine.id).then(|| quote!(#[track_caller]));
        quote! {
            #tracked
            fn #name<'a, #(#generics,)* __M: #runtime::Meter>(
                #(mut #parameters: #types,)*
                __cx: &mut #runtime::Context<__M>,
            ) -> #result {
                #guard
                #statements
            }
        }
    }

    /// Starts again on a new stack, unless this one has `room`.
    fn guard(&self, id: FnId, parameters: &[Ident], room: &Footprint) -> TokenStream {
        let (runtime, again) = (self.writer.runtime, self.call(id, parameters, Caller::Inside));
        let (bytes, counts) = (index(room.bytes), room.opaque.values().map(|&count| index(count)));
        let types = room.opaque.keys().map(|&ty| self.ty(ty));
        quote! {
            let __frames = #bytes #(+ #counts * #runtime::size_of::<#types>())*;
            if __cx.is_deep(__frames) {
                return __cx.deepen(__frames, move |__cx| #again);
            }
        }
    }
}

pub struct Body<'a> {
    pub unit: &'a UnitWriter<'a>,
    pub runtime: &'a Runtime,
    routine: &'a Routine,
    locals: Vec<Ident>,
}

impl<'a> Body<'a> {
    fn new(unit: &'a UnitWriter<'a>, routine: &'a Routine) -> Self {
        let name = |(position, word): (usize, &String)| match word.as_str() {
            "" => format_ident!("__{}", position),
            word => format_ident!("__{}_{}", word, position),
        };
        let locals = routine.locals.iter().enumerate().map(name).collect();
        Self { unit, runtime: unit.writer.runtime, routine, locals }
    }

    pub fn local(&self, local: Local) -> &Ident {
        &self.locals[local.at()]
    }

    pub fn label(&self, local: Local) -> Lifetime {
        Lifetime { apostrophe: Span::mixed_site(), ident: self.local(local).clone() }
    }

    fn statements(&self) -> TokenStream {
        let (runtime, steps) = (self.runtime, self.steps(&self.routine.steps));
        match self.routine.repetition {
            Repetition::Once => steps,
            Repetition::Loop => quote!(loop { #steps }),
            Repetition::FillList => quote! {
                let mut __result = #runtime::List::new();
                let mut __hole = &mut __result;
                loop { #steps }
                __result
            },
            Repetition::FillBox => quote! {
                let mut __result = #runtime::None;
                let mut __hole = &mut __result;
                loop { #steps }
                #runtime::filled(__result)
            },
            Repetition::Walk(parameter) => self.walk(parameter, &steps),
        }
    }

    /// All steps meet at one `enter`, so that the choice between them need not be a branch.
    fn walk(&self, parameter: Local, steps: &TokenStream) -> TokenStream {
        let (runtime, whole) = (self.runtime, self.local(parameter));
        let is_list = self.unit.layout.is_list(self.routine.result);
        let enter = if is_list { quote!(tail_mut) } else { quote!(make_mut) };
        quote! {
            let mut __hole = &mut #whole;
            '__walk: loop {
                let __link = '__step: {
                    let #whole = &*__hole;
                    #steps
                };
                __hole = #runtime::#enter(__link);
            }
            #whole
        }
    }

    pub fn steps(&self, steps: &[Step]) -> TokenStream {
        steps.iter().map(|step| self.step(step)).collect()
    }

    /// Each kind of step has a function of its own, which keeps this frame small: it recurs once
    /// for each `match` inside another.
    fn step(&self, step: &Step) -> TokenStream {
        match step {
            Step::Tick(units) => meter(&quote!(tick), *units),
            Step::Refund(units) => meter(&quote!(refund), *units),
            Step::Charge(amount) => self.charge(&self.place(*amount)),
            Step::Declare(locals) => self.declare(locals),
            Step::Assign(local, value) => self.assign(*local, &self.value(value)),
            Step::Let(local, ty, value) => self.bind(*local, *ty, &self.value(value)),
            Step::Unpack(pattern, value) => self.unpack(pattern, &self.value(value)),
            Step::Match(subject, arms) => self.branch(subject, arms),
            Step::Prepare(arguments) => prepare(&self.values(arguments)),
            Step::LinkCell { shell, head } => self.link_cell(*shell, &self.value(head)),
            Step::LinkBox(value, field) => self.link_box(&self.value(value), *field),
            Step::Repeat => self.next_round(&quote!(continue)),
            Step::Descend(field) => self.descend(*field),
            Step::Leave(result) => self.leave(&self.value(result)),
            Step::Yield(local, value) => self.yield_to(*local, &self.value(value)),
        }
    }

    fn charge(&self, amount: &TokenStream) -> TokenStream {
        let scale = number(self.unit.unit.scale.0);
        quote!(__cx.charge(#amount, #scale);)
    }

    fn declare(&self, locals: &[(Local, TypeId)]) -> TokenStream {
        let names = locals.iter().map(|&(local, _)| self.local(local));
        let types = tuple(locals.iter().map(|&(_, ty)| self.unit.ty(ty)));
        quote!(let (#(mut #names,)*): #types;)
    }

    fn assign(&self, local: Local, value: &TokenStream) -> TokenStream {
        let name = self.local(local);
        quote!(#name = #value;)
    }

    fn bind(&self, local: Local, ty: Option<TypeId>, value: &TokenStream) -> TokenStream {
        let (name, ty) = (self.local(local), ty.map(|ty| self.unit.ty(ty)).into_iter());
        quote!(let mut #name #(: #ty)* = #value;)
    }

    fn unpack(&self, pattern: &Pattern, value: &TokenStream) -> TokenStream {
        let pattern = self.pattern(pattern);
        quote!(let #pattern = #value;)
    }

    fn branch(&self, subject: &Subject, arms: &[(Pattern, Vec<Step>)]) -> TokenStream {
        let subject = self.subject(subject);
        let patterns = arms.iter().map(|(pattern, _)| self.pattern(pattern));
        let bodies = arms.iter().map(|(_, steps)| self.steps(steps));
        quote!(match #subject { #(#patterns => { #bodies })* })
    }

    fn subject(&self, subject: &Subject) -> TokenStream {
        let runtime = self.runtime;
        match *subject {
            Subject::Value(ref value) => self.value(value),
            Subject::Uncons(list) => {
                let list = self.local(list);
                quote!(#runtime::uncons(&mut #list))
            }
            Subject::SplitFirst(list) => {
                let list = self.local(list);
                quote!(#list.split_first())
            }
            Subject::Predecessor(nat) => {
                let (nat, one) = (self.local(nat), index(1));
                quote!(#nat.checked_sub(#one))
            }
        }
    }

    fn pattern(&self, pattern: &Pattern) -> TokenStream {
        let binder = |local: Local, by_value: bool| {
            let name = self.local(local);
            if by_value { quote!(mut #name) } else { quote!(#name) }
        };
        match pattern {
            Pattern::Any => quote!(_),
            Pattern::Bind(local) => binder(*local, true),
            Pattern::Constructor { ty, constructor, fields, by_value } => {
                let binders: Vec<_> =
                    fields.iter().map(|&field| binder(field, *by_value)).collect();
                self.unit.form(*ty, *constructor, &binders)
            }
        }
    }

    fn link_cell(&self, shell: Option<Local>, head: &TokenStream) -> TokenStream {
        let runtime = self.runtime;
        let shell = match shell {
            Some(shell) => self.local(shell).to_token_stream(),
            None => quote!(#runtime::List::new()),
        };
        quote!(__hole = #runtime::link(__hole, #shell, #head);)
    }

    fn link_box(&self, value: &TokenStream, field: Field) -> TokenStream {
        let runtime = self.runtime;
        let boxed = self.box_in(&quote!(#runtime::fill(__hole, #value)), field);
        quote!(__hole = #runtime::hole(#boxed);)
    }

    /// The `&mut Shared` in a `field` of `place`, which is known to be of that constructor.
    fn box_in(&self, place: &TokenStream, field: Field) -> TokenStream {
        let count = self.unit.layout.types.fields(field.ty, field.constructor).len();
        let mut binders = vec![quote!(_); count];
        binders[field.position] = quote!(__box);
        let (runtime, pattern) =
            (self.runtime, self.unit.form(field.ty, field.constructor, &binders));
        quote!(match #place { #pattern => __box, _ => #runtime::impossible() })
    }

    fn descend(&self, field: Option<Field>) -> TokenStream {
        let link =
            field.map_or_else(|| quote!(__hole), |field| self.box_in(&quote!(__hole), field));
        self.next_round(&quote!(break '__step #link))
    }

    fn next_round(&self, jump: &TokenStream) -> TokenStream {
        let all = (0..self.routine.parameters.len()).map(Local::new);
        let changed = all.filter(|&local| self.routine.repetition != Repetition::Walk(local));
        let parameters = tuple(changed.map(|local| self.local(local)));
        quote!(#parameters = __next; #jump;)
    }

    fn leave(&self, result: &TokenStream) -> TokenStream {
        let runtime = self.runtime;
        match self.routine.repetition {
            Repetition::Once | Repetition::Loop => quote!(return #result;),
            Repetition::FillList => quote!(*__hole = #result; break;),
            Repetition::FillBox => quote!(#runtime::fill(__hole, #result); break;),
            Repetition::Walk(_) => quote!(*__hole = #result; break '__walk;),
        }
    }

    fn yield_to(&self, local: Local, value: &TokenStream) -> TokenStream {
        let label = self.label(local);
        quote!(break #label #value;)
    }
}

fn meter(method: &TokenStream, units: u128) -> TokenStream {
    let units = number(units);
    quote!(__cx.#method(#units);)
}

fn prepare(arguments: &[TokenStream]) -> TokenStream {
    quote!(let __next = (#(#arguments,)*);)
}
