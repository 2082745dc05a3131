//! `aara diff`.

use crate::{Ran, aara, folder, json};
use serde_json::Value;

fn diff(name: &str, old: &Value, new: &Value, flags: &[&str]) -> Ran {
    let report = |functions: &Value| json!({ "functions": functions }).to_string();
    let folder = folder(name, &[("old.json", &report(old)), ("new.json", &report(new))]);
    let (old, new) = (format!("{folder}/old.json"), format!("{folder}/new.json"));
    aara(&[&["diff", &old, &new], flags].concat())
}

#[test]
fn each_change_has_its_verdict_and_status() {
    // The old bound, the new one, what is said, and the status without and with `--strict`.
    let cases = [
        ("|xs|", "|xs|^2", "grows faster", [1, 1]),
        ("|xs|", "|xs|*log(|xs|)", "grows faster", [1, 1]),
        ("64", "log(max(0, n))", "grows faster", [1, 1]),
        ("|a|", "|a| + |b|", "grows faster", [1, 1]),
        ("|a|^2 + |b|", "|b|^2 + |a|", "grows faster", [1, 1]),
        ("|xs|", "", "lost its bound", [1, 1]),
        ("|xs|", "|xs| + 1", "is higher", [0, 1]),
        ("3*|xs|", "2*|xs| + 5", "is higher", [0, 1]),
        ("|a|*|b|", "|a|*|b| + |a|", "is higher", [0, 1]),
        ("|xs|", "|xs| + count(Some in xs)", "is higher", [0, 1]),
        ("|xs|", "2*|items|", "is higher", [0, 1]),
        ("max(0, hi - lo)", "max(0, hi - lo + 1)", "is higher", [0, 1]),
        ("max(0, n)", "max(0, n - 1)", "is lower", [0, 0]),
        ("|xs|^2", "1/2*|xs|^2 + 1/2*|xs|", "is lower", [0, 0]),
        ("|xs|^2", "9*|xs|*log(|xs|)", "grows slower", [0, 0]),
        ("", "|xs|", "gained a bound", [0, 0]),
        ("|xs|*|ys| + |xs|", "|left|*|right| + |left|", "1 unchanged", [0, 0]),
        ("", "", "1 unchanged", [0, 0]),
    ];
    for (old, new, words, statuses) in cases {
        let [old, new] = [old, new].map(|bound| {
            json!([{ "name": "f", "metric": "steps", "bound": (!bound.is_empty()).then_some(bound) }])
        });
        let [lax, strict] =
            [&[][..], &["--strict"]].map(|flags| diff("verdicts", &old, &new, flags));
        assert!(lax.out.contains(words), "{old} to {new}: {}{}", lax.out, lax.err);
        assert_eq!([lax.status, strict.status], statuses, "{old} to {new}");
    }
}

#[test]
fn namesakes_are_matched_by_file_and_moves_are_no_change() {
    let entry =
        |name, file, bound| json!({ "name": name, "file": file, "line": 1, "bound": bound });
    let old = json!([
        entry("new", "base/src/a.rs", "1"),
        entry("new", "base/src/b.rs", "|xs|"),
        entry("moved", "base/src/a.rs", "|xs|"),
        entry("gone", "base/src/a.rs", "2"),
    ]);
    let new = json!([
        entry("new", "src/b.rs", "|xs|"),
        entry("new", "src/a.rs", "1"),
        entry("moved", "src/c.rs", "|xs|"),
        entry("come", "src/c.rs", "|xs|^3"),
    ]);
    let ran = diff("namesakes", &old, &new, &["--strict"]);
    assert!(
        ran.out.ends_with("1 new, 1 removed, 3 unchanged.\n") && ran.status == 0,
        "{}",
        ran.out
    );
}

#[test]
fn a_report_of_the_first_release_is_read() {
    let old = json!([{
        "assumptions": [], "bound": "|xs|", "degree": 1, "inhpoly": "guaranteed", "metric": "ticks",
        "name": "append", "problem": null, "type": "'a list -> 'a list -> 'a list"
    }, {
        "bound": "count((int * cut short... cell in d)", "degree": 1, "metric": "ticks", "name": "cartesian"
    }]);
    let mut new = json(&["analyze", "@first-order/lists.raml"])["functions"].take();
    new.as_array_mut().unwrap().push(json!({ "name": "cartesian", "bound": "|d|^2", "degree": 2 }));
    let ran = diff("release", &old, &new, &[]);
    assert!(
        ran.out.contains("cartesian grows faster") && ran.out.contains(" 1 unchanged"),
        "{}",
        ran.out
    );
}

#[test]
fn text_from_a_report_stays_text() {
    let name = "`x`\n::error::@all <b>";
    let old = json!([{ "name": name, "bound": "|xs|" }]);
    let new = json!([{ "name": name, "bound": null, "problem": "100%\u{1b}[2J", "file": "a,b:c.rs", "line": 7 }]);
    let first_lines = |format, count| {
        let out = diff("escapes", &old, &new, &["--format", format]).out;
        Vec::from_iter(out.lines().take(count)).join("\n")
    };
    assert_eq!(
        first_lines("markdown", 3),
        "### Worse\n\n- `` `x` ::error::@all <b> `` (`a,b:c.rs:7`) lost its bound of `|xs|`: `100% [2J`"
    );
    assert_eq!(
        first_lines("github", 1),
        "::error file=a%2Cb%3Ac.rs,line=7,title=Cost bound%3A worse::\
         `x` ::error::@all <b> lost its bound of |xs|: 100%25 [2J"
    );
}

#[test]
fn a_bad_report_gets_one_message() {
    let counting =
        |metric| json!({ "functions": [{ "name": "f", "metric": metric, "bound": "1" }] });
    let cases = [
        (String::new(), "it is empty"),
        ("{\"functions\": [".to_owned(), "at line 1"),
        ("[".repeat(100_000), "is not a report"),
        (json!({ "value": "1", "ticks": "0" }).to_string(), "no list of `functions`"),
        (
            json!({ "functions": [{ "name": "f", "bound": 3 }] }).to_string(),
            "1 has no valid `bound`",
        ),
        (json!({ "functions": [7] }).to_string(), "1 has no valid `name`"),
        (counting("steps").to_string(), "the same `--metric`"),
    ];
    for (text, words) in cases {
        let folder =
            folder("bad", &[("old.json", &counting("ticks").to_string()), ("new.json", &text)]);
        let ran = aara(&["diff", &format!("{folder}/old.json"), &format!("{folder}/new.json")]);
        assert!(
            ran.status == 2 && ran.err.contains(words) && ran.err.lines().count() == 1,
            "{}",
            ran.err
        );
    }
}
