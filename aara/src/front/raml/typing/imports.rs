//! Imported blocks. Each is checked once, in a scope of its own, and only its public names leave.

use super::names::{Bindings, MODULES, Member};
use super::store::{Head, Type};
use super::tree::Home;
use super::{Checker, TypeName, Value};
use crate::base::Diagnostic;
use crate::front::raml::syntax::ast::{Import, Name, Route, UnitId};
use crate::ir::{DataId, DefId, ExternId};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// The block whose items are being checked, with the files that it includes.
#[derive(Default)]
pub(super) struct Package {
    /// `None` for the program itself.
    route: Option<Route>,
    counts: Counts,
    /// What it declares, each with its visibility as Rust spells it.
    declared: BTreeMap<Declared, Option<String>>,
    /// Names that exist but are out of reach, each with advice.
    pub hidden: BTreeMap<String, String>,
}

#[derive(Default)]
pub(super) struct Counts {
    pub types: usize,
    pub externs: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Declared {
    Function(DefId),
    Extern(ExternId),
    Data(DataId),
    Alias(usize),
}

/// What an imported block left in scope, and what of that is its own.
pub(super) struct Exporter {
    bindings: Bindings,
    declared: BTreeMap<Declared, Option<String>>,
}

impl Checker {
    pub(super) fn record_visibility(&mut self, item: Declared, visibility: &Option<Name>) {
        self.package.declared.insert(item, visibility.as_ref().map(|name| name.text.clone()));
    }

    /// Numbers a type or an `extern` within its package.
    pub(super) fn next_home(&mut self, count: fn(&mut Counts) -> &mut usize) -> Home {
        let count = count(&mut self.package.counts);
        *count += 1;
        Home { serial: *count - 1, route: self.package.route.clone() }
    }

    pub(super) fn import(&mut self, import: &Import) {
        let exporter = self.exporter(import);
        let visible = self.visible(&exporter, import);
        let Bindings { values, types, constructors, fields } = &exporter.bindings;
        let member = |member: Member| member.map(|(id, _)| Declared::Data(id));
        let mut filter =
            Filter { exporter: &exporter, import, visible, hidden: &mut self.package.hidden };
        let bindings = Bindings {
            values: filter.public(values, Value::declared),
            types: filter.public(types, TypeName::declared),
            constructors: filter.public(constructors, member),
            fields: filter.public(fields, member),
        };
        self.names.bind_all(&bindings);
    }

    fn exporter(&mut self, import: &Import) -> Rc<Exporter> {
        if let Some(known) = self.exporters.get(&import.unit) {
            return known.clone();
        }
        let own = Package { route: Some(import.route.clone()), ..Package::default() };
        let package = std::mem::replace(&mut self.package, own);
        let names = std::mem::replace(&mut self.names, self.standard.clone());
        let (start, reported) = (self.names.mark(), self.diagnostics.len());
        self.file(import.unit, &import.pieces, &mut Vec::new());
        // Its author has had the warnings.
        let errors: Vec<_> =
            self.diagnostics.drain(reported..).filter(Diagnostic::is_error).collect();
        self.diagnostics.extend(errors);
        let bindings = std::mem::replace(&mut self.names, names).take_since(start);
        let declared = std::mem::replace(&mut self.package, package).declared;
        let exporter = Rc::new(Exporter { bindings, declared });
        self.exporters.insert(import.unit, exporter.clone());
        exporter
    }

    /// The public items, and as in the generated Rust, the types that those mention.
    fn visible(&self, exporter: &Exporter, import: &Import) -> BTreeSet<Declared> {
        let is_public = |visibility: &Option<String>| match visibility.as_deref() {
            None => import.is_all_public,
            Some("pub(self)") => false,
            Some(written) => written == "pub" || import.is_same_crate,
        };
        let public = exporter.declared.iter().filter(|(_, visibility)| is_public(visibility));
        let mut visible: BTreeSet<_> = public.map(|(&item, _)| item).collect();
        let mut pending: Vec<Type> = visible.iter().flat_map(|&item| self.types_in(item)).collect();
        while let Some(ty) = pending.pop() {
            pending.extend(self.typed.store.arguments(ty));
            if let Some(Head::Data(id)) = self.typed.store.head(ty)
                && exporter.declared.contains_key(&Declared::Data(id))
                && visible.insert(Declared::Data(id))
            {
                pending.extend(self.types_in(Declared::Data(id)));
            }
        }
        visible
    }

    fn types_in(&self, item: Declared) -> Vec<Type> {
        let typed = &self.typed;
        match item {
            Declared::Function(id) => {
                [typed.parameter_types(id), vec![typed.definition(id).result]].concat()
            }
            Declared::Extern(id) => {
                let declared = &typed.externs[id.at()];
                [&declared.parameters[..], &[declared.result]].concat()
            }
            Declared::Data(id) => {
                let fields = typed.data(id).constructors.iter().flat_map(|c| &c.fields);
                fields.map(|field| field.ty).collect()
            }
            Declared::Alias(alias) => vec![typed.aliases[alias].body],
        }
    }
}

struct Filter<'a> {
    exporter: &'a Exporter,
    import: &'a Import,
    visible: BTreeSet<Declared>,
    hidden: &'a mut BTreeMap<String, String>,
}

impl Filter<'_> {
    /// The names whose last meaning is visible: each as it is, and after the block's own name.
    fn public<T: Copy>(
        &mut self,
        bindings: &[(String, T)],
        declared: impl Fn(T) -> Option<Declared>,
    ) -> Vec<(String, T)> {
        let path = &self.import.path.text;
        let module = module_name(path);
        let last: BTreeMap<_, _> =
            bindings.iter().map(|(name, meaning)| (name, *meaning)).collect();
        let mut public = Vec::new();
        for (name, meaning) in last {
            let Some(item) = declared(meaning) else { continue };
            if self.visible.contains(&item) {
                public.push((name.clone(), meaning));
                public.extend(module.iter().map(|module| (format!("{module}.{name}"), meaning)));
                continue;
            }
            let advice = if self.exporter.declared.contains_key(&item) {
                format!("it is private to `{path}`: mark it `pub` there")
            } else {
                format!(
                    "`{path}` has it from elsewhere, and does not pass it on: `import` or `open` that here too"
                )
            };
            self.hidden
                .extend(module.iter().map(|module| (format!("{module}.{name}"), advice.clone())));
            self.hidden.insert(name.clone(), advice);
        }
        public
    }
}

/// `Items`, for `shop::items`, unless that is a standard module.
fn module_name(path: &str) -> Option<String> {
    let (first, rest) = path.rsplit("::").next()?.split_at_checked(1)?;
    Some(first.to_uppercase() + rest)
        .filter(|name| name != "Stdlib" && !MODULES.contains(&name.as_str()))
}

impl Value {
    pub(super) fn declared(self) -> Option<Declared> {
        match self {
            Self::Function(id) => Some(Declared::Function(id)),
            Self::Extern(id) => Some(Declared::Extern(id)),
            _ => None,
        }
    }
}

impl TypeName {
    fn declared(self) -> Option<Declared> {
        match self {
            Self::Data(id) => Some(Declared::Data(id)),
            Self::Alias(alias) => Some(Declared::Alias(alias)),
            _ => None,
        }
    }
}

pub(super) type Exporters = BTreeMap<UnitId, Rc<Exporter>>;
