//! A block means the same however its tokens are spaced, laid out or forwarded.

use raml_runtime::raml;

raml! {
    fun piped (x : int) = x |> succ
    fun applied (x : int) = succ @@ succ @@ x
    fun differs (x : int) = x <> 2
    fun floats x = (x +. 1.0, x -. 1.0, x *. 0.5, x /. 4.0, -. x)
    fun ordered (a : int) b = (a <= b, a >= b, a < b && b > 0 || a = b)
    fun joined (xs : int list) = 0 :: xs @ [9]
}

#[test]
fn operators_of_several_characters() {
    assert_eq!((piped(1), applied(1), differs(1), differs(2)), (2, 3, true, false));
    assert_eq!(floats(2.0), (3.0, 1.0, 1.0, 0.5, -2.0));
    assert_eq!(ordered(1, 2), (true, false, true));
    assert_eq!(joined([1].into()).to_vec(), [0, 1, 9]);
}

macro_rules! twice {
    ($e:expr) => {
        raml! {
            fun g x = x
            fun bracketed () = ($e * 2)
            fun listed () = [$e * 2]
            fun bare () = $e * 2
        }
    };
}

#[test]
fn a_forwarded_expression_keeps_its_grouping() {
    twice!(g(1) + 1);
    assert_eq!((bracketed(), listed().to_vec(), bare()), (4, vec![4], 4));
}

#[test]
fn lines_and_indentation_do_not_change_the_parse() {
    mod apart {
        raml_runtime::raml! {
            pub fun pay (x : int) = tick 1;
            pub fun one (x : int) = 1
        }
    }
    mod plain {
        raml_runtime::raml! {
            fun pay (x : int) = tick 1;
            fun one (x : int) = 1
        }
        pub fn both() -> ((), i64) {
            (pay(1), one(1))
        }
    }
    mod joined {
        raml_runtime::raml! { fun pay (x : int) = tick 1; fun one (x : int) = 1 }
        pub fn both() -> ((), i64) {
            (pay(1), one(1))
        }
    }
    assert_eq!([(apart::pay(1), apart::one(1)), plain::both(), joined::both()], [((), 1); 3]);
}

pub mod host {
    #[derive(Clone, Debug, PartialEq)]
    pub struct Rate(pub i64);

    pub fn tax(Rate(percent): Rate, cents: i64) -> i64 {
        cents * percent / 100
    }
}

macro_rules! taxed {
    ($function:path) => {
        raml! {
            extern type rate = $crate::tokens::host::Rate
            extern tax : rate -> int -> int = $crate::tokens::host::tax cost 1
            extern again : rate -> int -> int = $function cost 1
            pub(in $crate::tokens) fun taxed rate cents = again rate (tax rate cents)
        }
    };
}
taxed!(host::tax);

#[test]
fn a_path_may_start_at_dollar_crate_or_be_forwarded() {
    assert_eq!(taxed(host::Rate(50), 400), 100);
}
