//! Reaches a conclusion on one function after another: its verdict, its bound, or why it has none.

use super::breach::Breach;
use super::{Checked, Conclusion, Language, Trust};
use crate::analysis::bound::{Answer, Contract, Namer, Question, Search, Stopped, USUAL_DEGREE};
use crate::analysis::explain::Failure;
use crate::analysis::explain::wording::in_raml;
use crate::analysis::infer::{Costs, Inference};
use crate::analysis::inhpoly::{Judgement, Verdict, judge};
use crate::base::limits::{DEGREE, WORK};
use crate::base::{Diagnostic, Span};
use crate::front::raml::lower::Root;
use crate::front::raml::syntax::ast::Settings;
use crate::ir::{DefId, FnId, Function, Label, Op, Program, Role, Statement};
use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};

pub struct Subject {
    pub definition: DefId,
    pub root: Root,
    pub settings: Settings,
    pub interest: Interest,
}

/// How much a bound matters.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Interest {
    /// None is looked for.
    None,
    /// Nothing is said if there is none.
    Quiet,
    /// A warning explains why there is none.
    Curious,
    Required,
}

/// What callers need to know about a function that has been concluded.
#[derive(Clone, Copy)]
struct Standing {
    fate: Fate,
    /// The degree at which it has a bound by the usual rules and without ghosts.
    usual_degree: Option<usize>,
    /// The `#[degree]` and `#[univariate]` with which a bound was required of it.
    required_with: Option<(Option<usize>, bool)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Bounded,
    /// It has no bound, and an error says so.
    Refused,
    MarkedUnbounded,
}

/// A call, from a function or what is specialised into it, of one that has been concluded.
struct Dependency {
    callee: FnId,
    span: Span,
    standing: Standing,
    is_first_order: bool,
}

pub struct Concluder<'p> {
    checked: &'p Checked,
    pub inference: Inference<'p>,
    /// The allowance of each search.
    pub work: usize,
    judgements: Vec<Judgement>,
    trusts: Vec<Trust>,
    defects: Vec<Option<Diagnostic>>,
    standings: BTreeMap<DefId, Standing>,
}

impl<'p> Concluder<'p> {
    pub fn new(checked: &'p Checked, program: &'p Program) -> Self {
        let trusts = program.transitively(trust, |all, one| {
            all.externs.extend(&one.externs);
            all.unknown_functions |= one.unknown_functions;
        });
        let defects = program.transitively(
            |function| function.defect.clone(),
            |all, one| *all = all.take().or_else(|| one.clone()),
        );
        // A defective function has lost its parameters, so only sound ones can be judged.
        let judgements = judge(program, |function| defects[function.at()].is_none());
        Self {
            checked,
            inference: Inference::new(program),
            work: WORK.most,
            judgements,
            trusts,
            defects,
            standings: BTreeMap::new(),
        }
    }

    pub fn conclude(&mut self, subject: Subject) -> Result<Conclusion, Diagnostic> {
        let Subject { definition, root, settings, interest } = subject;
        let source = self.checked.typed.definition(definition);
        if let Some(defect) =
            root.entry_points().find_map(|function| self.defects[function.at()].clone())
        {
            return Err(self.in_users_text(defect, source.name.span));
        }
        let judgement = &self.judgements[root.function.at()];
        let mut conclusion = Conclusion {
            definition,
            namer: Namer::new(source.parameters.iter().map(|parameter| parameter.label.clone())),
            bound: None,
            complaint: None,
            cause: None,
            is_secondary: false,
            free_time: None,
            warnings: Vec::new(),
            verdict: judgement.verdict(),
            reason: self.reason(judgement, source.name.span),
            polynomial_in: judgement.polynomial_in().collect(),
            trusts: self.trusts[root.function.at()].clone(),
            root,
            settings,
        };
        if interest != Interest::None {
            self.find_bound(&mut conclusion, interest)?;
        }
        let settings = &conclusion.settings;
        self.standings.extend(standing(&conclusion, interest).map(|own| (definition, own)));
        if interest != Interest::Required {
            conclusion.complaint = conclusion.complaint.take().map(Diagnostic::into_warning);
            conclusion.is_secondary |= interest == Interest::Quiet;
        }
        if let (Some(attribute), Some(reason)) = (settings.inhpoly, &conclusion.reason)
            && !conclusion.complaint.as_ref().is_some_and(Diagnostic::is_error)
        {
            let what = if conclusion.verdict == Verdict::No {
                "is not inherently polynomial time"
            } else {
                "is outside the guarantee"
            };
            let error = Diagnostic::error(
                reason.span,
                format!("`{}` {what}: {}", source.name.text, reason.message),
            );
            let help = reason.help.as_ref().map(|help| format!("{help}, or remove `#[inhpoly]`"));
            conclusion.complaint =
                Some(error.related(attribute, "the guarantee is required here").maybe_help(help));
            conclusion.is_secondary = false;
        }
        Ok(conclusion)
    }

