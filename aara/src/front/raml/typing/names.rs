//! What names mean: the scopes, the standard names behind them, `open`, and unknown names.

use super::builtins::{self, Builtin};
use super::externs::serves_adapters;
use super::scope::Scope;
use super::store::{Head, Type};
use super::tree::{Definition, LocalId, Typed};
use super::{Checked, Checker, Stop};
use crate::base::Diagnostic;
use crate::base::wording::{did_you_mean, quoted_list};
use crate::front::raml::syntax::ast::Name;
use crate::ir::{DataId, DefId, ExternId};

#[derive(Clone, Copy, Debug)]
pub(super) enum Value {
    Local(LocalId),
    Function(DefId),
    /// A function inside its own recursive group, where it has one type only.
    Recursive(DefId),
    Extern(ExternId),
    Builtin(Builtin),
    Broken,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum TypeName {
    Scalar(Type),
    /// `array` or `ref`.
    Container(Head),
    Data(DataId),
    Alias(usize),
    Broken,
}

/// A constructor or a field: its type and its position there. `None` if the type is broken.
pub(super) type Member = Option<(DataId, usize)>;

#[derive(Clone, Default)]
pub(super) struct Names {
    pub values: Scope<Value>,
    pub types: Scope<TypeName>,
    pub constructors: Scope<Member>,
    pub fields: Scope<Member>,
}

/// A point in the history of [`Names`].
#[derive(Clone, Copy)]
pub(super) struct Mark([usize; 4]);

/// What was bound between two such points, in order.
#[derive(Clone, Default)]
pub(super) struct Bindings {
    pub values: Vec<(String, Value)>,
    pub types: Vec<(String, TypeName)>,
    pub constructors: Vec<(String, Member)>,
    pub fields: Vec<(String, Member)>,
}

impl Names {
    pub fn initial(typed: &Typed) -> Self {
        let mut names = Self::default();
        #[rustfmt::skip]
        let scalars = [
            ("int", Type::INT), ("float", Type::FLOAT), ("char", Type::CHAR),
            ("string", Type::TEXT), ("unit", Type::UNIT), ("Rnat.t", Type::NAT),
        ];
        for (name, ty) in scalars {
            names.types.bind(name, TypeName::Scalar(ty));
        }
        for (name, head) in [("array", Head::Array), ("Rarray.t", Head::Array), ("ref", Head::Ref)]
        {
            names.types.bind(name, TypeName::Container(head));
        }
        for id in (0..=DataId::RESULT.0).map(DataId) {
            names.types.bind(&typed.data(id).name, TypeName::Data(id));
            for (position, constructor) in typed.data(id).constructors.iter().enumerate() {
                names.constructors.bind(&constructor.name, Some((id, position)));
            }
        }
        names
    }

    pub fn mark(&self) -> Mark {
        Mark([self.values.mark(), self.types.mark(), self.constructors.mark(), self.fields.mark()])
    }

    /// Forgets what has been bound since `mark`, and gives it.
    pub fn take_since(&mut self, Mark([values, types, constructors, fields]): Mark) -> Bindings {
        Bindings {
            values: self.values.take_since(values),
            types: self.types.take_since(types),
            constructors: self.constructors.take_since(constructors),
            fields: self.fields.take_since(fields),
        }
    }

    pub fn bind_all(&mut self, bindings: &Bindings) {
        self.values.bind_all(&bindings.values);
        self.types.bind_all(&bindings.types);
        self.constructors.bind_all(&bindings.constructors);
        self.fields.bind_all(&bindings.fields);
    }
}

pub(super) const MODULES: [&str; 9] =
    ["List", "Option", "Result", "Array", "String", "Char", "Rnat", "Rarray", "Raml"];

/// `x`, of `Stdlib.x`: the standard `x`, whatever the program has called so.
fn standard_name(name: &str) -> Option<&str> {
    name.strip_prefix("Stdlib.").or_else(|| name.strip_prefix("Pervasives."))
}

impl Checker {
    pub(super) fn lookup(&self, name: &str) -> Option<Value> {
        let found = self.names.values.get(name).or_else(|| match standard_name(name) {
            Some(name) => self.standard_value(name),
            None => builtins::builtin(name).map(Value::Builtin),
        });
        // No metric counts the adapters' helpers, so a program must not call them.
        found.filter(|value| match *value {
            Value::Function(id) if !self.in_adapter => {
                let definition = self.typed.definition(id);
                !definition.is_adapter || !serves_adapters(&definition.name.text)
            }
            _ => true,
        })
    }

    fn standard_value(&self, name: &str) -> Option<Value> {
        self.standard.values.get(name).or_else(|| builtins::builtin(name).map(Value::Builtin))
    }

    pub(super) fn lookup_type(&self, name: &str) -> Option<TypeName> {
        self.names.types.get(name).or_else(|| self.standard.types.get(standard_name(name)?))
    }

    pub(super) fn lookup_constructor(&self, name: &str) -> Option<Member> {
        let own = self.names.constructors.get(name);
        own.or_else(|| self.standard.constructors.get(standard_name(name)?))
    }

