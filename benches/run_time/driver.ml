(* Follows programs.raml, on the inputs of main.rs. Prints each name and its fastest time in ns. *)

let numbers =
  let rec from n state =
    if n = 0 then [] else let next = state * 48271 mod 2147483647 in next mod 10000 :: from (n - 1) next in
  from 1000 1

let rec expression depth n =
  if depth = 0 then (if n mod 3 = 0 then Lookup (n mod 4) else Literal n)
  else
    let a = expression (depth - 1) (2 * n) and b = expression (depth - 1) (2 * n + 1) in
    if n mod 2 = 0 then Add (a, b) else Subtract (a, b)

let time name repeats task =
  let sample () =
    let start = Unix.gettimeofday () in
    for _ = 1 to repeats do ignore (Sys.opaque_identity (task ())) done;
    (Unix.gettimeofday () -. start) *. 1e9 /. float repeats in
  Printf.printf "%s %.0f\n" name (List.fold_left min infinity (List.init 30 (fun _ -> sample ())))

let () =
  let e = expression 10 1 and env = [(0, 1); (1, 2); (2, 3); (3, 4)] in
  time "append" 1000 (fun () -> append numbers numbers);
  time "reverse" 1000 (fun () -> reverse numbers);
  time "map" 1000 (fun () -> map (fun x -> x + 1) numbers);
  time "insertion_sort" 5 (fun () -> insertion_sort numbers);
  time "quicksort" 100 (fun () -> quicksort numbers);
  time "tree_insertion" 100 (fun () -> add_all numbers Leaf);
  time "evaluator" 1000 (fun () -> eval env e)