    fn in_users_text(&self, diagnostic: Diagnostic, otherwise: Span) -> Diagnostic {
        if self.checked.sources.is_users(diagnostic.span) {
            diagnostic
        } else {
            diagnostic.at(otherwise)
        }
    }

    fn reason(&self, judgement: &Judgement, own: Span) -> Option<Diagnostic> {
        let finding = judgement.finding()?;
        let (mut problem, remedy) = finding.kind.describe();
        let function = self.inference.program.function(finding.function);
        if !self.checked.sources.is_users(finding.span) && !function.name.is_empty() {
            problem = format!("in `{}`, {problem}", function.name);
        }
        Some(self.in_users_text(Diagnostic::error(finding.span, problem).help(remedy), own))
    }

    /// The degrees to search for a function with these settings.
    pub fn plan(&self, function: FnId, settings: &Settings) -> Search {
        let is_guaranteed =
            self.judgements[function.at()].verdict() == Verdict::Guaranteed && !settings.univariate;
        let dependencies = self.dependencies(function);
        let needed = dependencies.iter().filter_map(|dependency| dependency.standing.usual_degree);
        let usual = if is_guaranteed { DEGREE.most } else { needed.fold(USUAL_DEGREE, usize::max) };
        let plan = Search::new(Costs::All, settings.univariate, settings.degree.unwrap_or(usual));
        Search { open_ended: settings.degree.is_none(), work: self.work, ..plan }
    }

    fn find_bound(
        &mut self,
        conclusion: &mut Conclusion,
        interest: Interest,
    ) -> Result<(), Diagnostic> {
        let Conclusion { root, settings, namer, .. } = &*conclusion;
        let function = root.function;
        let parameters = self.inference.program.function(function).parameter_types();
        let resolve =
            |formula| Contract::resolve(formula, &parameters, namer, &self.inference.indices);
        let contract = match settings.bound.as_ref().map(resolve).transpose() {
            // At the types of one call, the sizes may have other names.
            Err(_) if interest == Interest::Quiet => None,
            resolved => resolved?,
        };
        let dependencies = self.dependencies(function);
        // What the usual rules fail at on its own, they fail at inside its caller too.
        let is_beyond_them = |Dependency { callee, standing, is_first_order, .. }: &&Dependency| {
            standing.usual_degree.is_none()
                && standing.required_with == Some((settings.degree, settings.univariate))
                && *is_first_order
                && !self.inference.program.in_same_group(function, *callee)
                && self.judgements[callee.at()].verdict() != Verdict::Guaranteed
        };
        let beyond: Vec<&Dependency> = dependencies.iter().filter(is_beyond_them).collect();
        let plan = self.plan(function, settings);
        // The guarantee promises a bound that is constant in the parameters outside `V`.
        let is_guaranteed = conclusion.verdict == Verdict::Guaranteed;
        let constant_in: Vec<bool> =
            conclusion.polynomial_in.iter().map(|&is_in| is_guaranteed && !is_in).collect();
        let question = Question {
            function,
            namer,
            plan,
            constant_in: &constant_in,
            contract: contract.as_ref(),
            keeps_plain_sizes: self.checked.language == Language::Raml && beyond.is_empty(),
        };
        let program = self.inference.program;
        let brief = Question { plan: Search { work: plan.work / 10, ..plan }, ..question };
        let answer = match beyond.iter().find(|own| own.standing.fate == Fate::Refused) {
            None => question.answer(&mut self.inference),
            // Only what the caller knows of its numbers can help a callee that has no bound.
            Some(refused) => match brief.answer_with_ghosts(program) {
                Some(answer) => answer,
                None => {
                    conclusion.complaint = Some(self.blame_callee(function, refused));
                    conclusion.is_secondary = true;
                    return Ok(());
                }
            },
        };
        match answer {
            Answer::Bounded(bounds) => conclusion.bound = Some(bounds),
            Answer::Breached(bounds, cause) => {
                let contract = contract.as_ref().expect("only a contract can be breached");
                let breach = Breach { program, question, contract, bounds: &bounds, cause };
                // A translation's front end finds the place in its own source.
                let is_shown =
                    interest != Interest::Quiet && self.checked.language == Language::Raml;
                let hotspot = is_shown.then(|| breach.hotspot()).flatten();
                conclusion.complaint = Some(breach.error(hotspot.as_ref(), &self.checked.sources));
                conclusion.bound = Some(bounds);
            }
            Answer::Unbounded(_) if interest == Interest::Quiet => {
                let span = self.inference.program.function(function).span;
                conclusion.complaint =
                    Some(Diagnostic::error(span, "no bound was found, and none is required"));
            }
            Answer::Unbounded(stopped) => self.complain(conclusion, plan, stopped, &dependencies),
        }
        Ok(())
    }

