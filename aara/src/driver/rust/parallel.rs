//! Analyses many functions on all cores. Tokens cannot leave their thread, so that one translates and
//! reads the results, and the others get only RaML.

use super::{Analyser, Finding, Proof, Translated, mark_secondary};
use crate::base::limits::deep_thread;
use crate::front::rust::items::FunctionId;
use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Mutex, mpsc};

/// How many translations may wait for each core.
const BACKLOG: usize = 8;

/// Nearly all the time goes on the functions that have no bound, and a large crate has many.
const MOST_UNHURRIED: usize = 300;

impl Analyser<'_> {
    /// A finding for each function in view.
    pub fn all(&mut self) -> Vec<Finding> {
        let (view, mut done) = (self.view, BTreeMap::new());
        self.each(&view.in_view, &mut |position, finding| _ = done.insert(position, finding));
        let mut findings = Vec::from_iter(done.into_values());
        mark_secondary(&mut findings);
        findings
    }

    /// A finding for each function, without its proof. `digest` sees each with it, in any order.
    pub fn survey<T>(
        &mut self,
        functions: &[FunctionId],
        digest: &dyn Fn(&Finding) -> T,
    ) -> Vec<(Finding, T)> {
        self.is_hurried = functions.len() > MOST_UNHURRIED;
        let mut done = BTreeMap::new();
        self.each(functions, &mut |position, finding| {
            let digested = digest(&finding);
            done.insert(position, (Finding { proof: None, ..finding }, digested));
        });
        let (mut findings, digests): (Vec<Finding>, Vec<T>) = done.into_values().unzip();
        mark_secondary(&mut findings);
        findings.into_iter().zip(digests).collect()
    }

    /// Gives `file` each function's position and finding, in any order.
    fn each(&mut self, functions: &[FunctionId], file: &mut dyn FnMut(usize, Finding)) {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let ((orders, inbox), (outbox, results)) = (mpsc::channel(), mpsc::channel());
        let inbox = Mutex::new(inbox);
        let mut waiting = BTreeMap::new();
        std::thread::scope(|scope| {
            // The workers end when this is dropped, be it by a panic.
            let orders: mpsc::Sender<(usize, Translated)> = orders;
            let work = || {
                while let Some((position, own)) = inbox.lock().ok().and_then(|own| own.recv().ok())
                {
                    let proof = catch_unwind(AssertUnwindSafe(|| Proof::of(own)));
                    outbox.send((position, proof)).expect("the receiver outlives the scope");
                }
            };
            for _ in 0..cores.min(functions.len()) {
                deep_thread()
                    .spawn_scoped(scope, work)
                    .expect("the system refused to start a thread");
            }
            let mut unstarted = functions.iter().enumerate();
            loop {
                let has_room = waiting.len() < BACKLOG * cores;
                if has_room && let Some((position, &function)) = unstarted.next() {
                    match self.begin(function) {
                        (finding, None) => file(position, finding),
                        (finding, Some((translated, attributes))) => {
                            waiting.insert(position, (finding, attributes));
                            orders
                                .send((position, translated))
                                .expect("the inbox outlives the scope");
                        }
                    }
                } else if waiting.is_empty() {
                    break;
                } else {
                    let (position, proof) = results.recv().expect("the sender outlives the scope");
                    let proof = proof.unwrap_or_else(|panic| resume_unwind(panic));
                    let (finding, attributes) = waiting.remove(&position).expect("it was sent out");
                    file(position, self.end(finding, proof, &attributes));
                }
            }
        });
    }
}
