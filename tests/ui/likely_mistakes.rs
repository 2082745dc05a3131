#![deny(warnings)]

raml_runtime::raml! {
    type shape = Dot | Line of int

    fun length shape = case shape { dot => 0 | Line n => n }
    fun sign n = case n { _ => 1 | 0 => 0 }
    fun three () = List.length [1, 2, 3]
    fun add xs = case xs { [a, b] => a + b | _ => 0 }

    // These are meant.
    fun one () = List.length [(1, 2)] + List.length [1, 2; 3, 4]
    fun guarded n = case n { m when m > 0 => 1 | 0 => 0 | _ => -1 }
}

fn main() {}
