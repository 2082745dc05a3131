//! Decides what to emit: which items, how each type is represented, and what each function moves,
//! borrows and reuses.

mod body;
pub mod code;
pub mod declarations;
mod descent;
pub mod entries;
mod exits;
pub mod frames;
pub mod layout;
mod liveness;
mod loops;
mod matches;
pub mod meter;
pub mod names;
mod operations;
mod ownership;
pub mod reach;
mod rebuild;
pub mod unit;

use crate::base::Diagnostic;
use crate::driver::{Analysis, Checked, Options, Purpose};
use crate::front::load::Export;
use crate::front::raml::syntax::ast::Name;
use declarations::Declarations;
use reach::{Publicity, Reaches};
use unit::Unit;

/// The Rust for one program.
pub struct Plan<'a> {
    pub declarations: Declarations<'a>,
    pub reaches: Reaches,
    pub imports: &'a [Name],
    pub export: Option<&'a Export>,
    /// One for each metric in use.
    pub units: Vec<Unit>,
    /// If there is an error among these, only stand-ins are written.
    pub diagnostics: Vec<Diagnostic>,
}

impl<'a> Plan<'a> {
    pub fn new(checked: &'a Checked, publicity: Publicity) -> Self {
        let declarations = Declarations::new(&checked.typed);
        let mut plan = Self {
            reaches: Reaches::new(&declarations, publicity),
            declarations,
            imports: &checked.imports,
            export: checked.export.as_ref(),
            units: Vec::new(),
            diagnostics: checked.diagnostics.clone(),
        };
        if let (Some(main), Publicity::AsWritten) = (checked.typed.main, publicity) {
            let span = checked.typed.definition(main).extent;
            let error = Diagnostic::error(span, "expected a definition, found an expression");
            plan.diagnostics.push(error.help("give it a name: `let name = ...`"));
        }
        if let Some(export) = plan.export {
            plan.reaches.export(&plan.declarations);
            plan.diagnostics.extend(reach::obstacles(export, &plan.declarations));
        }
        if !plan.has_errors() {
            let purpose = Purpose::Compile { all_public: publicity == Publicity::All };
            let analysis = checked.analyse(purpose, Options::default());
            plan.diagnostics
                .extend(analysis.diagnostics().into_iter().filter(Diagnostic::is_error));
            plan.diagnostics.extend(analysis.warnings().cloned());
            if !plan.has_errors() {
                let outcome = plan.add_units(analysis);
                plan.diagnostics.extend(outcome.err());
            }
        }
        if plan.has_errors() {
            plan.reaches.require_all_signatures(&plan.declarations);
        }
        plan
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    fn add_units(&mut self, analysis: Analysis) -> Result<(), Diagnostic> {
        let Analysis { programs, reports, .. } = analysis;
        let mut roots = entries::roots(reports);
        for (metric, program) in programs {
            let own = roots.extract_if(.., |root| root.conclusion.metric() == metric).collect();
            let program = loops::merge_tail_groups(program);
            let unit = Unit::new(&program, metric, own, &self.declarations, &mut self.reaches)?;
            self.units.push(unit);
        }
        Ok(())
    }
}
