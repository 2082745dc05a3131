//! Rustdoc checks that a `compile_fail` sample fails. This checks that it fails as the page says.

use crate::only_error;

pub struct Sample {
    pub program: String,
    /// For one that must fail, the first line of the `text` block after it.
    error: Option<String>,
}

/// The first `raml!` block of each sample in the README and `docs/`.
pub fn programs() -> Vec<Sample> {
    let root = crate::tables::workspace();
    let mut pages: Vec<_> =
        root.join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    pages.retain(|page| page.extension().is_some_and(|extension| extension == "md"));
    pages.push(root.join("README.md"));
    pages.sort();
    let mut samples = Vec::new();
    for page in pages {
        let name = page.file_name().unwrap().to_str().unwrap();
        assert!(
            include_str!("../../docs/samples.rs").contains(name),
            "the samples of {name} are not compiled"
        );
        let text = std::fs::read_to_string(&page).unwrap();
        let blocks: Vec<&str> = text.split("```").skip(1).step_by(2).collect();
        for (position, block) in blocks.iter().enumerate() {
            let Some((_, rest)) = block.split_once("raml! {\n") else { continue };
            let shown = || {
                blocks[position + 1]
                    .strip_prefix("text\nerror: ")
                    .unwrap()
                    .lines()
                    .next()
                    .unwrap()
                    .to_owned()
            };
            samples.push(Sample {
                program: rest.split("\n}").next().unwrap().to_owned(),
                error: block.starts_with("rust,compile_fail").then(shown),
            });
        }
    }
    samples
}

#[test]
fn failing_samples_fail_with_the_message_shown() {
    let failing: Vec<_> =
        programs().into_iter().filter_map(|sample| Some((sample.program, sample.error?))).collect();
    assert!(failing.len() >= 8);
    for (program, shown) in failing {
        let error = only_error(&program);
        assert!(error.lines().next().unwrap().ends_with(&shown), "{error}");
    }
}
