//! Declared types as Rust `enum`s, `struct`s and aliases.

use super::declarations::{Declarations, Reach};
use super::docs::documentation;
use super::names::{angled, commas, identifier, snake_case, unique};
use super::{ALLOW, Code, push};
use crate::base::Span;
use crate::front::raml::typing::store::{Head, Type, View};
use crate::front::raml::typing::tree::{Constructor, Data, DataKind, Field};
use crate::ir::DataId;
use std::collections::BTreeSet;

impl Declarations<'_> {
    pub fn alias(&self, position: usize, code: &mut Vec<Code>) {
        let alias = &self.typed.aliases[position];
        let used =
            (0..alias.parameters.len()).filter(|&i| self.uses(alias.body, alias.parameters[i]));
        let docs =
            documentation(&alias.header.docs, &format!("The RaML type `{}`.", alias.name.text));
        push(code, &format!("{docs}{ALLOW}{} type", self.visibility(&alias.header.visibility)));
        code.push(Code::At(alias.name.span, self.names.aliases[position].clone()));
        push(
            code,
            &format!(
                "{} = {};\n",
                angled(used.map(|i| self.names.generic(i))),
                self.written(alias.body, &alias.parameters)
            ),
        );
    }

    pub fn data_type(&self, id: DataId, span: Span, code: &mut Vec<Code>) {
        let (data, runtime) = (self.typed.data(id), &self.names.runtime);
        let visibility = match (&data.header.visibility, self.reach[id.at()]) {
            (Some(written), _) => written.text.as_str(),
            (None, Reach::Public) => "pub",
            (None, _) => "",
        };
        let is_record = matches!(data.kind, DataKind::Record);
        let docs = documentation(&data.header.docs, &format!("The RaML type `{}`.", data.name));
        let mut item = vec![Code::Text(format!(
            "{docs}#[derive({})]\n{ALLOW}{visibility} {}",
            self.derives(id),
            if is_record { "struct" } else { "enum" }
        ))];
        item.push(Code::At(span, self.names.data[id.at()].clone()));
        let members: String = match &data.constructors[..] {
            [only] if is_record => {
                only.fields.iter().map(|field| self.record_field(id, field)).collect()
            }
            all => all.iter().map(|constructor| self.variant(id, constructor)).collect(),
        };
        push(&mut item, &format!("{} {{\n{members}}}\n", angled(self.generics(id))));
        if self.contents[id.at()].foreign {
            code.extend(item);
        } else {
            // These macros of the runtime add traits if its features ask for them.
            push(code, &format!("{runtime}::with_serde!"));
            item.insert(0, Code::Text(format!("\"{runtime}::serde\" ")));
            code.push(Code::Braces(item));
            push(code, &format!("\n{runtime}::if_proptest! {{ {} }}\n", self.strategy(id)));
        }
        push(code, &self.constructor_functions(id));
    }

    fn generics(&self, id: DataId) -> Vec<String> {
        let positions: Vec<usize> = (0..self.typed.data(id).parameters.len()).collect();
        self.used(id, &positions).map(|position| self.names.generic(position)).collect()
    }

    fn derives(&self, id: DataId) -> String {
        let contents = self.contents[id.at()];
        let mut traits = vec!["Clone"];
        traits.extend((!contents.heap).then_some("Copy"));
        if !contents.foreign {
            traits.extend(["Debug", "PartialEq", "PartialOrd"]);
            traits.extend(["Eq", "Ord", "Hash"].into_iter().filter(|_| !contents.float));
        }
        let asked = self
            .typed
            .data(id)
            .header
            .derives
            .iter()
            .map(|path| &path.text)
            .filter(|path| !traits.contains(&path.as_str()));
        commas(
            traits
                .iter()
                .map(|name| format!("{}::{name}", self.names.runtime))
                .chain(asked.cloned()),
        )
    }

    fn field_type(&self, id: DataId, ty: Type) -> String {
        let written = self.written(ty, &self.typed.data(id).parameters);
        if self.is_boxed(id, ty) {
            format!("{}::Shared<{written}>", self.names.runtime)
        } else {
            written
        }
    }

    fn record_field(&self, id: DataId, field: &Field) -> String {
        let docs = documentation(&field.docs, &format!("The field `{}`.", field.name));
        format!("{docs}pub {}: {},\n", identifier(&field.name), self.field_type(id, field.ty))
    }

    fn variant(&self, id: DataId, constructor: &Constructor) -> String {
        let docs =
            documentation(&constructor.docs, &format!("The constructor `{}`.", constructor.name));
        let fields = commas(constructor.fields.iter().map(|field| self.field_type(id, field.ty)));
        format!(
            "{docs}{}{},\n",
            identifier(&constructor.name),
            if fields.is_empty() { fields } else { format!("({fields})") }
        )
    }

    /// `Self::Node(..)` or `Self { .. }`, boxing those of `values` that need it.
    fn built(
        &self,
        id: DataId,
        constructor: &Constructor,
        value: impl Fn(usize) -> String,
    ) -> String {
        let values = constructor.fields.iter().enumerate().map(|(i, field)| {
            let label = if field.name.is_empty() { i.to_string() } else { identifier(&field.name) };
            let wrapper = if self.is_boxed(id, field.ty) {
                format!("{}::Shared::new", self.names.runtime)
            } else {
                String::new()
            };
            format!("{label}: {wrapper}({})", value(i))
        });
        let is_record = matches!(self.typed.data(id).kind, DataKind::Record);
        let variant =
            if is_record { String::new() } else { format!("::{}", identifier(&constructor.name)) };
        format!("Self{variant} {{ {} }}", commas(values))
    }

    /// `Tree::node(left, 1, right)`, which spares the caller the `Shared`s.
    fn constructor_functions(&self, id: DataId) -> String {
        let data = self.typed.data(id);
        let needs_one = |constructor: &&Constructor| {
            constructor.fields.iter().any(|field| self.is_boxed(id, field.ty))
        };
        let (mut taken, mut functions) = (BTreeSet::new(), String::new());
        for constructor in data.constructors.iter().filter(needs_one) {
            let is_record = matches!(data.kind, DataKind::Record);
            let name = unique(
                if is_record { "new".to_owned() } else { snake_case(&constructor.name) },
                &mut taken,
            );
            let parameter = |i: usize| {
                if is_record {
                    identifier(&constructor.fields[i].name)
                } else {
                    format!("field{i}")
                }
            };
            let typed = |(i, field): (usize, &Field)| {
                format!("{}: {}", parameter(i), self.written(field.ty, &data.parameters))
            };
            functions += &format!(
                "#[doc = \"Builds a `{}` from fields that are not yet shared.\"] #[inline] pub fn {name}({}) -> Self {{ {} }}\n",
                constructor.name,
                commas(constructor.fields.iter().enumerate().map(typed)),
                self.built(id, constructor, parameter),
            );
        }
        let generics = angled(self.generics(id));
        if functions.is_empty() {
            functions
        } else {
            format!(
                "{ALLOW}impl{generics} {}{generics} {{\n{functions}}}\n",
                self.names.data[id.at()]
            )
        }
    }

    /// The implementations that make `any::<T>()` work. Choice 0 always leads to a finite value.
    fn strategy(&self, id: DataId) -> String {
        let (data, runtime) = (self.typed.data(id), &self.names.runtime);
        let finite = self.finite_constructors();
        let Some(smallest) = finite[id.at()].filter(|_| self.mentions_only_finite(id, finite))
        else {
            return String::new();
        };
        let mut constructors: Vec<&Constructor> = data.constructors.iter().collect();
        constructors.swap(0, smallest);
        let draw = |_| format!("{runtime}::Generate::generate(choices)");
        let arms: String = constructors
            .iter()
            .enumerate()
            .rev()
            .map(|(i, constructor)| {
                format!(
                    "{} => {}, ",
                    if i == 0 { "_".to_owned() } else { i.to_string() },
                    self.built(id, constructor, draw)
                )
            })
            .collect();
        let generics = self.generics(id);
        format!(
            "{}{}, [{}], |choices| match choices.below({}) {{ {arms}}}",
            self.names.data[id.at()],
            angled(generics.clone()),
            commas(generics),
            constructors.len()
        )
    }

    /// For each type, a constructor that leads to a finite value if every type is given its own.
    fn finite_constructors(&self) -> &[Option<usize>] {
        self.finite.get_or_init(|| {
            let mut finite = vec![None; self.typed.data.len()];
            let first_finite = |data: &Data, finite: &[Option<usize>]| {
                data.constructors
                    .iter()
                    .position(|c| c.fields.iter().all(|field| self.is_finite(field.ty, finite)))
            };
            for members in &self.recursion.members {
                for _ in members {
                    for &id in members {
                        finite[id] =
                            finite[id].or_else(|| first_finite(&self.typed.data[id], &finite));
                    }
                }
            }
            finite
        })
    }

    fn is_finite(&self, ty: Type, finite: &[Option<usize>]) -> bool {
        match self.typed.store.view(ty) {
            View::Applied(Head::Data(DataId::LIST | DataId::OPTION), _) => true,
            View::Applied(Head::Data(id), _) if finite[id.at()].is_none() => false,
            _ => self.typed.store.arguments(ty).iter().all(|&part| self.is_finite(part, finite)),
        }
    }

    fn mentions_only_finite(&self, id: DataId, finite: &[Option<usize>]) -> bool {
        let (mut pending, mut seen) = (vec![id.at()], BTreeSet::new());
        while let Some(next) = pending.pop() {
            if seen.insert(next) {
                pending.extend(&self.mentions[next]);
            }
        }
        seen.iter().all(|&mentioned| finite[mentioned].is_some())
    }
}
