//! Calls that become jumps.

use raml_runtime::{List, raml};

raml! {
    type phase = Start | Middle | Done
    type rope = End | Knot of rope | Tag of int list

    // A wildcard arm binds its scrutinee again, and the jump must still reach the parameter.
    fun steps phase xs = case phase {
        | Done => 0
        | _ => case xs { [] => 1 | _ :: rest => steps Done rest }
    }
    fun first_tag rope xs = case rope {
        | Tag numbers => numbers
        | _ => case xs { [] => [] | x :: rest => first_tag (Tag [x]) rest }
    }
}

#[test]
fn a_jump_from_a_wildcard_arm_changes_the_matched_parameter() {
    assert_eq!(steps(Phase::Start, List::from([1, 2])), 0);
    assert_eq!(first_tag(Rope::End, List::from([1, 2])).to_vec(), [1]);
}