    fn complain(
        &mut self,
        conclusion: &mut Conclusion,
        plan: Search,
        stopped: Stopped,
        dependencies: &[Dependency],
    ) {
        let function = conclusion.root.function;
        let at_fault = dependencies.iter().find(|dependency| {
            dependency.standing.fate != Fate::Bounded && self.lacks_bound(dependency.callee, plan)
        });
        if let Some(dependency) = at_fault {
            conclusion.complaint = Some(self.blame_callee(function, dependency));
            conclusion.is_secondary = dependency.standing.fate == Fate::Refused;
            return;
        }
        let (inference, judgements, sources) =
            (&mut self.inference, &self.judgements[..], &self.checked.sources);
        let (namer, metric) = (&conclusion.namer, conclusion.metric());
        let failure =
            Failure { inference, judgements, sources, function, namer, metric, plan, stopped };
        let shown = OnceCell::new();
        let complaint = failure.explain(&|cause| in_raml(shown.get_or_init(|| cause.clone())));
        (conclusion.complaint, conclusion.cause) = (Some(complaint), shown.into_inner());
    }

    /// Whether a short search finds no bound for `callee`, as it has been specialised here.
    fn lacks_bound(&mut self, callee: FnId, plan: Search) -> bool {
        let parameters = self.inference.program.function(callee).parameters();
        let namer = &Namer::new(parameters.map(|_| Label::Anonymous));
        let plan = Search { highest: plan.highest.min(USUAL_DEGREE), ..plan.cheaply() };
        matches!(
            Question::new(callee, namer, plan).answer(&mut self.inference),
            Answer::Unbounded(_)
        )
    }

    fn blame_callee(&self, function: FnId, dependency: &Dependency) -> Diagnostic {
        let (caller, callee) = (
            self.inference.program.function(function),
            self.inference.program.function(dependency.callee),
        );
        let (why, help) = match dependency.standing.fate {
            Fate::MarkedUnbounded => (
                "is `#[unbounded]`",
                format!(
                    "give `{}` a bound, or mark `{}` `#[unbounded]` too",
                    callee.name, caller.name
                ),
            ),
            _ => ("has none", format!("see the error on `{}`", callee.name)),
        };
        let message = format!(
            "no bound was found for `{}`: it calls `{}`, which {why}",
            caller.name, callee.name
        );
        self.in_users_text(Diagnostic::error(dependency.span, message).help(help), caller.span)
    }

    fn dependencies(&self, function: FnId) -> Vec<Dependency> {
        let (mut found, mut pending, mut seen) =
            (Vec::new(), vec![function], BTreeSet::from_iter([function]));
        while let Some(next) = pending.pop() {
            self.inference.program.function(next).body.walk(&mut |statement| {
                let Statement::Let { op: Op::Call(callee, _), span, .. } = *statement else {
                    return;
                };
                if !seen.insert(callee) {
                    return;
                }
                let mut is_opaque = false;
                if let Role::TopLevel(definition) = self.inference.program.function(callee).role
                    && let Some(&standing) = self.standings.get(&definition)
                {
                    is_opaque = !self.checked.is_higher_order(definition);
                    found.push(Dependency { callee, span, standing, is_first_order: is_opaque });
                }
                pending.extend((!is_opaque).then_some(callee));
            });
        }
        found
    }
}

fn standing(conclusion: &Conclusion, interest: Interest) -> Option<Standing> {
    let (settings, is_required) = (&conclusion.settings, interest == Interest::Required);
    let fate = match conclusion.bound {
        Some(_) => Fate::Bounded,
        None if is_required => Fate::Refused,
        None => settings.unbounded.map(|_| Fate::MarkedUnbounded)?,
    };
    let usual = conclusion.all_bounds().filter(|bound| bound.is_usual());
    Some(Standing {
        fate,
        usual_degree: usual.map(|bound| bound.derived_at).max(),
        required_with: is_required.then_some((settings.degree, settings.univariate)),
    })
}

fn trust(function: &Function) -> Trust {
    let mut trust = Trust::default();
    function.body.walk(&mut |statement| match statement {
        Statement::Let { op: Op::Extern(id, _), .. } => drop(trust.externs.insert(*id)),
        Statement::Let { op: Op::Foreign(_), .. } => trust.unknown_functions = true,
        _ => {}
    });
    trust
}
