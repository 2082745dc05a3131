//! Concludes on one function, with the same result as when its whole program is analysed.

use super::{Checked, Concluder, Conclusion, Interest, Options, Purpose, Subject};
use crate::base::Diagnostic;
use crate::base::wording::did_you_mean;
use crate::front::raml::lower::{Lowerer, Root};
use crate::front::raml::syntax::ast::Header;
use crate::front::raml::typing::tree::Entry;
use crate::ir::{DefId, Program, Role};
use std::collections::BTreeSet;

impl Checked {
    /// Analyses the last function called `name`.
    pub fn analyse_one(
        &self,
        name: &str,
        options: Options,
    ) -> Result<(Program, Conclusion), String> {
        let entries = &self.typed.entries;
        let Some(entry) = entries.iter().rfind(|entry| entry.name.text == name) else {
            let near = did_you_mean(name, entries.iter().map(|entry| entry.name.text.as_str()));
            let near = near.map_or(String::new(), |near| format!("; {near}"));
            return Err(format!("there is no function `{name}`{near}"));
        };
        let Ok(definition) = entry.definition else {
            return Err(format!("`{name}` has an error, or uses something that has one"));
        };
        let settings = self.settings(&entry.header, options);
        let interest = self.interest(&entry.header, definition, &settings, Purpose::Report);
        let interest = interest.unwrap_or(Interest::Required);
        self.conclude_alone(definition, options, interest, &|lowerer| lowerer.root(definition))
            .map_err(|error| error.located(&self.sources))
    }

    /// Concludes on `definition` as `lower` specialises it. How far a search goes depends on what
    /// the function's callees needed, so those that come before it are concluded first.
    pub(super) fn conclude_alone(
        &self,
        definition: DefId,
        options: Options,
        interest: Interest,
        lower: &dyn Fn(&mut Lowerer<'_>) -> Root,
    ) -> Result<(Program, Conclusion), Diagnostic> {
        let is_own = |entry: &&Entry| entry.definition.as_ref().is_ok_and(|&own| own == definition);
        let entry = self.typed.entries.iter().find(is_own);
        let settings = self.settings(entry.map_or(&Header::default(), |own| &own.header), options);
        let metric = settings.metric.unwrap_or_default();

        let mut trial = Lowerer::new(&self.typed, metric);
        lower(&mut trial);
        let roles = trial.finish().functions.into_iter().map(|function| function.role);
        let called: BTreeSet<DefId> = roles
            .filter_map(|role| if let Role::TopLevel(own) = role { Some(own) } else { None })
            .collect();

        let (mut lowerer, mut callees) = (Lowerer::new(&self.typed, metric), Vec::new());
        for entry in self.typed.entries.iter().take_while(|entry| !is_own(entry)) {
            let settings = self.settings(&entry.header, options);
            if let Ok(definition) = entry.definition
                && called.contains(&definition)
                && settings.metric.unwrap_or_default() == metric
                && let Some(interest) =
                    self.interest(&entry.header, definition, &settings, Purpose::Report)
            {
                callees.push(Subject {
                    definition,
                    root: lowerer.root(definition),
                    settings,
                    interest,
                });
            }
        }
        let subject = Subject { definition, root: lower(&mut lowerer), settings, interest };
        let program = lowerer.finish();
        let mut concluder = Concluder::new(self, &program);
        for callee in callees {
            // A callee that cannot be compiled is an error in its caller too.
            let _ = concluder.conclude(callee);
        }
        let conclusion = concluder.conclude(subject)?;
        Ok((program, conclusion))
    }
}
