//! `analyze --json` still says all that it did in version 0.1.0. It may say more.

use serde_json::Value;
use std::process::Command;

/// The wording of messages is not a promise.
const PROSE: [&str; 5] = ["problem", "message", "help", "notes", "related"];

#[track_caller]
fn assert_covers(now: &Value, released: &Value, path: &str) {
    match (now, released) {
        (Value::Object(now), Value::Object(released)) => {
            for (key, released) in released {
                let now = now.get(key).unwrap_or_else(|| panic!("{path}.{key} is gone"));
                if !PROSE.contains(&key.as_str()) || released.is_null() {
                    assert_covers(now, released, &format!("{path}.{key}"));
                }
            }
        }
        (Value::Array(now), Value::Array(released)) if now.len() == released.len() => {
            for (position, (now, released)) in now.iter().zip(released).enumerate() {
                assert_covers(now, released, &format!("{path}[{position}]"));
            }
        }
        _ => assert_eq!(now, released, "at {path}"),
    }
}

#[test]
fn a_report_has_the_released_keys_and_values() {
    let output = Command::new(env!("CARGO_BIN_EXE_aara"))
        .args(["analyze", "report.raml", "--json", "--annotations", "--degree", "3"])
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/release"))
        .output()
        .unwrap();
    let released = serde_json::from_str(include_str!("../../tests/release/report.json")).unwrap();
    assert_covers(&serde_json::from_slice(&output.stdout).unwrap(), &released, "");
    assert_eq!(output.status.code(), Some(2));
}