    pub(super) fn value(&self, name: &Name) -> Checked<Value> {
        match self.lookup(&name.text) {
            Some(Value::Broken) => Err(Stop::Uses(name.text.clone())),
            Some(value) => Ok(value),
            None => Err(self.unknown("name", name, self.help_for_unknown(name))),
        }
    }

    /// Gives back their standard meaning to the names that the program has taken over.
    pub(super) fn restore_standard_names(&mut self) {
        fn restored<T>(
            taken: impl Iterator<Item = impl AsRef<str>>,
            standard: impl Fn(&str) -> Option<T>,
        ) -> Vec<(String, T)> {
            let firm = taken.filter(|name| !builtins::yields(name.as_ref()));
            firm.filter_map(|name| Some((name.as_ref().to_owned(), standard(name.as_ref())?)))
                .collect()
        }
        let (names, standard) = (&self.names, &self.standard);
        let bindings = Bindings {
            values: restored(names.values.names(), |name| self.standard_value(name)),
            types: restored(names.types.names(), |name| standard.types.get(name)),
            constructors: restored(names.constructors.names(), |name| {
                standard.constructors.get(name)
            }),
            fields: Vec::new(),
        };
        self.names.bind_all(&bindings);
    }

    /// Brings a module's values into scope under their short names.
    pub(super) fn open(&mut self, module: &Name) -> Checked<()> {
        let name = standard_name(&module.text).unwrap_or(&module.text);
        if matches!(name, "Stdlib" | "Pervasives") {
            return Ok(());
        }
        if self.is_in_refused_module(name) {
            self.incomplete = true;
            return Err(Stop::Uses(module.text.clone()));
        }
        if !MODULES.contains(&name) {
            let instead =
                format!("{} can be opened; `include` a file of your own", quoted_list(&MODULES));
            let refusal = builtins::refusal(name, module.span);
            return Err(refusal
                .unwrap_or_else(|| Diagnostic::unsupported(module.span, "modules", &instead))
                .into());
        }
        let prefix = format!("{name}.");
        let member = |long: &str| {
            let short = long.strip_prefix(&prefix)?;
            let gives_way = builtins::yields_when_opened(long) && self.lookup(short).is_some();
            Some((short.to_owned(), self.lookup(long).filter(|_| !gives_way)?))
        };
        let members: Vec<_> =
            self.names.values.names().chain(builtins::names()).filter_map(member).collect();
        self.names.values.bind_all(&members);
        Ok(())
    }

    /// For `M.(e)`. Unlike `open Stdlib`, `Stdlib.(e)` undoes the program's own definitions.
    pub(super) fn open_locally(&mut self, module: &Name) -> Checked<()> {
        if module.text != "Stdlib" {
            return self.open(module);
        }
        let standard = |name: &str| Some((name.to_owned(), self.standard_value(name)?));
        let members: Vec<_> = self.names.values.names().filter_map(standard).collect();
        self.names.values.bind_all(&members);
        Ok(())
    }

    fn is_in_refused_module(&self, name: &str) -> bool {
        let module = name.split('.').next();
        self.refused_modules.iter().any(|refused| Some(refused.as_str()) == module)
    }

    pub(super) fn unknown(&self, kind: &str, name: &Name, help: Option<String>) -> Stop {
        if self.incomplete || self.is_in_refused_module(&name.text) {
            return Stop::Uses(name.text.clone());
        }
        let help = self.package.hidden.get(&name.text).cloned().or(help).or_else(|| {
            let advice = "if another block has it, that block is not imported: write \
                          `#![export(name)]` there, and `import path::to::name` here";
            Some(advice.to_owned())
        });
        let unknown = || Diagnostic::error(name.span, format!("unknown {kind} `{}`", name.text));
        builtins::refusal(standard_name(&name.text).unwrap_or(&name.text), name.span)
            .unwrap_or_else(|| unknown().maybe_help(help))
            .into()
    }

    fn help_for_unknown(&self, name: &Name) -> Option<String> {
        let is_open = |definition: &Definition| {
            definition.name.text == name.text && definition.extent.contains(name.span)
        };
        let listed = format!("List.{}", name.text);
        Some(match name.text.as_str() {
            _ if self.typed.definitions.iter().any(is_open) => {
                "to call itself, a function is defined with `fun` or `let rec`".to_owned()
            }
            text if self.declared.iter().any(|later| later.text == text) => {
                "it is defined further down: move it up, or join the two with `and`".to_owned()
            }
            _ if self.lookup("mut").is_some() => {
                "there is no `mut`: write `let n = ref 0`, read it with `!n` and set it with `:=`"
                    .to_owned()
            }
            text if text.len() > 1 && text.ends_with('!') => {
                "put a space before the `!`".to_owned()
            }
            "case" => "a `case` has its arms in braces: `case e { p => a | q => b }`".to_owned(),
            _ if self.lookup(&listed).is_some() => format!("did you mean `{listed}`?"),
            text => did_you_mean(text, self.names.values.names().chain(builtins::names()))?,
        })
    }
}
